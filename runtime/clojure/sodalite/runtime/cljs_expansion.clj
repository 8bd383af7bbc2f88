(ns sodalite.runtime.cljs-expansion
  "Expands ClojureScript macros with the analyzer. It works on a copy of the compiler's state,
  because macros such as `deftype` change it. The compiler's vars are looked up when they are used,
  so that this loads in any JVM."
  (:require [clojure.walk :as walk]
            [sodalite.runtime.causes :as causes]
            [sodalite.runtime.cljs-names :as cljs-names]
            [sodalite.runtime.explain :as explain]
            [sodalite.runtime.names :as names]
            [sodalite.runtime.printing :as printing]))

(set! *warn-on-reflection* true)

(def ^:private max-text 1000000)
(def ^:private max-steps 1000)

(defn- analyzer [var-name]
  (names/var-in "cljs.analyzer" var-name))

(defn- reader
  "A var of the reader that the compiler uses. Clojure's own would take the `:clj` branches."
  [var-name]
  (some #(names/var-in % var-name) ["cljs.vendor.clojure.tools.reader" "clojure.tools.reader"]))

(defn- namespace-info
  "The analyzer's entry for the file's namespace, with what its `ns` form now declares."
  [{:keys [env aliases mappings excludes] own :name}]
  (let [info (cljs-names/analyzed env own)
        targets (into {} (for [[alias target] aliases] [(symbol alias) (symbol target)]))
        referred (remove #(contains? (hash-set (str own) "cljs.core") (namespace (val %))) mappings)
        macro? #(:macro (meta (names/var-in (namespace (val %)) (name (val %)))))]
    (assoc info
           :name own
           :excludes excludes
           :requires (merge (:requires info) targets)
           :renames (into {} referred)
           :rename-macros (into {} (filter macro?) referred)
           ;; Only a name in here may hide an excluded macro of cljs.core.
           :use-macros (into {} (for [[local full] (filter macro? referred)] [local (symbol (namespace full))])))))

(defn- expand-once [env form]
  ((analyzer "macroexpand-1") env form))

(defn- inlined?
  "True for a call such as `(+ a b)`. Its macro only turns a function into JavaScript."
  [scope [operator]]
  (when-let [info (and (symbol? operator) (cljs-names/var-named scope (str operator)))]
    (and (= "cljs.core" (namespace (:name info))) (not (:macro info)))))

(defn- expand-head [scope env form]
  (loop [form form, steps 0]
    (let [expanded (if (and (seq? form) (not (inlined? scope form))) (expand-once env form) form)]
      (cond (identical? expanded form) form
            (< steps (long max-steps)) (recur expanded (inc steps))
            :else (throw (ex-info (str "The expansion of " (first form) " does not end.") {}))))))

(defn- with-locals [env locals]
  (update env :locals into (for [local locals] [local {:name local}])))

(defn- js-literal
  "The reader's object for `#js`, as one that prints that way and can be walked."
  [form]
  (if (= "cljs.tagged_literals.JSValue" (some-> form class .getName))
    (tagged-literal 'js (clojure.lang.Reflector/getInstanceField form "val"))
    form))

(defn- walk-children [f form]
  (let [form (js-literal form)]
    (if (tagged-literal? form)
      (tagged-literal (:tag form) (walk/walk f identity (:form form)))
      (walk/walk f identity form))))

(defn- expand-fully
  "Leaves quoted data and the names of methods alone, and knows that a local hides a macro."
  [scope env form]
  (let [expanded (expand-head scope env form)
        expand (fn [env forms] (doall (map #(expand-fully scope env %) forms)))
        arity (fn [env [params & body]] (cons params (expand (with-locals env params) body)))
        [operator & [first-arg second-arg :as args]] (when (seq? expanded) expanded)]
    (case operator
      (quote ns ns*) expanded
      (let* loop* letfn*)
      (let [[inner bindings] (reduce (fn [[env done] [local init]]
                                       [(with-locals env [local]) (conj done local (expand-fully scope env init))])
                                     [(cond-> env (= operator 'letfn*) (with-locals (take-nth 2 first-arg))) []]
                                     (partition 2 first-arg))]
        (list* operator bindings (expand inner (rest args))))
      fn* (let [[named arities] (split-with symbol? args)
                inner (with-locals env named)]
            (concat [operator] named (if (vector? (first arities))
                                       (arity inner arities)
                                       (mapv #(arity inner %) arities))))
      catch (list* operator first-arg second-arg (expand (with-locals env [second-arg]) (nnext args)))
      . (list* operator (expand-fully scope env first-arg)
               (if (seq? second-arg)
                 [(cons (first second-arg) (expand env (rest second-arg)))]
                 (expand env (rest args))))
      (walk-children #(expand-fully scope env %) expanded))))

(defn- shortened
  "A symbol as the file would write it."
  [{:keys [env] :as scope} form]
  (if-let [full (and (qualified-symbol? form)
                     (:name (cljs-names/var-in env (cljs-names/real-name env (namespace form)) (symbol (name form)))))]
    (or (first (filter #(= full (:name (cljs-names/var-named scope (str %))))
                       (map #(symbol % (name form)) (cons nil (sort (keys (:aliases scope)))))))
        form)
    form))

(defn- tidied [shorten form]
  (cond (symbol? form) (shorten form)
        (and (seq? form) (= 'quote (first form))) (walk-children #(tidied identity %) form)
        :else (walk-children #(tidied shorten %) form)))

(defn- read-form [{:keys [env aliases]} code]
  (with-bindings* {(reader "*alias-map*") (into {} (for [[alias target] aliases] [(symbol alias) (symbol target)]))
                   (reader "*data-readers*") (merge @(names/var-in "cljs.tagged-literals" "*cljs-data-readers*")
                                                    (:cljs.analyzer/data-readers env))
                   (reader "*default-data-reader-fn*") tagged-literal
                   (reader "*read-eval*") false
                   (reader "resolve-symbol") @(analyzer "resolve-symbol")}
    #((reader "read-string") {:read-cond :allow :features #{:cljs}} code)))

(defn- expansion [{:keys [env] own :name :as scope} {:keys [code depth locals]}]
  (let [state (assoc-in env [:cljs.analyzer/namespaces own] (namespace-info scope))]
    (with-bindings* {(names/var-in "cljs.env" "*compiler*") (atom state)
                     (analyzer "*cljs-ns*") own
                     (analyzer "*cljs-warning-handlers*") []
                     #'*ns* (create-ns own)
                     #'*print-namespace-maps* false}
      #(let [form (read-form scope code)
             top (with-locals ((analyzer "empty-env")) (map symbol locals))
             expanded (if (= depth "once") (expand-once top form) (expand-fully scope top form))]
         (printing/brief (tidied (memoize (partial shortened scope)) expanded) max-text)))))

(defn- describe
  "The analyzer wraps what a macro throws in exceptions that have no message."
  [failure]
  (let [root (causes/root failure)
        data (causes/data root)
        macro (some #(causes/data-entry % :clojure.error/symbol) (causes/chain failure))]
    {:causes (vec (for [cause (reverse (causes/chain failure))
                        :when (or (identical? cause root) (causes/message cause))]
                    {:type (.getName (class cause)) :message (str (causes/message cause))}))
     :specProblems (when (explain/explain-data? data)
                     (explain/problems data (some-> macro name symbol)))}))

(defn expand
  "Gives {:code}, or {:failure} when a macro throws."
  [{:keys [env]} {:keys [context] :as request}]
  (let [{own :name :as scope} (cljs-names/scope env context)
        existed? (find-ns own)]
    (try {:code (expansion scope request)}
         (catch Throwable failure
           {:failure (describe failure)})
         (finally
           ;; The analyzer makes this namespace, which would then count as loaded in Clojure.
           (when (and (not existed?) (some-> (find-ns own) ns-interns empty?))
             (remove-ns own))))))
