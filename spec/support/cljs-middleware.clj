;; A real nREPL server with a stand-in for the middleware of Piggieback and shadow-cljs. Like them,
;; it takes over a session's evaluations once a form has asked it to, and reads only a request's
;; first form. Like Piggieback 0.6.0, it names the session's namespace in its replies, and not the
;; evaluation's. It has a real nbb evaluate them, and has no compiler for the helper to use.
;;
;; Its argument is an EDN map: :nbb (a port), and for shadow-cljs :http and :port-file.
(ns stand-in
  (:require [clojure.edn :as edn]
            [clojure.java.io :as io]
            [nrepl.core :as nrepl]
            [nrepl.middleware :refer [set-descriptor!]]
            [nrepl.middleware.interruptible-eval :refer [*msg*]]
            [nrepl.middleware.session :as session]
            [nrepl.misc :refer [response-for]]
            [nrepl.server :as server]
            [nrepl.transport :as transport]))

(def options (edn/read-string (first *command-line-args*)))
(def upgraded (atom #{}))
(def nbb (delay (nrepl/client (nrepl/connect :host "127.0.0.1" :port (:nbb options)) 60000)))

(defn upgrade! [& _]
  (println "To quit, type: :cljs/quit")
  (swap! upgraded conj (:session *msg*))
  nil)

(defn evaluate [{:keys [code ns transport] :as message}]
  (let [ask #(doall (nrepl/message @nbb {:op "eval" :code %}))
        reader (clojure.lang.LineNumberingPushbackReader. (java.io.StringReader. code))
        [_ source] (read+string {:read-cond :preserve} reader)
        reply #(transport/send transport (response-for message %))
        namespace (or ns "cljs.user")]
    (if (= "false" (some :value (ask (str "(some? (find-ns '" namespace "))"))))
      (do (reply {:err (str "ReferenceError: " namespace " is not defined\n")})
          (reply {:ex "class clojure.lang.ExceptionInfo" :status :eval-error}))
      (do (ask (str "(ns " namespace ")"))
          (doseq [answer (ask source)]
            (reply (cond-> (select-keys answer [:value :out :err :ex])
                     (:value answer) (assoc :ns "cljs.user")
                     (:ex answer) (assoc :status :eval-error))))))
    (reply {:status :done})))

(defn wrap-cljs [handler]
  (fn [{:keys [op session] :as message}]
    (if (and (= "eval" op) (contains? @upgraded session))
      (evaluate message)
      (handler message))))

(set-descriptor! #'wrap-cljs {:requires #{#'session/session} :expects #{"eval"} :handles {}})

(defn provide [namespace name f]
  (intern (create-ns namespace) name f))

(provide 'cider.piggieback 'cljs-repl upgrade!)
(when-let [http (:http options)]
  (provide 'shadow.cljs.devtools.server.runtime 'get-instance (fn [] {:http http}))
  (provide 'shadow.cljs.devtools.api 'active-builds (fn [] #{:app}))
  (provide 'shadow.cljs.devtools.api 'nrepl-select (fn [build] (assert (= :app build)) (upgrade!))))

(when (:nbb options)
  (dorun (nrepl/message @nbb {:op "eval" :code "(ns cljs.user)"})))

(let [{:keys [port]} (server/start-server :bind "127.0.0.1" :handler (server/default-handler #'wrap-cljs))]
  (when-let [file (:port-file options)]
    (io/make-parents file)
    (spit file port))
  (println "shadow-cljs - nREPL server started on port" port)
  (slurp *in*)
  (System/exit 0))
