(ns sodalite.piggieback
  "Compiles and runs ClojureScript with the state of an nREPL session that Piggieback has upgraded.
  Piggieback's own evaluation reads one form, loses its position, and prints its value whole."
  (:require [cljs.analyzer :as analyzer]
            [cljs.compiler :as compiler]
            [cljs.env :as env]
            [cljs.repl :as repl]
            [cljs.source-map :as source-map]
            [clojure.string :as str]
            [nrepl.middleware.session])
  (:import [java.io StringReader]
           [java.util.concurrent.atomic AtomicLong]))

(defn- session-state [id]
  (let [bindings (some-> (get @@#'nrepl.middleware.session/sessions id) deref)
        value #(get bindings (ns-resolve 'cider.piggieback %))]
    (when-not (value '*cljs-repl-env*)
      (throw (ex-info "The ClojureScript REPL has ended." {})))
    {:repl-env (value '*cljs-repl-env*)
     :compiler (value '*cljs-compiler-env*)
     :options (value '*cljs-repl-options*)
     :warnings (or (value '*cljs-warnings*) analyzer/*cljs-warnings*)}))

(defn- chain [failure]
  (take 32 (take-while some? (iterate ex-cause failure))))

(defn- root-message [failure]
  (let [root (last (chain failure))]
    (or (ex-message root) (str root))))

(defn call
  "Calls `f` with a session's state, and gives the text that it gives. The first character says
  whether it failed."
  [id f]
  (try
    (let [{:keys [repl-env compiler options] :as state} (session-state id)]
      (binding [env/*compiler* compiler, repl/*repl-env* repl-env, repl/*repl-opts* options]
        (str "+" (f (assoc state :env @compiler)))))
    (catch Throwable failure (str "-" (root-message failure)))))

(defn- emit [ast]
  (binding [compiler/*source-map-data* (atom {:source-map (sorted-map) :gen-col 0 :gen-line 0})
            compiler/*source-map-data-gen-col* (AtomicLong.)]
    (let [js (compiler/emit-str ast)
          {:keys [source-map gen-line]} @compiler/*source-map-data*]
      {:js js :map (source-map/encode {"form" source-map} {:lines (+ gen-line 3) :file "form"})})))

(defn- compile-form [{:keys [repl-env options]} form]
  (let [warnings (atom [])
        collect (fn [type {:keys [line column]} details]
                  (when-let [message (and (analyzer/*cljs-warnings* type) (analyzer/error-message type details))]
                    (swap! warnings conj {:message message :line line :column column})))
        environment (assoc (analyzer/empty-env) :context :expr :def-emits-var true :repl-env repl-env)]
    (binding [analyzer/*cljs-warning-handlers* [collect]]
      (assoc (emit (analyzer/analyze environment form nil options)) :warnings (distinct @warnings)))))

(defn- describe-error [failure]
  (let [data (keep ex-data (chain failure))
        place (last (filter #(or (:clojure.error/line %) (:line %)) data))]
    {:message (root-message failure)
     :line (or (:clojure.error/line place) (:line place))
     :column (or (:clojure.error/column place) (:column place) (:col place))
     :unreadable (boolean (some #(= :reader-exception (:type %)) data))}))

(defn compile-forms
  "Gives EDN: the :scripts of the forms up to the first that fails, and that one's :error."
  [state {:keys [code namespace file]}]
  (let [scripts (atom [])
        file (or file "<cljs repl>")
        ;; The reader takes conditionals only from a file of that type.
        read-as (if (and (str/includes? code "#?") (not (str/ends-with? file ".cljc"))) "repl.cljc" file)
        error (binding [analyzer/*cljs-ns* (symbol namespace)
                        analyzer/*cljs-file* file
                        analyzer/*cljs-warnings* (:warnings state)
                        analyzer/*analyze-deps* false
                        analyzer/*unchecked-if* false
                        analyzer/*unchecked-arrays* false]
                (try (doseq [form (analyzer/forms-seq* (StringReader. code) read-as)]
                       (swap! scripts conj (compile-form state form)))
                     (catch Throwable failure (describe-error failure))))]
    (binding [*print-length* nil, *print-level* nil]
      (pr-str {:scripts @scripts :error error}))))

(defn run-script
  "Runs JavaScript in the runtime, and gives its value as text."
  [{:keys [repl-env]} js]
  (let [{:keys [status value]} (repl/-evaluate repl-env "<cljs repl>" 1 js)]
    (if (= :success status) value (throw (ex-info (str value) {})))))
