;; The editor calls this function with the full names of an operation and of the JSON writer, the
;; operation's arguments, and forms that load modules. It gives a function of the compiler's state.
;; Every name is qualified, as this is evaluated in a namespace where the user may define anything.
(fn* [operation generate args loading]
  (fn* [compiler]
    (clojure.core/run! clojure.core/eval loading)
    (let* [find (fn* [full-name]
                  (let* [wanted (clojure.core/symbol full-name)
                         module (clojure.core/find-ns (clojure.core/symbol (clojure.core/namespace wanted)))]
                    (if (:sodalite/loaded (clojure.core/meta module)) (clojure.core/find-var wanted))))
           function (find operation)
           write (find generate)]
      (if (clojure.core/and function write)
        (try (write {:result (function compiler args)})
             (catch java.lang.Throwable failure
               (write {:error (clojure.core/or (clojure.core/ex-message failure) (clojure.core/str failure))})))
        "{\"missing\": true}"))))
