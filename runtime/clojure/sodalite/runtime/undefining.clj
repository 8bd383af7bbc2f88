(ns sodalite.runtime.undefining
  "Removes a var, a test, an alias or a referred name. A target is {:kind :namespace :name}."
  (:require [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.names :as names]))

(set! *warn-on-reflection* true)

(defn- var-target [^clojure.lang.Var v]
  {:kind (cond (instance? clojure.lang.MultiFn (.getRawRoot v)) :multimethod
               (:test (meta v)) :test
               :else :var)
   :namespace (str (.ns v))
   :name (str (.-sym v))})

(defn- alias-target [namespace [short-name target]]
  {:kind :alias :namespace (str namespace) :name (str short-name) :of (str target)})

(defn- library? [namespace]
  (or (names/helper-namespace? namespace) (some classpath/library-path? (classpath/files-of namespace))))

(defn- targets-named
  "Another namespace's var is only unmapped here, unless it is named in full and is the project's."
  [namespace text alias?]
  (let [scope (names/scope {:namespace (str namespace)})
        ^clojure.lang.Var v (names/var-named scope text)]
    (cond alias? (some->> (find (ns-aliases namespace) (symbol text)) (alias-target namespace) vector)
          (nil? v) nil
          (= namespace (.ns v)) [(var-target v)]
          (first (names/split text)) (when-not (library? (.ns v)) [(var-target v)])
          (not= "clojure.core" (str (.ns v))) [{:kind :refer :namespace (str namespace) :name text :of (str (.ns v))}])))

(defn targets
  "What `text` names in a namespace, as :named, or else :all that the namespace has. Nil if it is not loaded."
  [_client {:keys [namespace text isAlias]}]
  (when-let [namespace (find-ns (symbol namespace))]
    (if-let [[named] (and text (targets-named namespace text isAlias))]
      {:named named}
      {:all (sort-by :name (concat (map var-target (vals (ns-interns namespace)))
                                   (map #(alias-target namespace %) (ns-aliases namespace))))})))

(defn remove-target
  "A var also goes from the namespaces that refer to it, where it would stand in a new one's way.
  Gives their names."
  [_client {:keys [kind namespace name]}]
  (let [own (the-ns (symbol namespace))
        local (symbol name)]
    (case kind
      "alias" (do (ns-unalias own local) [])
      "refer" (do (ns-unmap own local) [])
      (let [v (names/var-in namespace name)
            holders (vec (for [other (when v (all-ns))
                               [known-as meaning] (ns-map other)
                               :when (identical? meaning v)]
                           [other known-as]))]
        (doseq [[other known-as] holders] (ns-unmap other known-as))
        (sort (distinct (for [[other] holders :when (not= other own)] (str other))))))))
