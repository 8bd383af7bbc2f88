;; Serves one connection of a socket REPL in which the helper cannot load, such as babashka's. It
;; needs nothing but clojure.core. Each request is a line. Each reply is `mark` and then a map, up
;; to the end of a line; all else that is printed is the program's output.
(fn [mark describe-value describe-failure]
  (let [^java.io.Writer out *out*
        end (Object.)
        babashka (System/getProperty "babashka.version")
        reading (cond-> {:read-cond :allow :eof end} babashka (assoc :features #{:bb}))
        reply (fn [frame]
                (binding [*print-length* nil, *print-level* nil, *print-meta* false, *print-readably* true]
                  (.write out (str mark (pr-str frame) "\n"))
                  (.flush out)))
        reply-value (fn [value request]
                      (reply (assoc (describe-value value request) :type "value" :namespace (str *ns*))))
        evaluate (fn [{:keys [code whole-file] :as request}]
                   (let [reader (clojure.lang.LineNumberingPushbackReader. (java.io.StringReader. code))]
                     (loop [last-value nil]
                       (let [form (read reading reader)]
                         (if (identical? form end)
                           (when whole-file (reply-value last-value request))
                           (let [value (eval form)]
                             (when-not whole-file
                               (set! *3 *2)
                               (set! *2 *1)
                               (set! *1 value)
                               (reply-value value request))
                             (recur value)))))))
        ;; Stack frames take their file name from it, on the JVM.
        source-path (when-not babashka (ns-resolve 'clojure.core '*source-path*))
        serve (fn [{:keys [target file file-name items depth] :as request}]
                (if (find-ns (symbol target))
                  (try
                    (in-ns (symbol target))
                    (with-bindings (cond-> {#'*file* (or file "NO_SOURCE_PATH")}
                                     source-path (assoc source-path (or file-name "NO_SOURCE_FILE")))
                      ;; The connection's own input carries our requests.
                      (with-in-str "" (evaluate request)))
                    ;; The hint makes babashka keep the interpreter's call stack.
                    (catch ^:sci/error Throwable failure
                      (set! *e (or (when (= :sci/error (:type (ex-data failure))) (.getCause ^Throwable failure))
                                   failure))
                      (reply {:type "failure" :failure (describe-failure failure items depth)})))
                  (reply {:type "no-namespace"}))
                (reply {:type "done"}))]
    (reply {:type "ready" :babashka babashka :clojure (clojure-version)})
    (loop []
      (when-let [line (read-line)]
        (when (= \{ (first line)) (serve (read-string line)))
        (recur)))))
