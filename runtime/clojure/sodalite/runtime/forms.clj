(ns sodalite.runtime.forms
  "What a top-level form defines and uses, judged without evaluating it. Names are those of *ns*."
  (:require [clojure.string :as str]
            [sodalite.runtime.history :as history])
  (:import [clojure.lang Namespace Var]))

(set! *warn-on-reflection* true)

(defn- without-capture [form]
  (if (and (history/head form) (re-find #"^sodalite\.runtime\b.*\.watch$" (str (namespace (first form)))))
    (recur (last form))
    form))

(defn fingerprint
  "Equal for two forms that differ only in layout, comments, watch points and the numbers of
  generated names."
  [written]
  (let [form (without-capture written)
        metadata (not-empty (apply dissoc (meta form) [:line :column]))
        plain (cond
                (symbol? form) (symbol (namespace form) (str/replace (name form) #"__\d+(#|__auto__)$" "__"))
                (instance? java.util.regex.Pattern form) [:regex (str form)]
                (map? form) [(class form) (into #{} (map #(mapv fingerprint %)) form)]
                (set? form) [:set (into #{} (map fingerprint) form)]
                (coll? form) [(vector? form) (mapv fingerprint form)]
                ;; 1.0M equals 1.00M, and ##NaN does not equal itself.
                (number? form) [(class form) (str form)]
                :else form)]
    (if metadata [:meta (fingerprint metadata) plain] plain)))

(defn- defines? [form]
  (some->> (history/head form) (re-find #"^def(?!ault|er)")))

(defn- definitions
  "The defining forms in a form, such as the `defn` in a `let`."
  [form]
  (filter defines? (tree-seq #(and (seq? %) (not (defines? %)) (not (#{"comment" "quote" "fn" "fn*"} (history/head %))))
                             rest form)))

(defn keys-in
  "The history keys of a form and of the definitions in it."
  [form]
  (map history/form-key (cons form (definitions form))))

(defn defined-names
  "The vars that a form defines. A record or type is known by its constructor function."
  [form]
  (for [definition (definitions form)
        :let [operator (history/head definition)
              subject (second definition)]
        :when (and (simple-symbol? subject) (not= operator "defmethod"))]
    (if (#{"defrecord" "deftype"} operator) (symbol (str "->" subject)) subject)))

(defn function?
  "True for a form that only makes a function or a test, so that evaluating it again loses nothing."
  [form]
  (contains? #{"defn" "defn-" "deftest" "deftest-" "defspec"} (history/head form)))

(defn late-bound?
  "True for a form that runs none of its code when it is evaluated. It reaches what it calls through
  vars, and so sees their new values."
  [form]
  (contains? #{"defn" "defn-" "defmacro" "deftest" "deftest-" "defmethod" "defmulti" "defonce" "defrecord"
               "deftype" "extend-protocol" "extend-type"}
             (history/head form)))

(defn setting?
  "True for a form that must run in every load, and defines nothing."
  [form]
  (contains? #{"set!" "in-ns" "use-fixtures"} (history/head form)))

(defn- constructor-of [class-name]
  (let [[_ package simple] (re-matches #"(.+)\.([^.]+)" class-name)]
    (when-let [^Namespace owner (and package (some #(find-ns (symbol %)) [(str/replace package "_" "-") package]))]
      (or (.findInternedVar owner (symbol (str "->" simple))) (.findInternedVar owner (symbol simple))))))

(defn- input
  "[var how] for a name. Unlike `resolve`, it loads no class."
  [written]
  (let [qualifier (some-> (namespace written) symbol)
        ^Namespace owner (if qualifier (or (get (ns-aliases *ns*) qualifier) (find-ns qualifier)) *ns*)
        text (if owner (str/replace (name written) #"(?<=.)\.$" "") (str qualifier))
        found (.getMapping (or owner ^Namespace *ns*) (symbol text))]
    (if (var? found)
      (let [{:keys [macro const inline protocol]} (meta found)
            root (.getRawRoot ^Var found)]
        [found (cond (or macro inline) :macro
                     (or const protocol (and (map? root) (not (sorted? root)) (contains? root :on-interface))) :built-in
                     :else :called)])
      (some-> (constructor-of (if (class? found) (.getName ^Class found) text)) (vector :built-in)))))

(defn inputs
  "[var how] for what a form names, other than itself. `how` is :macro, :built-in for a class,
  protocol or constant, or :called."
  [form]
  (when-not (#{"ns" "declare" "comment" "defprotocol" "definterface"} (history/head form))
    (let [own (into #{} (keep #(.findInternedVar ^Namespace *ns* %)) (defined-names form))
          parts (tree-seq #(or (coll? %) (meta %)) #(concat (when (coll? %) %) (vals (meta %))) form)]
      (into [] (comp (filter symbol?) (distinct) (keep input) (remove (comp own first))) parts))))

(defn linkage
  "What compiled code takes for granted about the names that a form defines, for those that exist."
  [form]
  (into {} (for [local (defined-names form)
                 :let [found (.getMapping ^Namespace *ns* local)]
                 :when (var? found)
                 :let [{:keys [dynamic macro tag arglists]} (meta found)]]
             [local [found dynamic macro tag (keep (comp :tag meta) (tree-seq sequential? seq arglists))]])))

(defn same-protocol?
  "True for a `defprotocol` whose methods and options are those of the protocol as it is loaded."
  [form]
  (when-let [^Var v (and (= "defprotocol" (history/head form))
                         (simple-symbol? (second form))
                         (.findInternedVar ^Namespace *ns* (second form)))]
    (let [protocol (.getRawRoot v)
          signature (fn [method arglists] [(:tag (meta method)) (fingerprint (vec arglists))])
          [_ flag] (drop-while #(not= :extend-via-metadata %) form)]
      (and (map? protocol)
           (:on-interface protocol)
           (= (boolean flag) (boolean (:extend-via-metadata protocol)))
           (= (into {} (for [[method & more] (filter seq? form)] [method (signature method (filter vector? more))]))
              (into {} (for [{:keys [name arglists]} (vals (:sigs protocol))] [name (signature name arglists)])))))))
