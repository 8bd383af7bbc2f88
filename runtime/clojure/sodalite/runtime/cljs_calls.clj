(ns sodalite.runtime.cljs-calls
  "Runs an operation on the ClojureScript compiler's state, and writes its answer as JSON."
  (:require [sodalite.runtime.json :as json]
            [sodalite.runtime.optional :as optional]))

(set! *warn-on-reflection* true)

(defn answering
  "A function from the compiler's state to the answer, or nil when the operation is not loaded."
  [operation args]
  (when-let [function (when (optional/loaded? (symbol operation)) (find-var (symbol operation)))]
    (fn [compiler]
      (try (json/generate {:result (function compiler args)})
           (catch Throwable failure
             (json/generate {:error (or (ex-message failure) (str failure))}))))))
