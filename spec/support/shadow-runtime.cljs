;; A stand-in for the code that shadow-cljs puts in a JavaScript runtime. nbb really evaluates.
;; shadow-relay.ts starts it, and passes it the relay's messages as JSON.
(ns shadow.cljs.devtools.client.shared)

(def runtime-ref (atom nil))

(ns shadow.remote.runtime.api)

(defn relay-msg [_ message]
  (js/process.send (clj->js message :keyword-fn #(subs (str %) 1))))

(defn add-extension [& _])
(defn del-extension [& _])

(ns shadow.remote.runtime.eval-support
  (:require ["module" :refer [createRequire]]
            [nbb.core :as nbb]
            [sci.core :as sci]))

(def objects (atom {}))

(defn register [obj]
  (let [oid (str (random-uuid))]
    (swap! objects assoc oid {:obj obj})
    oid))

(defn get-ref [oid]
  (get @objects oid))

(defn send! [message]
  (js/process.send (clj->js message)))

(defn remember! [target value]
  (alter-var-root target (constantly value)))

(defn failure
  "What the ClojureScript compiler would have found is what the interpreter finds in analysis."
  [error {:keys [code repl]}]
  (let [{:keys [type phase line column]} (ex-data error)
        thrown (if (= :sci/error type) (or (ex-cause error) error) error)]
    (cond
      (re-find #"^Unable to resolve symbol" (str (ex-message error)))
      {:op :eval-compile-warnings
       :warnings [{:msg (str "Use of undeclared Var " (re-find #"\S+$" (ex-message error)))
                   :line line
                   :column column}]}

      phase
      {:op :eval-compile-error
       :report (str "------ REPL Error while processing ---------\n" code "\n"
                    (ex-message error) " at line " line "\n")}

      :else
      (do (when repl (remember! #'*e thrown))
          {:op :eval-runtime-error :ex-oid (register thrown)}))))

(defn interpret [code ns]
  (binding [*ns* (find-ns (symbol ns))]
    (let [context (nbb/get-sci-ctx)]
      (sci/eval-form context (sci/parse-next context (sci/reader code) {:features #{:org.babashka/nbb :cljs}})))))

(defn load-code
  "Gives a promise of a vector with the value. A value that is itself a promise is not waited for."
  [code ns]
  (if (re-find #"^\s*\((ns|require|nbb.core/await) " code)
    (.then (nbb/load-string (str "(ns " ns ") " code)) vector)
    (.then (js/Promise.resolve) #(vector (interpret code ns)))))

(defn evaluate-js [{:keys [code]}]
  (try {:op :eval-result-ref
        :ref-oid (register ((js/Function. "require" "interpret" (str "return " code))
                            (createRequire js/process.execPath) interpret))}
       (catch :default error {:op :eval-error :e (ex-message error)})))

(defn evaluate [{:keys [code ns repl] :as input} reply]
  (cond
    (not (find-ns (symbol ns)))
    (reply {:op :eval-compile-error :report (str "no source by provide: " ns)})

    :else
    (-> (load-code code ns)
        (.then (fn [[value]]
                 (let [entered (second (re-find #"^\s*\(ns ([^\s)]+)" code))]
                   (when (and repl (not entered))
                     (remember! #'*3 *2)
                     (remember! #'*2 *1)
                     (remember! #'*1 value))
                   {:op :eval-result-ref
                    :ref-oid (register (when-not entered value))
                    :eval-ns (or entered ns)}))
               #(failure % input))
        (.then reply))))

(defn print-object [{:keys [op oid limit old] :or {limit 1048576}}]
  (if-let [{:keys [obj]} (get-ref oid)]
    (try
      (let [text (binding [*print-length* limit] (pr-str obj))
            cut? (>= (count text) limit)
            shown (subs text 0 (min limit (count text)))]
        {:op :obj-result
         :result (case op
                   "obj-edn" text
                   ("obj-str" "obj-ex-str") (str obj)
                   "obj-edn-limit" (if old [cut? shown] (str (if cut? "1," "0,") shown)))})
      (catch :default error
        {:op :obj-request-failed :ex-oid (register error)}))
    {:op :obj-not-found}))

(create-ns 'cljs.user)
(remember! #'*print-newline* true)
(remember! #'*print-fn* #(send! {:op :runtime-print :stream :stdout :text %}))
(remember! #'*print-err-fn* #(send! {:op :runtime-print :stream :stderr :text %}))
(add-tap #(send! {:op :tap :oid (register %)}))

(js/process.on "disconnect" js/process.exit)
(js/process.on "message"
               (fn [data]
                 (let [{:keys [op input from call-id] :as message} (js->clj data :keywordize-keys true)
                       reply #(send! (assoc % :to from :call-id call-id))]
                   (case op
                     "cljs-eval" (evaluate input reply)
                     "js-eval" (reply (evaluate-js message))
                     (reply (print-object message))))))
(send! {:op :ready})
