(ns sodalite.bridge
  "The functions that lib/ext/sci/interpreter.ts calls. This file evaluates to a table of them."
  (:require [clojure.string :as str]
            [sci.core :as sci]))

(def ^:dynamic host "The Script of lib/ext/config/script.ts." nil)

(defn mirror!
  "Gives a namespace's publics a second name, which needs no `require` and yields to an alias."
  [from to]
  (create-ns to)
  (doseq [[sym public] (ns-publics from)]
    (if (var? public)
      (intern to (with-meta sym (select-keys (meta public) [:macro :doc :arglists])) @public)
      (intern to sym public))))

(defn- attempt
  "Only this kind of `catch` makes SCI record where an error came from."
  [work]
  (try (work) (catch ^:sci/error js/Error error (throw error))))

(defn- interpreters? [error]
  (some-> (ex-data error) :type namespace #{"sci" "sci.error" "edamame"}))

(defn- frames
  "SCI follows each call with the place of its function's definition, which is no frame."
  [error]
  (->> (when (:sci.impl/callstack (ex-data error)) (sci/stacktrace error))
       (filter :file)
       (partition-by (juxt :ns :name))
       (map first)
       (map (fn [{:keys [ns name file line column]}]
              {:name (if name (str ns "/" name) "top level") :file file :line line :column column}))))

(defn- describe-error [error]
  (let [chain (take 20 (take-while some? (iterate ex-cause error)))
        {:keys [phase line column]} (apply merge (map ex-data (filter interpreters? chain)))
        causes (or (seq (remove interpreters? chain)) (take 1 chain))]
    #js {:phase phase
         :line line
         :column column
         :frames (clj->js (frames error))
         :causes (to-array
                  (for [cause (reverse causes)
                        :let [data (when-not (interpreters? cause) (ex-data cause))]]
                    #js {:type (cond data "ExceptionInfo"
                                     (interpreters? cause) ""
                                     :else (or (.-name cause) ""))
                         :message (or (ex-message cause)
                                      (when (map? cause) (ex-message (:error cause)))
                                      (pr-str cause))
                         :data data}))}))

(defn- describe-name [sym public]
  (let [{:keys [ns doc arglists macro file line column]} (meta public)]
    #js {:name (name sym)
         :ns (some-> ns str)
         :doc doc
         :arglists-str (some-> arglists pr-str)
         :macro (when macro "true")
         :type (cond macro "macro" (fn? (if (var? public) @public public)) "function" :else "var")
         :file file
         :line line
         :column column}))

(defn- visible
  "The names that start with a prefix in a namespace, and what each stands for."
  [ns-name prefix]
  (let [here (or (find-ns (symbol ns-name)) (find-ns 'user))
        [_ qualifier] (re-find #"^([^/]+)/" prefix)
        there (when qualifier
                (or (get (ns-aliases here) (symbol qualifier)) (find-ns (symbol qualifier))))
        names (if qualifier
                (update-keys (some-> there ns-publics) #(symbol qualifier (name %)))
                (ns-map here))]
    (filter #(str/starts-with? (str (key %)) prefix) names)))

(def ^:private own-namespaces (atom #{}))

(defn- public-functions []
  (for [space (all-ns)
        :when (not (@own-namespaces (ns-name space)))
        [sym public] (ns-publics space)
        :when (and (var? public) (fn? @public) (not (:macro (meta public))))
        ;; A record's constructors.
        :when (not (re-find #"^(__|(map)?->)" (name sym)))]
    #js [(name sym) public]))

(doseq [sym '[*1 *2 *3 *e]] (intern 'clojure.core sym nil))

(defn- set-history! [sym value]
  (alter-var-root (resolve sym) (constantly value)))

#js {:serve (fn [given]
              (alter-var-root #'host (constantly given))
              (alter-var-root #'*print-fn* (constantly #(.print given "out" %)))
              (alter-var-root #'*print-err-fn* (constantly #(.print given "err" %)))
              (alter-var-root #'*print-newline* (constantly true)))
     :seal #(reset! own-namespaces (disj (set (map ns-name (all-ns))) 'user))
     :load (fn [code ns-name file]
             (binding [*ns* (create-ns (symbol ns-name)) *file* file]
               (attempt #(load-string code))))
     :call (fn [f args] (attempt #(apply f args)))
     :hasNamespace #(some? (find-ns (symbol %)))
     :print (fn [value length level]
              (binding [*print-length* length *print-level* level] (attempt #(pr-str value))))
     :remember (fn [value]
                 (let [[first-value second-value] (map (comp deref resolve) '[*1 *2])]
                   (set-history! '*3 second-value)
                   (set-history! '*2 first-value)
                   (set-history! '*1 value)))
     :rememberError #(set-history! '*e %)
     :describeError describe-error
     :publicFunctions #(to-array (public-functions))
     :names (fn [ns-name prefix]
              (to-array (for [[sym public] (visible ns-name prefix)]
                          #js [(str sym) (describe-name sym public)])))
     :make #js {:keyword keyword
                :symbol symbol
                :list #(apply list %)
                :vector vec
                :set set
                :map #(apply array-map %)
                :uuid parse-uuid
                :tagged #(tagged-literal (symbol %1) %2)}}
