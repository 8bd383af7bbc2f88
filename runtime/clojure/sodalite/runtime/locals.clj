(ns sodalite.runtime.locals
  "Captures the locals of running code, and evaluates other code with them in scope."
  (:import [clojure.lang Compiler$LocalBinding IPending]))

(set! *warn-on-reflection* true)

(defn- written-name
  "A local's name in the source, or nil if a macro or the compiler generated it."
  [local]
  (let [text (name local)
        [_ position] (re-matches #"p(\d+)__\d+#" text)]
    (cond position (if (= position "1") "%" (str "%" position))
          (re-matches #"rest__\d+#" text) "%&"
          (not (re-find #"__\d|^__|^_$|^(seq|chunk|count|i)_\d+$" text)) text)))

(defn- hint
  "A primitive's name or a type hint, so that the same overloads and arithmetic apply later."
  [binding]
  (when (instance? Compiler$LocalBinding binding)
    (let [^Compiler$LocalBinding binding binding]
      (some-> (or (.getPrimitiveType binding) (.-tag binding)) str))))

(defn in-env
  "For a macro's &env: [symbol written-name hint] for each local."
  [env]
  (for [[local binding] (sort-by (comp name key) env)
        :let [written (written-name local)]
        :when written]
    [(with-meta local nil) written (hint binding)]))

(def ^:dynamic *values* nil)

(def ^:private primitive? #{"long" "int" "short" "byte" "double" "float" "char" "boolean"})

(defn- binding-of [index [written hint]]
  (let [local (symbol written)
        value `(nth *values* ~index)]
    (concat (cond (primitive? hint) [local (list (symbol "clojure.core" hint) value)]
                  hint [(with-meta local {:tag hint}) value]
                  :else [local value])
            (when (= written "%") ['%1 local]))))

(defn evaluate
  "Evaluates a form with a call's locals. `:names` has [written-name hint] for each of `:values`."
  [{:keys [names values]} form]
  (binding [*values* values]
    (eval `(let* [~@(mapcat binding-of (range) names)] ~form))))

(def ^:private too-deep-to-show 1000)

(defn describe
  "A call's locals as the node of a map. A lazy sequence stays unrealised until it is opened."
  [node {:keys [names values]}]
  (let [value-node (fn [value]
                     (try
                       (node value (if (and (seq? value) (instance? IPending value) (not (realized? value)))
                                     too-deep-to-show
                                     1))
                       (catch Exception failure
                         {:kind :error :text (str "Cannot print: " (ex-message failure))})))]
    {:kind :map
     :children (vec (mapcat (fn [[written] value] [{:kind :symbol :text written} (value-node value)])
                            names values))}))
