(ns sodalite.runtime.links
  "What the editor can go on to from a value: a var's value, metadata, datafy, nav and properties."
  (:require [clojure.core.protocols :as protocols]
            [clojure.datafy :as datafy]
            [sodalite.runtime.causes :as causes]
            [sodalite.runtime.workers :as workers])
  (:import [clojure.lang IRef Reflector]
           [java.lang.reflect Method Modifier]))

(set! *warn-on-reflection* true)

(defn meta-entry
  "An entry of a value's metadata, which may be a sorted map that refuses the key."
  [value k]
  (try (get (meta value) k) (catch Throwable _)))

(defn- implements? [cache protocol method value]
  (or (some? (meta-entry value method))
      (let [k [method (class value)]]
        (if-some [known (get @cache k)]
          known
          (let [own? (not (identical? (find-protocol-impl protocol value) (get-in protocol [:impls Object])))]
            (swap! cache assoc k own?)
            own?)))))

(defn navigable? [value cache]
  (implements? cache protocols/Navigable `protocols/nav value))

(defn offered [value cache]
  (cond-> []
    (and (var? value) (bound? value)) (conj :value)
    (seq (meta value)) (conj :metadata)
    ;; A ref's data is only its value, which is shown already.
    (and (not (instance? IRef value))
         (implements? cache protocols/Datafiable `protocols/datafy value)) (conj :datafy)))

(def ^:private getter-ms 500)

(defn- property [object ^Method getter]
  (let [outcome (workers/attempt #(Reflector/invokeInstanceMethod object (.getName getter) (object-array 0))
                                 getter-ms)]
    (if (:late? outcome) '... (or (:failure outcome) (:value outcome)))))

(defn- properties
  "Like `bean`, but a getter that throws gives its exception, and one that blocks gives `...`."
  [object]
  (into (sorted-map)
        (for [^Method method (.getMethods (class object))
              :let [[_ initial more] (re-matches #"(?:get|is)([A-Z])(.*)" (.getName method))]
              :when (and initial
                         (zero? (.getParameterCount method))
                         (not (Modifier/isStatic (.getModifiers method)))
                         ;; getAndIncrement and its kin change the object, as a buffer's getters do.
                         (not (and (instance? java.nio.Buffer object) (.startsWith (.getName method) "get")))
                         (not (re-find #"^getAnd[A-Z]" (.getName method))))]
          [(keyword (str (.toLowerCase ^String initial) more))
           (property object method)])))

(defn- as-data
  "Without the metadata that only says which object it came from."
  [value]
  (let [data (if (and (instance? Throwable value) (causes/endless? value))
               (causes/as-map value)
               (datafy/datafy value))]
    (cond-> data
      (meta data) (vary-meta dissoc ::datafy/obj ::datafy/class))))

(defn follow [link value [coll k]]
  (case link
    "value" @value
    "metadata" (meta value)
    "datafy" (as-data value)
    "nav" (datafy/nav coll k value)
    "bean" (properties value)))
