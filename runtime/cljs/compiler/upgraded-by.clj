;; Says what has made an nREPL session a ClojureScript REPL: "piggieback", "shadow BUILD", or "".
(fn [id]
  (let [bindings (some-> (resolve 'nrepl.middleware.session/sessions) deref deref (get id) deref)
        value #(some->> (resolve %) (get bindings))
        build (:build-id (value 'shadow.cljs.devtools.server.nrepl-impl/*repl-state*))]
    (cond build (str "shadow " (subs (str build) 1))
          (value 'cider.piggieback/*cljs-repl-env*) "piggieback"
          :else "")))
