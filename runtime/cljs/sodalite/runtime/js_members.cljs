(ns sodalite.runtime.js-members
  "Lists the members of a JavaScript object, for completion. It reads property descriptors, and
  calls no getter that the program or a library wrote."
  (:require [clojure.string :as str]))

(def ^:private max-items 100)

(def ^:private node-globals
  "Node defines these by getters that are written in JavaScript, and only load them."
  #{"process" "Buffer" "performance" "crypto" "navigator"})

(defn- prototype-chain [object]
  (take 50 (take-while some? (iterate #(js/Object.getPrototypeOf %) object))))

(defn- built-in?
  "A bound function also prints as native code."
  [getter]
  (and (re-find #"\{\s*\[native code\]\s*\}\s*$" (.call (.-toString (.-prototype js/Function)) getter))
       (not (str/starts-with? (str (.-name getter)) "bound "))))

(defn- member [object key]
  (when (some? object)
    (when-let [descriptor (some #(js/Object.getOwnPropertyDescriptor % key) (prototype-chain object))]
      (if-let [getter (.-get descriptor)]
        (when (or (built-in? getter) (and (identical? object js/globalThis) (contains? node-globals key)))
          (try (.call getter object) (catch :default _ nil)))
        (.-value descriptor)))))

(defn- object-at
  "A Closure module is in a registry, and need not be a global."
  [path]
  (or (reduce member js/globalThis path)
      (some-> (reduce member js/globalThis ["goog" "loadedModules_" (str/join "." path)]) (member "exports"))))

(defn- owners
  "The objects whose own properties are offered. Those of an array are only its many indices."
  [object start]
  (cond->> (prototype-chain object)
    (or (string? object) (array? object) (js/ArrayBuffer.isView object)) (rest)
    (empty? start) (remove #(identical? % (.-prototype js/Object)))))

(defn- kind [owner key]
  (cond (not (instance? js/Function (.-value (js/Object.getOwnPropertyDescriptor owner key)))) :field
        (re-find #"^[A-Z]" key) :class
        :else :method))

(defn members
  "The members that begin with `start`, of the object that `path` leads to from the global one."
  [_client {:keys [path start]}]
  (let [found (into {} (for [owner (reverse (owners (object-at path) start))
                             key (js/Object.getOwnPropertyNames owner)
                             :when (and (str/starts-with? key start)
                                        (re-matches #"[A-Za-z_$][\w$]*" key)
                                        (not (re-find #"(?i)^\W*_*sodalite" key)))]
                         [key owner]))]
    (vec (for [key (take max-items (sort-by (juxt count identity) (keys found)))]
           {:name key :kind (kind (get found key) key)}))))
