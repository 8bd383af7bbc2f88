(ns sodalite.runtime.names
  "Resolves a name as a file would. Unlike `resolve`, nothing here loads a namespace or initialises
  a class, and the file's namespace need not exist yet."
  (:require [clojure.string :as str]
            [sodalite.runtime.printing :as printing])
  (:import [clojure.lang RT Var]))

(set! *warn-on-reflection* true)

(defn find-class ^Class [class-name]
  (try
    (RT/classForNameNonLoading class-name)
    (catch ClassNotFoundException _)
    (catch LinkageError _)))

(defn var-in [namespace-name var-name]
  (when-let [^clojure.lang.Namespace found (find-ns (symbol namespace-name))]
    (.findInternedVar found (symbol var-name))))

(defn- unloaded-mappings []
  (into (ns-publics 'clojure.core) RT/DEFAULT_IMPORTS))

(defn- declared-mappings [{:keys [refers uses imports]}]
  (concat (mapcat ns-publics (keep (comp find-ns symbol) uses))
          (for [[local from original] refers] [(symbol local) (var-in from original)])
          (for [class-name imports] [(symbol (re-find #"[^.]*$" class-name)) (find-class class-name)])))

(defn scope
  "The names that a file sees: those of its namespace, and those that its `ns` form declares."
  [{:keys [namespace aliases] :as declared}]
  (let [own (symbol (or namespace "user"))
        loaded (find-ns own)
        interned? #(and (var? %) (identical? loaded (.ns ^Var %)))]
    {:name own
     :aliases (into {} (concat (for [[alias target] (some-> loaded ns-aliases)] [(str alias) (str target)])
                               aliases))
     :mappings (reduce (fn [mappings [local meaning]]
                         (cond-> mappings
                           (and meaning (not (interned? (get mappings local)))) (assoc local meaning)))
                       (if loaded (ns-map loaded) (unloaded-mappings))
                       (declared-mappings declared))}))

(defn split
  "[qualifier name]. The qualifier is nil when there is none."
  [text]
  (if-let [[_ qualifier more] (re-matches #"([^/]+)/(.*)" text)]
    [qualifier more]
    [nil text]))

(defn unaliased [scope qualifier]
  (get (:aliases scope) qualifier qualifier))

(defn namespace-named [scope text]
  (find-ns (symbol (unaliased scope text))))

(defn class-named [scope text]
  (let [mapped (get (:mappings scope) (symbol text))]
    (cond (class? mapped) mapped
          (str/includes? text ".") (find-class text))))

(defn var-named [scope text]
  (let [[qualifier local] (split text)
        found (if qualifier
                (var-in (unaliased scope qualifier) local)
                (get (:mappings scope) (symbol text)))]
    (when (var? found) found)))

(defn keyword-named [scope text]
  (when-let [[_ colons more] (re-matches #"(::?)(.+)" text)]
    (let [[qualifier local] (split more)]
      (cond (= colons ":") (keyword qualifier local)
            qualifier (keyword (unaliased scope qualifier) local)
            :else (keyword (str (:name scope)) local)))))

(defn receiver-class
  "The class of a member's receiver, which the editor gives as the name of a class or of a var."
  [scope {class-name :class var-name :var}]
  (if-let [^Var found (some->> var-name (var-named scope))]
    (let [tag (:tag (meta found))]
      (cond (class? tag) tag
            (symbol? tag) (class-named scope (str tag))
            (.hasRoot found) (class (.getRawRoot found))))
    (some->> class-name (class-named scope))))

(defn imported-classes [scope]
  (filter class? (vals (:mappings scope))))

(defn helper-namespace? [namespace]
  (boolean (re-find #"^sodalite\.runtime" (str namespace))))

(defn visible-namespaces []
  (remove helper-namespace? (all-ns)))

(defn kind [^Var v]
  (let [{:keys [macro arglists]} (meta v)
        root (.getRawRoot v)]
    (cond macro :macro
          (or arglists (fn? root) (instance? clojure.lang.MultiFn root)) :function
          :else :var)))

(defn signatures [{:keys [arglists]}]
  (when (sequential? arglists)
    (mapv #(printing/brief % 500) (take 30 arglists))))

(defn summary
  "The first sentence of the docs in some metadata."
  [{:keys [doc]}]
  (when (string? doc)
    (let [start (str/replace (str/trim (printing/clip doc 400)) #"\s+" " ")]
      (printing/clip (or (re-find #"^.{8,}?(?<!\be\.g|\bi\.e)\.(?= |$)" start) start) 160))))
