(ns sodalite.runtime.fields
  "Reads the fields of closures, to reach two objects that servers do not expose. Callers must still
  work when nothing is found."
  (:import [java.lang.reflect Field Modifier]))

(set! *warn-on-reflection* true)

(defn closed-over
  "The values in the fields of a function, a reify or a deftype."
  [object]
  (when (some? object)
    (keep (fn [^Field field]
            (when-not (Modifier/isStatic (.getModifiers field))
              (try (.get (doto field (.setAccessible true)) object) (catch Exception _))))
          (.getDeclaredFields (class object)))))
