;; The editor evaluates this function with code that loads the helper into a socket REPL.
;; The code comes in pieces, because the JVM limits the size of a string constant.
(fn [pieces]
  (try
    (load-string (apply str pieces))
    (catch Throwable failure
      (let [cause (last (take 100 (take-while some? (iterate #(.getCause ^Throwable %) failure))))]
        (println (str "\n#sodalite-refused " (.getMessage ^Throwable cause)))))))
