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

(defn- expand-fully
  "Unlike `clojure.walk/macroexpand-all`, it leaves quoted data and the names of methods alone."
  [form]
  (let [expanded (if (seq? form) (macroexpand form) form)
        [operator target member] (when (seq? expanded) expanded)]
    (cond (= operator 'quote) expanded
          (and (= operator '.) (seq? member))
          (list '. (expand-fully target) (apply list (first member) (map expand-fully (rest member))))
          :else (walk/walk expand-fully identity expanded))))

(defn- shortened
  "A symbol as the file would write it."
  [scope form]
  (if-let [v (and (qualified-symbol? form) (names/var-in (namespace form) (name form)))]
    (or (first (filter #(identical? v (names/var-named scope (str %)))
                       (map #(symbol % (name form)) (cons nil (sort (keys (:aliases scope)))))))
        form)
    form))

(defn- tidied [scope form]
  (if (and (seq? form) (= 'quote (first form)))
    form
    (walk/walk #(tidied scope %) #(shortened scope %) form)))

(defn- expansion [{:keys [context code depth]}]
  (let [scope (names/scope context)]
    (binding [*ns* (namespace-for scope)
              *print-namespace-maps* false]
      (let [form (binding [*read-eval* false] (read-string {:read-cond :allow} code))
            expanded (if (= depth "once") (macroexpand-1 form) (expand-fully form))]
        (printing/brief (tidied scope expanded) max-text)))))

(defn expand
  "Gives {:code}, or {:failure} when a macro throws."
  [client request]
  (try {:code (expansion request)}
       (catch clojure.lang.Compiler$CompilerException failure
         {:failure (failures/describe client failure nil)})))
