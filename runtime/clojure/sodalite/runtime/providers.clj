(ns sodalite.runtime.providers
  "Says which namespaces and classes could supply a name that a file lacks. It loads none of them."
  (:require [clojure.string :as str]
            [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.names :as names]))

(set! *warn-on-reflection* true)

(def ^:private max-others 50)

(defn- has-var?
  "A namespace that is not loaded is judged by its text."
  [namespace local]
  (let [found (names/var-in namespace local)]
    (if found
      (not (:private (meta found)))
      (when-let [file (classpath/resource-of namespace)]
        (re-find (re-pattern (str "(?<![^\\s(\\[])" (java.util.regex.Pattern/quote local) "(?![^\\s)\\]])"))
                 (slurp file :encoding "UTF-8"))))))

(defn- possible? [local {:keys [namespace className]}]
  (cond (and className (not namespace)) (names/find-class className)
        (and local (not className)) (has-var? namespace local)
        :else (or (find-ns (symbol namespace)) (classpath/resource-of namespace))))

(defn- classes-named [simple]
  (->> (concat (for [namespace (names/visible-namespaces), ^Class imported (vals (ns-imports namespace))]
                 (.getName imported))
               (:classes (classpath/index)))
       (filter #(str/ends-with? % (str "." simple)))
       distinct
       (sort-by (juxt #(not (str/starts-with? % "java.")) count identity))
       (map (fn [found] {:className found}))))

(defn- namespaces-for
  "Those that a loaded namespace calls by the alias, and those whose name ends with it."
  [alias]
  (let [loaded (names/visible-namespaces)
        ending (re-pattern (str "(^|\\.)" (java.util.regex.Pattern/quote alias) "(\\.core)?$"))]
    (->> (concat (keep #(some-> (get (ns-aliases %) (symbol alias)) str) loaded)
                 (sort (filter #(re-find ending %) (concat (map str loaded) (:namespaces (classpath/index))))))
         distinct
         (map (fn [found] {:namespace found :alias (when (not= found alias) alias)})))))

(defn- referrable [local]
  (for [namespace (sort (map str (names/visible-namespaces)))
        :when (names/var-in namespace local)]
    {:namespace namespace :refer local}))

(defn of
  "The name is given in parts: a `className`, or an `alias` and a `local` name, either of which may be absent."
  [_client {:keys [className alias local guesses]}]
  {:possible (filterv #(possible? local %) guesses)
   :others (->> (cond className (classes-named className) alias (namespaces-for alias) :else (referrable local))
                (filter #(possible? local %))
                (take max-others)
                vec)})
