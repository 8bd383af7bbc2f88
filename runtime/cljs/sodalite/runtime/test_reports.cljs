(ns sodalite.runtime.test-reports
  "Gathers what cljs.test reports during a run. A run has a reporter of its own, which passes every
  type but :fail and :error to the default one. So a library's types count as they would without us."
  (:require [cljs.test :as test]
            [clojure.string :as str]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.diff :as diff]
            [sodalite.runtime.failures :as failures]
            [sodalite.runtime.host :as host]
            [sodalite.runtime.test-vars :as test-vars]
            [sodalite.runtime.values :as values]))

(def ^:private max-problems 100)
(def ^:private max-text 1000)
(def ^:private max-printed 10000)

(def ^:private unreported {:type :error ::fault "A failure was counted without being reported."})

(defn- brief [value]
  (let [[text cut?] (host/printed value 0 max-text)]
    (cond-> text cut? (str "..."))))

(defn- values-in
  "A library's own type of report gives :actual its own meaning, and has printed what matters."
  [client {:keys [type actual] :as report}]
  (if-let [[expected actual] (when (= type :fail) (diff/compared actual))]
    (merge {:expected (values/hold client expected) :actual (values/hold client actual)}
           (when (diff/worthwhile? expected actual) (diff/describe expected actual)))
    (cond (or (= type :error) (instance? js/Error actual)) {:failure (failures/describe client actual)}
          (and (contains? report :actual) (not (::printed report))) {:actual (values/hold client actual)})))

(defn- describe [client {:keys [type expected message file line] :as report} v namespace-name]
  (let [uncaught? (and (= type :error) (nil? expected))
        contexts (reverse (:testing-contexts (test/get-current-env)))]
    (merge {:name (if v (test-vars/full-name v) namespace-name)
            :test (select-keys (meta v) [:file :line])
            ;; nbb names the file that is being loaded now, and an error names its JavaScript.
            :at (when (and (pos-int? line) (not uncaught?) (not (re-find #"\.[cm]?js\b" (str file))))
                  {:file #?(:org.babashka/nbb nil :default file) :line line})
            :contexts (mapv #(if (string? %) (host/clip % max-text) (brief %))
                            (remove nil? (concat contexts (when-not uncaught? [message]))))
            :assertion (when (and (contains? report :expected) (not uncaught?)) (brief expected))
            :printed (some-> (::printed report) (host/clip max-printed))}
           (if-let [fault (::fault report)]
             {:fault fault}
             ;; A lazy value may throw only now.
             (try (values-in client report)
                  (catch :default failure {:failure (failures/describe client failure)}))))))

(defn- counts [{:keys [state]}]
  (let [{:keys [test pass fail error]} (:report-counters (:env @state))]
    {:tests test :passes pass :failures fail :errors error}))

(defn- own-env? [run]
  (= (:reporter run) (:reporter (test/get-current-env))))

(defn- note-counts!
  "Records `report` as a problem if cljs.test has counted one since the last report, and then
  gives its kind."
  [{:keys [client state] :as run} report]
  (when (own-env? run)
    (let [env (test/get-current-env)
          {:keys [fail error]} (:report-counters env)
          {:keys [recorded problems current affected namespace]} @state
          running (seq (:testing-vars env))
          kind (cond (> fail (:fail recorded)) :failure (> error (:error recorded)) :error)]
      (swap! state assoc :env env :recorded {:fail fail :error error})
      (when kind
        (swap! state update :failed into (map test-vars/full-name (if running [(last running)] affected)))
        (when (< (count problems) max-problems)
          (swap! state update :problems conj
                 (assoc (describe client report (or (first running) current) namespace) :kind kind))))
      kind)))

(defn- pass-on
  "Gives a report to the default reporter. What that prints belongs to the problem, if there is one."
  [run report]
  (when-let [method (get (methods test/report) [:cljs.test/default (:type report)])]
    (let [printed (with-out-str (method report))]
      (when-not (or (note-counts! run (assoc report ::printed (not-empty (str/trim printed))))
                    (empty? printed))
        (print printed)))))

(defn- receive [{:keys [client id] :as run} {:keys [type] :as report}]
  (note-counts! run unreported)
  (if (contains? #{:fail :error} type)
    (do (test/inc-report-counter! type)
        (note-counts! run report))
    (pass-on run report))
  (when (= type :begin-test-var)
    (client/emit! client :test-progress
                  (-> (update (counts run) :tests dec)
                      (assoc :id id :running (test-vars/full-name (:var report)))))))

(defn start!
  "Makes a run, and its reporter cljs.test's current one."
  [client id namespace-name]
  (let [reporter (keyword "sodalite" (str (gensym "reporter")))
        types (into #{:fail :error :begin-test-var :end-test-var}
                    (for [key (keys (methods test/report))
                          :when (and (vector? key) (= :cljs.test/default (first key)))]
                      (second key)))
        state (atom {:env (test/empty-env reporter) :namespace namespace-name :problems [] :failed #{}
                     :recorded {:fail 0 :error 0}})
        run {:client client :id id :reporter reporter :types types :state state}]
    (doseq [type types]
      (defmethod test/report [reporter type] [report] (receive run report)))
    (test/set-env! (:env @state))
    run))

(defn resume!
  "Restores the run's environment, which a test that calls `run-tests` clears."
  [run]
  (when-not (own-env? run) (test/set-env! (:env @(:state run)))))

(defn error!
  "Counts an error outside any assertion."
  [run error]
  (resume! run)
  (receive run {:type :error :actual error}))

(defn fault!
  "Counts an error that has only a message."
  [run message]
  (resume! run)
  (receive run {:type :error ::fault message}))

(defn finish!
  "Removes the run's reporter, and gives its report."
  [{:keys [reporter types state] :as run}]
  (note-counts! run unreported)
  (when (own-env? run) (test/clear-env!))
  (doseq [type types]
    (remove-method test/report [reporter type]))
  (assoc (counts run) :problems (:problems @state) :failed (vec (sort (:failed @state)))))
