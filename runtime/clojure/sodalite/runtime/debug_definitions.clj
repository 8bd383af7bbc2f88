(ns sodalite.runtime.debug-definitions
  "Finds the source of a running function, and compiles a copy of it that records. A place is where
  a function is kept: [:root var], [:test var] or [:method multimethod-var dispatch-value]."
  (:require [clojure.string :as str]
            [sodalite.runtime.causes :as causes]
            [sodalite.runtime.debug-instrument :as instrument]
            [sodalite.runtime.debug-sites :as sites]
            [sodalite.runtime.debug-source :as source]
            [sodalite.runtime.debug-track :as track]
            [sodalite.runtime.history :as history]
            [sodalite.runtime.origins :as origins]
            [sodalite.runtime.sources :as sources])
  (:import [clojure.lang Compiler Compiler$C DynamicClassLoader RT Var]
           [java.io StringWriter]
           [java.lang.ref Reference]
           [java.lang.reflect Field]
           [java.util Map]))

(set! *warn-on-reflection* true)

(defn name-of [[kind v dispatch]]
  (cond-> (str (symbol v)) (= kind :method) (str " " (pr-str dispatch))))

(defn class-parts
  "[munged-namespace rest] of a function's class name."
  [function]
  (str/split (.getName (class function)) #"\$" 2))

(defn refuse [reason]
  (throw (ex-info reason {::refusal true})))

(defn refusal? [failure]
  (::refusal (ex-data failure)))

(defn reason-of
  "Why a function could not be recorded, as the end of a sentence."
  [failure]
  (let [message (str (causes/message (causes/root failure)))]
    (cond (refusal? failure) message
          (re-find #"(?i)too large" message) "it would pass the JVM's limit on the size of a method"
          :else (str "it does not compile with recording: " (first (str/split-lines message))))))

(defn- defs-in [form]
  (let [expansion (macroexpand form)]
    (case (history/operator expansion)
      def [expansion]
      do (mapcat defs-in (rest expansion))
      nil)))

(defn- dispatch-value
  "Evaluates a dispatch value only if that calls nothing."
  [form]
  (if (some #(and (seq? %) (not= 'quote (first %))) (tree-seq #(and (coll? %) (not (seq? %))) seq form))
    ::computed
    (eval form)))

(defn method-place
  "The place that a `defmethod` form fills."
  [[_ multimethod dispatch]]
  (when-let [v (and (symbol? multimethod) (resolve multimethod))]
    [:method v (dispatch-value dispatch)]))

(defn- function-form
  "The `fn` form in a top-level form that fills a place."
  [[kind ^Var v :as place] form]
  (if (= kind :method)
    (when (= place (method-place form)) (cons `fn (drop 3 form)))
    (when-let [[_ defined :as definition] (last (filter #(= (.-sym v) (second %)) (defs-in form)))]
      (if (= kind :test) (:test (meta defined)) (last definition)))))

(defn- candidates
  "The forms that may have filled a place, the likeliest first. A var's line may have moved since."
  [[kind ^Var v] {:keys [text line]}]
  (let [forms (reverse (source/top-forms text))
        head #(str (source/head-text text %))
        names-it? #(= (str (.-sym v)) (some->> (second (:children %)) (source/text-of text)))]
    (if (= kind :method)
      (filter #(= "defmethod" (head %)) forms)
      (concat (filter #(and (= (:line (meta v)) (+ (long (or line 1)) (long (:row %)))) (not= "declare" (head %))) forms)
              (filter #(and (str/starts-with? (head %) "def") (names-it? %)) forms)))))

(defn- unchecked-math-at
  "A file may set *unchecked-math* for the forms that follow."
  [{:keys [text bindings]} node]
  (reduce (fn [setting earlier]
            (let [[_ target value] (when (= "set!" (source/head-text text earlier))
                                     (map #(source/text-of text %) (:children earlier)))]
              (if (some-> target (str/ends-with? "*unchecked-math*")) (not (#{"false" "nil"} value)) setting)))
          (boolean (get bindings #'*unchecked-math*))
          (take-while #(< (long (:start %)) (long (:start node))) (source/top-forms text))))

(defn- compiler-bindings [namespace {:keys [file bindings] :as origin} node]
  (merge bindings
         {#'*ns* namespace
          #'*file* (or file "NO_SOURCE_PATH")
          #'*source-path* (if file (sources/file-name file) "NO_SOURCE_FILE")
          #'*unchecked-math* (unchecked-math-at origin node)
          #'*compiler-options* (dissoc *compiler-options* :direct-linking)}))

(defn- namespace-of [[kind ^Var v] function]
  (if (= kind :method)
    (first (filter #(= (first (class-parts function)) (namespace-munge %)) (all-ns)))
    (.-ns v)))

(defn- origins-of [[kind v] function namespace]
  (let [path (str/replace (namespace-munge namespace) "." "/")
        files (if (= kind :method) [(str path ".clj") (str path ".cljc")] [(:file (meta v))])]
    (concat (cond->> (origins/of function)
              (not= kind :method) (filter #(apply = (map (comp sources/file-name str)
                                                         [(first files) (or (:file %) "NO_SOURCE_PATH")]))))
            (lazy-seq (keep origins/unchanged files)))))

(defn- compiled-from? [[kind ^Var v] function [_ self]]
  (or (not= kind :root)
      (= (str/replace (second (class-parts function)) #"__\d+$" "")
         (str/replace (munge (str (if (symbol? self) self (.-sym v)))) "." "_DOT_"))))

(defn find-definition
  "The {:source :form :bindings} that a function was compiled from. Throws if that cannot be had."
  [place function]
  (let [namespace (or (namespace-of place function) (refuse "its namespace is gone"))
        found (first (for [origin (origins-of place function namespace)
                           :when (:text origin)
                           node (lazy-seq (candidates place origin))
                           :let [bindings (compiler-bindings namespace origin node)
                                 [source form] (with-bindings bindings
                                                 (let [source (source/read-node origin node)]
                                                   [source (macroexpand (function-form place (:form source)))]))]
                           :when form]
                       {:source source :form form :bindings bindings}))]
    (cond (nil? found) (refuse "the text that it was loaded from is not known. Evaluate it or load its file")
          (and (= 'fn* (history/operator (:form found))) (compiled-from? place function (:form found))) found
          :else (refuse "its value was not made by its own `defn` or `fn`"))))

(def ^:private analyze
  (delay (doto (.getDeclaredMethod Compiler "analyze" (into-array Class [Compiler$C Object String]))
           (.setAccessible true))))

(def ^:private class-cache
  (delay (.get (doto (.getDeclaredField DynamicClassLoader "classCache") (.setAccessible true)) nil)))

(defn- compile-named
  "Compiles a `fn*` form to a class of a given name, so that traces and arity errors read the same.
  The name goes on meaning the original class to other code."
  [form class-name]
  (let [^Map cache @class-cache
        full-name (str (namespace-munge *ns*) "$" class-name)
        before (.get cache full-name)]
    (try
      (let [expression (.invoke ^java.lang.reflect.Method @analyze nil (object-array [Compiler$C/EVAL form class-name]))]
        (.invoke (doto (.getMethod (class expression) "eval" (make-array Class 0)) (.setAccessible true))
                 expression (object-array 0)))
      (finally (if before (.put cache full-name before) (.remove cache full-name))))))

(def ^:dynamic *warnings*
  "A writer for the compiler's warnings. The user has seen them once, so normally they are dropped."
  nil)

(defn- compile-unit [about {:keys [source form bindings]} class-name loader options]
  (let [unit (sites/unit (merge (select-keys source [:text :file :line]) about
                                {:namespace (str (get bindings #'*ns* *ns*))}))]
    (with-bindings (assoc bindings
                          Compiler/LOADER (DynamicClassLoader. loader)
                          Compiler/LINE (int (:line source))
                          #'*warn-on-reflection* (some? *warnings*)
                          #'*err* (or *warnings* (StringWriter.)))
      {:unit unit
       :function (compile-named (instrument/function unit source form (merge {:entry `(track/enter)} options))
                                class-name)})))

(defn- names-in
  "The vars and qualified symbols among the constants of a function and of its closures."
  [function]
  (let [^Class own (class function)
        prefix (str (.getName own) "$")
        closures (into [] (comp (filter #(.startsWith ^String (key %) prefix))
                                (keep #(.get ^Reference (val %)))
                                (filter #(identical? (.getClassLoader own) (.getClassLoader ^Class %))))
                       @class-cache)]
    (set (for [^Class one (cons own closures)
               ^Field field (.getFields one)
               :when (.startsWith (.getName field) "const__")
               part (tree-seq #(and (coll? %) (counted? %)) seq (.get field nil))
               :when (or (var? part) (qualified-symbol? part))]
           part))))

(defn- faithful
  "The same text compiles to other code once a name or a macro in it has come to mean something else."
  [function copy]
  (let [interfaces #(set (.getInterfaces (class %)))]
    (if (and (= (interfaces function) (interfaces (:function copy)))
             (every? (names-in (:function copy)) (names-in function)))
      copy
      (refuse "a name or a macro in it has changed since it was loaded. Evaluate it again"))))

(defn recording-copy
  "Gives {:function :unit}, or the :problem for which the function must run as it is."
  [place function options]
  (try
    ;; Macros may call recorded functions.
    (track/suspend
     #(faithful function (compile-unit {:name (name-of place)} (find-definition place function)
                                       (second (class-parts function)) (.getClassLoader (class function)) options)))
    (catch Exception failure {:problem (reason-of failure)})
    (catch LinkageError failure {:problem (reason-of failure)})
    (catch StackOverflowError _ {:problem "the stack was too deep to compile it"})))

(defn recording-thunk
  "As `recording-copy`, for a form of `source` that is about to be evaluated."
  [source form]
  (try
    (track/suspend #(compile-unit {:name "the evaluated form" :evaluated? true}
                                  {:source source :form (list 'fn* [] form)}
                                  (str "eval" (RT/nextID)) (RT/baseLoader) {:thunk? true}))
    (catch Exception failure {:problem (reason-of failure)})
    (catch LinkageError failure {:problem (reason-of failure)})))
