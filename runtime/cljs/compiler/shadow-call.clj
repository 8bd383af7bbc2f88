;; Calls a function with the compiler's state for a build of shadow-cljs, and gives the text that it
;; gives. The first character says whether it failed.
(try
  (let [f FUNCTION
        worker (shadow.cljs.devtools.api/get-worker (keyword BUILD))
        state (or (some-> worker :state-ref deref :build-state)
                  (throw (ex-info (str "The build " BUILD " has not been compiled yet.") {})))]
    (str "+" (f {:env (:compiler-env state) :build state})))
  (catch Throwable failure
    (let [root (last (take 32 (take-while some? (iterate ex-cause failure))))]
      (str "-" (or (ex-message root) root)))))
