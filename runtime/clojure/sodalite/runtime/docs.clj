(ns sodalite.runtime.docs
  "Looks up documentation and the locations of definitions."
  (:require [clojure.spec.alpha :as s]
            [clojure.string :as str]
            [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.java-docs :as java-docs]
            [sodalite.runtime.members :as members]
            [sodalite.runtime.names :as names]
            [sodalite.runtime.printing :as printing]
            [sodalite.runtime.sources :as sources])
  (:import [java.lang.reflect Executable Member]))

(set! *warn-on-reflection* true)

(def ^:private max-text 100000)
(def ^:private max-owners 12)

(defn text-in [{:keys [doc]}]
  (when (string? doc) (printing/clip doc max-text)))

(def ^:private ^:dynamic *brief* "Only the signatures are wanted, so no Java source is read." false)

(defn- source-of
  "Where a var is defined. A protocol's methods have no location, so the protocol's is used, and the
  editor finds the method in it."
  [v]
  (let [{:keys [file line column protocol]} (meta v)]
    (if-let [path (sources/resolve-path file)]
      {:file path :line (when (pos-int? line) line) :column (when (pos-int? column) column)}
      (when (var? protocol) (recur protocol)))))

(defn- spec-section [title spec]
  (when spec
    {:title title :code (printing/brief (try (s/describe spec) (catch Exception _ spec)) max-text) :data true}))

(defn- function-spec-sections [v]
  (when-let [spec (s/get-spec v)]
    (or (seq (keep #(spec-section (str "Spec of " (name %)) (get spec %)) [:args :ret :fn]))
        [(spec-section "Spec" spec)])))

(defn forms-in [{:keys [forms]}]
  (when (sequential? forms) (mapv #(printing/brief % 500) (take 30 forms))))

(defn- var-docs [v]
  (let [{:keys [special-form deprecated private dynamic] :as metadata} (meta v)]
    {:name (symbol v)
     :kind (if special-form :special-form (names/kind v))
     :remarks (remove not [(and private "private") (and dynamic "dynamic") (and deprecated "deprecated")])
     :signatures (or (when special-form (forms-in metadata)) (names/signatures metadata))
     :text (text-in metadata)
     :sections (function-spec-sections v)
     :isMethod (var? (:protocol metadata))
     :source (source-of v)}))

(defn- special-form-docs [text]
  (when-let [docs (when (special-symbol? (symbol text))
                    (@(requiring-resolve 'clojure.repl/special-doc-map)
                     (symbol ({"catch" "try" "finally" "try"} text text))))]
    {:name text :kind :special-form :signatures (forms-in docs) :text (text-in docs)}))

(defn- namespace-docs [scope text]
  (let [target (names/unaliased scope text)
        loaded (find-ns (symbol target))
        file (first (classpath/files-of target))]
    (when (or loaded file)
      {:name target
       :kind :namespace
       :remarks (when-not loaded ["not loaded"])
       :text (text-in (meta loaded))
       :sections (when-let [publics (some-> loaded ns-publics keys sort)]
                   (when (seq publics) [{:title "Public vars" :code (str/join " " publics)}]))
       :source (when file {:file file})})))

(defn- member-section [title listed]
  (when (seq listed) {:title title :code (members/declarations listed)}))

(defn- simplest
  "The overload with the fewest parameters. A bridge, which the compiler adds, has no source."
  [overloads]
  (first (sort-by (fn [^Member member]
                    [(.isSynthetic member)
                     (if (instance? Executable member) (.getParameterCount ^Executable member) 0)])
                  overloads)))

(defn- java-places [owner member]
  (when-not *brief*
    {:source (java-docs/source-of owner member) :links (java-docs/links owner member)}))

(defn- class-docs [^Class owner constructs?]
  (let [[_ package simple] (re-matches #"(?:(.*)\.)?(.*)" (.getName owner))
        supers (remove #{Object} (bases owner))
        {:keys [source links]} (java-places owner (when constructs? (simplest (members/constructors owner))))]
    {:name (.getName owner)
     :kind :class
     :signatures (members/signatures (members/constructors owner))
     :text (when (seq supers) (str "Extends " (str/join ", " (map #(.getName ^Class %) supers))))
     :sections (remove nil? [(member-section "Static members" (members/statics owner))
                             (member-section "Members" (members/instance-members owner))])
     :links links
     ;; A record or a type is defined with its factory.
     :source (or (some-> (and package (names/var-in (str/replace package "_" "-") (str "->" simple)))
                         source-of)
                 source)}))

(defn- member-docs
  "The members of an unknown receiver have a source only when one class declares them all."
  [label overloads known?]
  (when-let [^Member member (simplest overloads)]
    (let [by-owner (group-by #(.getName (.getDeclaringClass ^Member %)) overloads)]
      (merge {:name label
              :kind (members/kind member)
              :signatures (members/signatures overloads)
              :sections (->> (sort-by key by-owner)
                             (take max-owners)
                             (map (fn [[owner own]] (member-section owner own))))}
             (when (or known? (not (next by-owner)))
               (java-places (.getDeclaringClass member) member))))))

(defn- named [wanted listed]
  (filter #(= wanted (members/member-name %)) listed))

(defn- interop-docs [scope text receiver]
  (let [[qualifier local] (names/split text)]
    (if-let [[_ member] (re-matches #"\.-?(.+)" text)]
      (let [known (names/receiver-class scope receiver)]
        (member-docs text
                     (named member (mapcat members/instance-members (if known [known] (names/imported-classes scope))))
                     known))
      (when-let [^Class owner (names/class-named scope (or qualifier (str/replace text #"\.$" "")))]
        (if (contains? #{nil "new"} (and qualifier local))
          (class-docs owner (or qualifier (str/ends-with? text ".")))
          (member-docs (str (.getName owner) "/" local)
                       (if (str/starts-with? local ".")
                         (named (subs local 1) (members/instance-members owner))
                         (named local (members/statics owner)))
                       true))))))

(defn describe [_client {:keys [context text receiver]}]
  (let [scope (names/scope context)]
    (if-let [key (names/keyword-named scope text)]
      (when-let [section (spec-section "Spec" (s/get-spec key))]
        {:name (str key) :kind :spec :sections [section]})
      (or (special-form-docs text)
          (some-> (names/var-named scope text) var-docs)
          (interop-docs scope text receiver)
          (when-not (str/includes? text "/") (namespace-docs scope text))))))

(defn signatures [client query]
  (binding [*brief* true] (describe client query)))

(defn pattern-of [text]
  (try
    (re-pattern (str "(?i)" text))
    (catch java.util.regex.PatternSyntaxException problem
      (throw (ex-info (str text " is not a regular expression: " (.getDescription problem) ".") {})))))

(defn- publics []
  (mapcat (comp vals ns-publics) (names/visible-namespaces)))

(defn search [_client {:keys [among pattern namespace]}]
  (->> (case among
         "public" (publics)
         "project" (mapcat (comp vals ns-interns first) (classpath/project-namespaces))
         "namespace" (some-> (find-ns (symbol namespace)) ns-publics vals)
         "docs" (let [wanted (pattern-of pattern)]
                  (filter #(re-find wanted (str (name (symbol %)) "\n" (text-in (meta %)))) (publics))))
       (map (fn [v] {:name (str (symbol v))
                     :summary (names/summary (meta v))
                     :source (when (= among "project") (source-of v))}))
       (sort-by :name)
       vec))

(defn namespaces [_client _args]
  (mapv (fn [namespace] {:name (str namespace) :summary (names/summary (meta namespace))})
        (sort-by str (names/visible-namespaces))))
