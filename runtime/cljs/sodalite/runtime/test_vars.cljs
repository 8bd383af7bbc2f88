(ns sodalite.runtime.test-vars
  "Finds the tests and fixtures that a runtime has loaded. nbb has namespaces of vars, and compiled
  code has only JavaScript objects."
  (:require [clojure.string :as str]))

(defn- namespace-object [namespace-name]
  #?(:org.babashka/nbb (find-ns (symbol namespace-name))
     :default (js/goog.getObjectByName (str/join "." (map munge (str/split namespace-name #"\."))))))

(defn loaded? [namespace-name]
  (some? (namespace-object namespace-name)))

(defn value-in [namespace-name var-name]
  (when-let [found (namespace-object namespace-name)]
    #?(:org.babashka/nbb (some-> (get (ns-interns found) (symbol var-name)) deref)
       :default (unchecked-get found (munge var-name)))))

(defn- vars-in
  "`deftest` leaves its var on its function. A function with :test metadata has only that test."
  [found namespace-name]
  #?(:org.babashka/nbb (vals (ns-interns found))
     :default (for [key (js/Object.keys found)
                    :let [value (.-value (js/Object.getOwnPropertyDescriptor found key))
                          test (when (instance? js/Function value) (unchecked-get value "cljs$lang$test"))]
                    :when test]
                (or (unchecked-get value "cljs$lang$var")
                    (Var. (constantly value)
                          (symbol namespace-name (demunge key))
                          {:ns (symbol namespace-name) :name (symbol (demunge key)) :test test})))))

(defn full-name [v]
  (str (:ns (meta v)) "/" (:name (meta v))))

(defn tests-in
  "In the order of their lines."
  [namespace-name]
  (when-let [found (namespace-object namespace-name)]
    (->> (vars-in found namespace-name)
         (filter #(and (:test (meta %)) (= namespace-name (str (:ns (meta %))))))
         (distinct)
         (sort-by (juxt #(or (:line (meta %)) 0) full-name)))))

(defn namespace-names
  "Every loaded namespace. Compiled code does not know them; its compiler does."
  []
  #?(:org.babashka/nbb (map str (all-ns))
     :default nil))
