;; Serves a socket REPL in which the helper cannot load, such as babashka's. The editor evaluates
;; this function in `user` for each request. It needs nothing but clojure.core.
(fn [namespace pieces items depth]
  (let [frame (fn [& parts]
                (binding [*print-length* nil, *print-level* nil]
                  (print (str "\n#sodalite " (pr-str (vec parts)) "\n"))
                  (flush)))]
    (frame "begin")
    (if-let [target (find-ns (symbol namespace))]
      (try
        (let [value (binding [*ns* target] (load-string (apply str pieces)))]
          (frame "value" (binding [*print-length* items, *print-level* depth] (pr-str value))))
        (catch Throwable failure
          (let [cause (last (take-while some? (iterate #(.getCause %) failure)))]
            (frame "failure" (str (.getMessage cause)) (.getName (class cause))))))
      (frame "no-namespace"))
    (frame "done")))
