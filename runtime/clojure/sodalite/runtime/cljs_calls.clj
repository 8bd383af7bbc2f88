(ns sodalite.runtime.cljs-calls
  "Runs an operation on the ClojureScript compiler's state, and writes its answer as JSON."
  (:require [sodalite.runtime.json :as json]))

(set! *warn-on-reflection* true)

(defn- loaded-var [full-name]
  (let [wanted (symbol full-name)]
    (when (:sodalite/loaded (meta (find-ns (symbol (namespace wanted)))))
      (find-var wanted))))

(defn answering
  "A function from the compiler's state to the answer, or nil when the operation is not loaded."
  [operation args]
  (when-let [function (loaded-var operation)]
    (fn [compiler]
      (try (json/generate {:result (function compiler args)})
           (catch Throwable failure
             (json/generate {:error (or (ex-message failure) (str failure))}))))))
