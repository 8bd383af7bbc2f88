(ns sodalite.runtime.usages
  "Says how each of the project's files would spell a name. The editor then reads those files,
  which finds what compiled code no longer shows: macro calls, constants and exact places."
  (:require [clojure.string :as str]
            [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.names :as names]))

(set! *warn-on-reflection* true)

(defn- aliases-for [{:keys [aliases]} target]
  (for [[alias namespace] aliases :when (= (str namespace) target)] alias))

(defn name-spellings
  "`within` has a namespace's :name, its :aliases, and :mappings from local names to full ones."
  [full within]
  (concat [full]
          (for [alias (aliases-for within (namespace full))] (str alias "/" (name full)))
          (for [[local meaning] (:mappings within) :when (= full meaning)] local)))

(defn keyword-spellings [key within]
  (concat [key]
          (for [alias (aliases-for within (namespace key))] (str "::" alias "/" (name key)))
          (when (= (namespace key) (str (:name within))) [(str "::" (name key))])))

(defn- names-in [namespace]
  {:name (ns-name namespace)
   :aliases (ns-aliases namespace)
   :mappings (for [[local meaning] (ns-map namespace) :when (var? meaning)] [local (symbol meaning)])})

(defn var-spellings
  "Compares vars by name, because a namespace may still refer to the var from before a refresh."
  [v namespace]
  (name-spellings (symbol v) (names-in namespace)))

(defn class-spellings
  "The spellings of a class. One that ends in a slash matches every static member."
  [^Class owner within]
  (for [written (cons (.getName owner) (for [[local imported] (ns-imports within) :when (= imported owner)] local))
        suffix ["" "." "/"]]
    (str written suffix)))

(defn- speller [scope text]
  (or (when-let [key (names/keyword-named scope text)] #(keyword-spellings key (names-in %)))
      (some->> (names/var-named scope text) (partial var-spellings))
      (some->> (names/class-named scope (str/replace text #"\.$" "")) (partial class-spellings))
      (some-> (names/namespace-named scope text) vector constantly)))

(defn spellings
  "The spellings of a name in each project file, or nil if the name does not resolve."
  [_client {:keys [context text]}]
  (when-let [spell (speller (names/scope context) text)]
    (vec (for [[namespace files] (classpath/project-namespaces)
               file files]
           {:file file :spellings (map str (spell namespace))}))))
