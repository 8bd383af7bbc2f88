(ns sodalite.runtime.optional
  "Reaches modules that load only when the user first needs them.")

(defn loaded?
  "True when the module of a function, given by its full name, has finished loading."
  [function]
  (:sodalite/loaded (meta (find-ns (symbol (namespace function))))))

(defn call
  "Calls a function if its module is loaded, and otherwise gives nil."
  [function & args]
  (when (loaded? function)
    (apply (find-var function) args)))
