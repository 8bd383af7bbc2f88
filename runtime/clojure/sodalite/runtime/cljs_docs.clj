(ns sodalite.runtime.cljs-docs
  "Looks up ClojureScript documentation, definitions and usages in the compiler's state."
  (:require [clojure.string :as str]
            [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.cljs-names :as cljs-names]
            [sodalite.runtime.docs :as docs]
            [sodalite.runtime.names :as names]
            [sodalite.runtime.usages :as usages]))

(set! *warn-on-reflection* true)

(defn- var-docs [env {:keys [special-form deprecated private dynamic] :as info}]
  {:name (:name info)
   :kind (if special-form :special-form (cljs-names/kind info))
   :remarks (remove not [(and private "private") (and dynamic "dynamic") (and deprecated "deprecated")])
   :signatures (or (when special-form (docs/forms-in info)) (names/signatures info))
   :text (docs/text-in info)
   :source (cljs-names/source-of env info)})

(defn- special-form-docs [text]
  (let [wanted (symbol ({"catch" "try" "finally" "try"} text text))]
    (when-let [info (some-> (names/var-in "cljs.repl" "special-doc-map") deref (get wanted))]
      {:name text :kind :special-form :signatures (docs/forms-in info) :text (docs/text-in info)})))

(defn- namespace-docs [{:keys [env] :as scope} text]
  (let [target (cljs-names/real-name env (names/unaliased scope text))
        known? (contains? (cljs-names/namespaces env) target)
        file (or (cljs-names/resource-of target) (when known? (classpath/resource-of target)))
        publics (when known? (sort (cljs-names/interns env target false)))]
    (when (or known? file)
      {:name target
       :kind :namespace
       :remarks (when-not known? ["not loaded"])
       :text (docs/text-in (cljs-names/namespace-doc env target))
       :sections (when (seq publics) [{:title "Public vars" :code (str/join " " publics)}])
       :source (when file {:file file})})))

(defn- var-named
  "`Point.` names the type that it constructs."
  [scope text]
  (cljs-names/var-named scope (str/replace text #"(?<=[^.])\.$" "")))

(defn describe [{:keys [env]} {:keys [context text]}]
  (let [scope (cljs-names/scope env context)]
    (when-not (str/starts-with? text ":")
      (or (special-form-docs text)
          (some->> (var-named scope text) (var-docs env))
          (when-not (str/includes? text "/") (namespace-docs scope text))))))

(defn- vars-of [env namespaces private?]
  (for [namespace namespaces, local (cljs-names/interns env namespace private?)]
    (cljs-names/var-in env namespace local)))

(defn search [{:keys [env]} {:keys [among pattern namespace]}]
  (let [publics #(vars-of env (cljs-names/namespaces env) false)]
    (->> (case among
           "public" (publics)
           "project" (vars-of env (map first (cljs-names/project-namespaces env)) true)
           "namespace" (vars-of env [(cljs-names/real-name env namespace)] false)
           "docs" (let [wanted (docs/pattern-of pattern)]
                    (filter #(re-find wanted (str (name (:name %)) "\n" (docs/text-in %))) (publics))))
         (map (fn [info] {:name (str (:name info))
                          :summary (names/summary info)
                          :source (when (= among "project") (cljs-names/source-of env info))}))
         (sort-by :name)
         vec)))

(defn namespaces [{:keys [env]} _args]
  (mapv (fn [namespace] {:name (str namespace) :summary (names/summary (cljs-names/namespace-doc env namespace))})
        (cljs-names/namespaces env)))

(defn spellings
  "The spellings of a name in each compiled file of the project, or nil if it does not resolve."
  [{:keys [env]} {:keys [context text]}]
  (let [scope (cljs-names/scope env context)]
    (when-let [spell (or (some->> (names/keyword-named scope text) (partial usages/keyword-spellings))
                         (some->> (var-named scope text) :name (partial usages/name-spellings))
                         (some-> (cljs-names/namespace-named scope text) vector constantly))]
      (vec (for [[namespace file] (cljs-names/project-namespaces env)]
             {:file file :spellings (map str (spell (cljs-names/scope env {:namespace (str namespace)})))})))))

(defn test-namespaces
  "The project's namespaces that may have tests, compiled or not. With `names`, those of them that
  exist."
  [{:keys [env]} {:keys [names]}]
  (if names
    (filterv #(cljs-names/resource-of %) names)
    (vec (into (sorted-set)
               (concat (filter #(str/ends-with? % "-test")
                               (cljs-names/names-in (filter #(and (.isDirectory ^java.io.File %) (not (classpath/library-path? %)))
                                                            (classpath/entries))))
                       (for [namespace (cljs-names/namespaces env)
                             :when (and (some :test (vals (:defs (cljs-names/analyzed env namespace))))
                                        (not (classpath/library-path? (cljs-names/resource-of namespace))))]
                         (str namespace)))))))
