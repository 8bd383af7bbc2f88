(ns sodalite.runtime.completion
  "Completes names in the running program. The editor adds the locals."
  (:require [clojure.string :as str]
            [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.members :as members]
            [sodalite.runtime.names :as names])
  (:import [clojure.lang Keyword]
           [java.util Map]
           [java.util.regex Pattern]))

(set! *warn-on-reflection* true)

(def ^:private max-items 100)

(def ^:private special-forms
  ["catch" "def" "do" "finally" "if" "monitor-enter" "monitor-exit" "new" "quote" "recur" "set!"
   "throw" "try" "var"])

(def ^:private common-receivers
  "The classes whose members are offered when the receiver is unknown."
  [java.io.File java.util.List java.util.Map java.util.Set java.lang.AutoCloseable
   java.util.concurrent.Future])

(def ^:private keyword-table
  (let [field (.getDeclaredField ^Class Keyword "table")]
    (.setAccessible field true)
    (.get field nil)))

(defn matcher
  "Each part of the prefix starts a part of the name, so that `u-i` finds `update-in`."
  [prefix]
  (let [parts (str/split prefix #"(?<=\w)(?=[-.])")
        pattern (re-pattern (str/join "[^-./]*+" (map #(Pattern/quote %) parts)))]
    (if (next parts)
      #(.lookingAt (.matcher ^Pattern pattern ^String %))
      #(.startsWith ^String % prefix))))

;; A candidate is [text describe]. Only those that make the list are described.

(defn plain [text kind]
  [text (constantly {:kind kind})])

(defn- mapped [text meaning]
  [text #(if (var? meaning)
           {:kind (names/kind meaning)
            :owner (namespace (symbol meaning))
            :signatures (names/signatures (meta meaning))
            :summary (names/summary (meta meaning))}
           {:kind :class :owner (.getName ^Class meaning)})])

(defn- namespace-candidate [text target]
  [text (fn [] {:kind :namespace
                :owner (when (not= text target) target)
                :summary (names/summary (meta (find-ns (symbol target))))})])

(defn- member-candidate [text overloads]
  [text (fn [] {:kind (members/kind (first overloads))
                :owner (let [owners (distinct (map #(.getSimpleName (.getDeclaringClass ^java.lang.reflect.Member %))
                                                   overloads))]
                         (str (str/join ", " (take 2 owners)) (when (nnext owners) ", ...")))
                :signatures (take 12 (members/signatures overloads))})])

(defn keywords
  "Candidates among `names`, which are symbols: the keywords without their colon."
  [scope prefix names]
  (let [own (str (:name scope))
        aliases (group-by val (:aliases scope))
        spellings (if (str/starts-with? prefix "::")
                    (fn [known]
                      (cond->> (for [[alias] (aliases (namespace known))] (str "::" alias "/" (name known)))
                        (= own (namespace known)) (cons (str "::" (name known)))))
                    (fn [known] [(str ":" known)]))
        match? (matcher prefix)]
    (into []
          (comp (mapcat spellings)
                (filter match?)
                ;; The helper's own, and those that would not read back.
                (remove #(re-find #"^:sodalite|[\s,\";@^`~()\[\]{}\\]" %))
                (map #(plain % :keyword)))
          names)))

(defn- instance-members [scope prefix receiver]
  (let [owners (if-let [known (names/receiver-class scope receiver)]
                 [known]
                 (concat (names/imported-classes scope) common-receivers))
        start (str/replace prefix #"^\.-?" "")]
    (for [[text overloads] (->> (mapcat members/instance-members owners)
                                (filter #(str/starts-with? (members/member-name %) start))
                                (group-by members/written))
          :when (str/starts-with? text prefix)]
      (member-candidate text overloads))))

(def ^:private qualified-methods?
  "From Clojure 1.12, Class/.method and Class/new name an instance method and a constructor."
  (>= (compare ((juxt :major :minor) *clojure-version*) [1 12]) 0))

(defn- qualified-members
  "The members that can follow a class and a slash, by what is written there."
  [owner]
  (merge (group-by members/member-name (members/statics owner))
         (when qualified-methods?
           (merge (group-by members/written (filter #(= :method (members/kind %)) (members/instance-members owner)))
                  (some->> (seq (members/constructors owner)) (hash-map "new"))))))

(defn- qualified [scope qualifier start private?]
  (let [match? (matcher start)]
    (if-let [target (names/namespace-named scope qualifier)]
      (for [[local v] (if private? (ns-interns target) (ns-publics target))
            :when (match? (name local))]
        (mapped (str qualifier "/" local) v))
      (for [[local overloads] (some-> (names/class-named scope qualifier) qualified-members)
            :when (match? local)]
        (member-candidate (str qualifier "/" local) overloads)))))

(defn- classes
  "Class candidates, matched by full name, or by simple name if they are not imported."
  [scope ^String prefix]
  (let [simple (str "." prefix)
        match? (if (re-matches #"[A-Z]\w{2,}" prefix)
                 (fn [^String full]
                   (let [dot (.lastIndexOf full (int \.))]
                     (and (.startsWith full simple dot)
                          (not (contains? (:mappings scope) (symbol (subs full (inc dot))))))))
                 (when (str/includes? prefix ".") #(.startsWith ^String % prefix)))]
    (when match?
      (into [] (comp (filter match?) (map #(plain % :class))) (:classes (classpath/index))))))

(defn- nested-classes
  "Candidates such as java.util.Map$Entry. Importing the outer class does not name them, so they are
  given in full unless they are imported themselves."
  [scope prefix]
  (when-let [[_ outer start] (re-matches #"(.+)\$([^$]*)" prefix)]
    (for [^Class nested (some-> ^Class (names/class-named scope outer) .getDeclaredClasses)
          :when (and (java.lang.reflect.Modifier/isPublic (.getModifiers nested))
                     (str/starts-with? (.getSimpleName nested) start)
                     (not (contains? (:mappings scope) (symbol (str outer "$" (.getSimpleName nested))))))]
      (plain (.getName nested) :class))))

(defn- unqualified [scope prefix]
  (let [match? (matcher prefix)
        namespaces (cond-> (map str (names/visible-namespaces))
                     (str/includes? prefix ".") (concat (:namespaces (classpath/index))))]
    (concat (for [[local meaning] (:mappings scope) :when (match? (name local))]
              (mapped (name local) meaning))
            (for [text special-forms :when (match? text)]
              (plain text :special-form))
            (for [[alias target] (:aliases scope) :when (match? alias)]
              (namespace-candidate alias target))
            (for [text (distinct namespaces) :when (match? text)]
              (namespace-candidate text text))
            (classes scope prefix)
            (nested-classes scope prefix))))

(defn best
  "The completions to offer: those that start with the prefix first, shortest first."
  [prefix candidates]
  (->> candidates
       (map (fn [[text describe]] [[(not (str/starts-with? text prefix)) (count text) text] describe]))
       (sort-by first)
       (take max-items)
       (mapv (fn [[[_ _ text] describe]] (assoc (describe) :text text)))))

(defn complete
  [_client {:keys [context prefix receiver private]}]
  (let [scope (names/scope context)
        [qualifier start] (names/split prefix)
        candidates (cond (str/starts-with? prefix ":") (keywords scope prefix (.keySet ^Map keyword-table))
                         (re-find #"^\.(?!\.)" prefix) (instance-members scope prefix receiver)
                         qualifier (qualified scope qualifier start private)
                         :else (unqualified scope prefix))]
    (best prefix candidates)))
