(ns sodalite.runtime.expansion
  "Expands macros, in a namespace that need not be loaded."
  (:require [clojure.walk :as walk]
            [sodalite.runtime.failures :as failures]
            [sodalite.runtime.names :as names]
            [sodalite.runtime.printing :as printing])
  (:import [clojure.lang Namespace Symbol]))

(set! *warn-on-reflection* true)

(def ^:private max-text 1000000)

(defn- unlisted-namespace
  "A temporary namespace that `all-ns` does not list, so that the real one does not appear loaded."
  ^Namespace [namespace-name]
  (.newInstance (doto (.getDeclaredConstructor Namespace (into-array Class [Symbol])) (.setAccessible true))
                (object-array [namespace-name])))

(defn- namespace-for [{:keys [name aliases mappings]}]
  (or (find-ns name)
      (let [made (unlisted-namespace name)]
        (doseq [[local meaning] mappings]
          (if (var? meaning) (.refer made local meaning) (.importClass made local meaning)))
        (doseq [[alias target] aliases]
          (.addAlias made (symbol alias) (or (find-ns (symbol target)) (unlisted-namespace (symbol target)))))
        made)))

(declare expand-fully)

(defn- expand-each [locals forms]
  (map #(expand-fully locals %) forms))

(defn- expand-let [locals [operator bindings & body]]
  (let [locals (cond-> locals (= operator 'letfn*) (into (take-nth 2 bindings)))
        [locals bindings] (reduce (fn [[locals done] [local value]]
                                    [(conj locals local) (conj done local (expand-fully locals value))])
                                  [locals []]
                                  (partition 2 bindings))]
    (apply list operator bindings (expand-each locals body))))

(defn- expand-arity
  "For a list of parameters and a body, which a name may come before."
  [locals arity]
  (let [[head [parameters & body]] (split-with (complement vector?) arity)]
    (apply list (concat head [parameters] (expand-each (into locals parameters) body)))))

(defn- expand-fully
  "Unlike `clojure.walk/macroexpand-all`, it leaves alone quoted data, the names of methods, the
  constants of a `case`, and a call of a local that has a macro's name."
  [locals form]
  (let [[operator a b :as parts] (when (seq? form) form)
        once (if (and parts (not (contains? locals operator))) (macroexpand-1 form) form)
        with-arities (fn [locals] (apply list (map #(if (seq? %) (expand-arity locals %) %) form)))]
    (cond (not (identical? once form)) (recur locals once)
          (= operator 'quote) form
          ('#{let* loop* letfn*} operator) (expand-let locals form)
          (= operator 'fn*) (let [locals (cond-> locals (symbol? a) (conj a))]
                              (if (some vector? [a b]) (expand-arity locals form) (with-arities locals)))
          (= operator 'reify*) (with-arities locals)
          (= operator 'deftype*) (with-arities (into locals (nth form 3)))
          (= operator 'catch) (apply list operator a b (expand-each (conj locals b) (drop 3 form)))
          (= operator 'case*) (let [branch (fn [[hash [constant then]]] [hash [constant (expand-fully locals then)]])]
                                (apply list (-> (vec form)
                                                (update 4 #(expand-fully locals %))
                                                (update 5 #(into (empty %) (map branch) %)))))
          (and (= operator '.) (seq? b))
          (list '. (expand-fully locals a) (apply list (first b) (expand-each locals (rest b))))
          :else (walk/walk #(expand-fully locals %) identity form))))

(defn- bound-names
  "The symbols in a form's vectors, among which are all the locals that it binds."
  [form]
  (into #{} (comp (filter vector?) cat (filter simple-symbol?)) (tree-seq coll? seq form)))

(defn- shortened
  "A symbol as the file would write it, unless a local has that name."
  [scope form]
  (if-let [v (and (qualified-symbol? form) (names/var-in (namespace form) (name form)))]
    (or (first (filter #(identical? v (names/var-named scope (str %)))
                       (remove (:locals scope)
                               (map #(symbol % (name form)) (cons nil (sort (keys (:aliases scope))))))))
        form)
    form))

(defn- tidied [scope form]
  (if (and (seq? form) (= 'quote (first form)))
    form
    (walk/walk #(tidied scope %) #(shortened scope %) form)))

(defn- expansion [{:keys [context code depth locals]}]
  (let [scope (names/scope context)]
    (binding [*ns* (namespace-for scope)
              *print-namespace-maps* false]
      (let [form (binding [*read-eval* false] (read-string {:read-cond :allow} code))
            locals (set (map symbol locals))
            expanded (cond (not= depth "once") (expand-fully locals form)
                           (and (seq? form) (contains? locals (first form))) form
                           :else (macroexpand-1 form))
            scope (assoc scope :locals (into locals (bound-names expanded)))]
        (printing/brief (tidied scope expanded) max-text)))))

(defn expand
  "Gives {:code}, or {:failure} when a macro throws."
  [client request]
  (try {:code (expansion request)}
       (catch clojure.lang.Compiler$CompilerException failure
         {:failure (failures/describe client failure nil)})))
