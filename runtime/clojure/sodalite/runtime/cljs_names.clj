(ns sodalite.runtime.cljs-names
  "Resolves a ClojureScript name from the compiler's state, `env`, which it only reads. A var is
  described by a map like a Clojure var's metadata. The file's namespace need not be compiled yet."
  (:require [clojure.java.io :as io]
            [clojure.string :as str]
            [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.names :as names]
            [sodalite.runtime.sources :as sources]))

(set! *warn-on-reflection* true)

(defn analyzed [env namespace]
  (get-in env [:cljs.analyzer/namespaces namespace]))

(defn resource-of
  "The URL of the file that `require` would compile."
  [namespace]
  (classpath/resource-of namespace ".cljs"))

(defn names-in
  "The ClojureScript namespaces in some of the classpath's jars and folders, compiled or not."
  [entries]
  (for [^java.io.File entry entries
        resource (if (.isDirectory entry) (classpath/in-folder entry) (classpath/in-jar entry))
        :let [[_ path] (re-matches #"([\w/]+)\.clj[sc]" resource)]
        :when (and path (not= path "deps"))]
    (str/replace (str/replace path "/" ".") "_" "-")))

(defn real-name
  "The compiler takes `clojure.x` for `cljs.x` when only that exists."
  [env namespace]
  (let [written (symbol (str namespace))
        other (symbol (str/replace (str namespace) #"^clojure\." "cljs."))
        exists? #(or (analyzed env %) (resource-of %))]
    (if (and (not= written other) (not (exists? written)) (exists? other)) other written)))

(defn own-namespace?
  "True for the namespaces that the editor has made in the compiler."
  [namespace]
  (str/starts-with? (str namespace) "sodalite."))

(defn namespaces
  "The names of the compiled namespaces, and of those that they take macros from."
  [env]
  (->> (:cljs.analyzer/namespaces env)
       (mapcat (fn [[namespace info]] (cons namespace (vals (:require-macros info)))))
       (filter symbol?)
       (remove own-namespace?)
       (into (sorted-set))))

(defn- macro-info [v]
  (when (:macro (meta v))
    (assoc (meta v) :name (symbol v))))

(defn- def-info [namespace local {:keys [arglists] :as definition}]
  (-> (merge (select-keys (:meta definition) [:doc :deprecated]) definition)
      (assoc :name (symbol (str namespace) (str local))
             :arglists (if (= 'quote (first arglists)) (second arglists) arglists))))

(defn var-in
  "Of a function and the macro that inlines it, this gives the function."
  [env namespace local]
  (if-let [definition (get-in (analyzed env namespace) [:defs local])]
    (def-info namespace local definition)
    (macro-info (names/var-in namespace local))))

(defn interns
  "The names that a namespace defines, with its macros. `reify` makes the anonymous ones."
  [env namespace private?]
  (let [visible? #(and (not (:anonymous %)) (or private? (not (:private %))))]
    (distinct (concat (for [[local info] (:defs (analyzed env namespace)) :when (visible? info)] local)
                      (for [[local v] (some-> (find-ns namespace) ns-interns)
                            :when (and (:macro (meta v)) (visible? (meta v)))]
                        local)))))

(defn- qualified [namespace local]
  (symbol (str namespace) (str local)))

(defn scope
  "The names that a file sees: those of its namespace, and those that its `ns` form declares.
  :mappings has the full name for each local one."
  [env {:keys [namespace aliases refers excludes]}]
  (let [own (symbol (if (contains? #{nil "user"} namespace) "cljs.user" namespace))
        info (analyzed env own)
        excluded (into (set (:excludes info)) (map symbol) excludes)
        all-of (fn [from private?] (for [local (interns env from private?)] [local (qualified from local)]))]
    {:env env
     :name own
     :excludes excluded
     :aliases (into {}
                    (concat (for [[alias target] (mapcat #(get info %) [:require-macros :as-aliases :reader-aliases :imports :requires])
                                  :when (not= alias target)]
                              [(str alias) (str target)])
                            (for [[alias target] aliases] [alias (str (real-name env target))])))
     :mappings (into {}
                     (concat (remove (comp excluded first) (all-of 'cljs.core false))
                             (for [[local from] (mapcat #(get info %) [:use-macros :uses])] [local (qualified from local)])
                             (mapcat #(get info %) [:rename-macros :renames])
                             (for [[local from original] refers]
                               [(symbol local) (qualified (real-name env from) original)])
                             (for [[local definition] (:defs info) :when (not (:anonymous definition))]
                               [local (qualified own local)])))}))

(defn namespace-named
  "The name of the namespace that a qualifier stands for, if ClojureScript has it."
  [{:keys [env aliases] :as scope} qualifier]
  (let [target (real-name env (names/unaliased scope qualifier))]
    (when (or (contains? aliases qualifier) (contains? (namespaces env) target))
      target)))

(defn var-called [env full-name]
  (var-in env (symbol (namespace full-name)) (symbol (name full-name))))

(defn var-named [{:keys [env mappings] :as scope} text]
  (let [[qualifier local] (names/split text)]
    (if qualifier
      (or (some-> (namespace-named scope qualifier) (as-> target (var-in env target (symbol local))))
          ;; One alias may name a namespace of functions and another of macros.
          (some-> (get-in (analyzed env (:name scope)) [:require-macros (symbol qualifier)])
                  (names/var-in local)
                  macro-info))
      (some->> (get mappings (symbol text)) (var-called env)))))

(defn kind [{:keys [macro type arglists fn-var]}]
  (cond macro :macro
        type :class
        (or fn-var arglists) :function
        :else :var))

(defn- in-output? [env path]
  (when-let [folder (get-in env [:options :output-dir])]
    (let [canonical #(.toPath (.getCanonicalFile (io/file (str %))))]
      (and (not (re-find #"^(jar|file):" path))
           (.startsWith ^java.nio.file.Path (canonical path) ^java.nio.file.Path (canonical folder))))))

(defn source-of
  "Where a var is defined. The compiler names a library's file by its copy in the output folder. A
  name that is not on the classpath is left for the editor to find."
  [env {:keys [file line column] full-name :name}]
  (when (re-find #"\.clj[sc]?$" (str file))
    (let [path (sources/resolve-path (str/replace (str file) #"^(?=file:.*\.jar!/)" "jar:"))]
      {:file (or (when (and path (in-output? env path)) (resource-of (namespace full-name))) path (str file))
       :line (when (pos-int? line) line)
       :column (when (pos-int? column) column)})))

(defn project-namespaces
  "The compiled namespaces that are not from a library, each as [name file]."
  [env]
  (for [namespace (namespaces env)
        :let [file (resource-of namespace)]
        :when (and file (analyzed env namespace) (not (classpath/library-path? file)))]
    [namespace (str (io/as-file (io/as-url file)))]))

(defn namespace-doc [env namespace]
  (let [info (analyzed env namespace)]
    {:doc (or (:doc info) (:doc (:meta info)) (:doc (meta (:name info))) (when-not info (:doc (meta (find-ns namespace)))))}))
