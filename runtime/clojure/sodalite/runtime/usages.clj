(ns sodalite.runtime.usages
  "Says how each of the project's files would spell a name. The editor then reads those files,
  which finds what compiled code no longer shows: macro calls, constants and exact places."
  (:require [clojure.string :as str]
            [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.names :as names]))

(set! *warn-on-reflection* true)

(defn- aliases-for [within target]
  (for [[alias namespace] (ns-aliases within) :when (= (str namespace) target)] alias))

(defn var-spellings
  "Compares vars by name, because a namespace may still refer to the var from before a refresh."
  [v within]
  (let [full (symbol v)]
    (concat [full]
            (for [alias (aliases-for within (namespace full))] (str alias "/" (name full)))
            (for [[local meaning] (ns-map within) :when (and (var? meaning) (= full (symbol meaning)))]
              local))))

(defn- keyword-spellings [key within]
  (concat [key]
          (for [alias (aliases-for within (namespace key))] (str "::" alias "/" (name key)))
          (when (= (namespace key) (str within)) [(str "::" (name key))])))

(defn class-spellings
  "The spellings of a class. One that ends in a slash matches every static member."
  [^Class owner within]
  (for [written (cons (.getName owner) (for [[local imported] (ns-imports within) :when (= imported owner)] local))
        suffix ["" "." "/"]]
    (str written suffix)))

(defn- speller [scope text]
  (or (some->> (names/keyword-named scope text) (partial keyword-spellings))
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
