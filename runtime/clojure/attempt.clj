;; The editor evaluates this function with one that loads the helper into a socket REPL.
(fn [load-helper]
  (try
    (load-helper)
    (catch Throwable failure
      (let [cause (last (take 100 (take-while some? (iterate #(.getCause ^Throwable %) failure))))]
        (println (str "\n#sodalite-refused " (.getMessage ^Throwable cause)))))))
