(ns sodalite.runtime.testing
  "Runs one namespace's cljs.test tests with their fixtures. cljs.test's own runner would end at the
  first fixture that throws, and wait for ever for a test that never calls `done`."
  (:require [cljs.test :as test]
            [sodalite.runtime.test-reports :as reports]
            [sodalite.runtime.test-vars :as test-vars]))

(def ^:private default-timeout-ms 10000)

(def ^:private busy-ms
  "How long tests may run before the runtime gets to send their progress and hear of an interrupt."
  100)

(def ^:private fixture-names ["cljs-test-once-fixtures" "cljs-test-each-fixtures"])

(def ^:private noted (atom {}))

(def ^:private dropped
  "The test functions and fixtures that their files no longer have."
  (js/WeakSet.))

(def ^:private latest-run (atom nil))

(defn- definitions [namespace]
  (concat (map (comp :test meta) (test-vars/tests-in namespace))
          (keep #(test-vars/value-in namespace %) fixture-names)))

(defn note-tests
  "Notes a namespace's tests and fixtures before a reload, which replaces those that are left."
  [_client {:keys [namespace]}]
  (swap! noted assoc namespace (vec (definitions namespace)))
  nil)

(defn drop-noted [_client {:keys [namespace loaded]}]
  (doseq [definition (when loaded (get @noted namespace))
          :when (not= [] definition)]
    (.add dropped definition))
  (swap! noted dissoc namespace)
  nil)

(defn- selected [{:keys [namespace names]}]
  (cond->> (remove #(.has dropped (:test (meta %))) (test-vars/tests-in namespace))
    names (filter (comp (set names) test-vars/full-name))))

(defn namespaces
  "The loaded namespaces that have tests, where the runtime knows them."
  [_client _args]
  (vec (sort (filter #(seq (selected {:namespace %})) (test-vars/namespace-names)))))

(defn defined-at
  "The names of a namespace's tests that start between two lines, whatever macro defined them."
  [_client {:keys [namespace from to]}]
  (vec (for [v (selected {:namespace namespace}) :when (<= from (or (:line (meta v)) 0) to)]
         (test-vars/full-name v))))

(defn count-tests
  "How many tests a selection has, or nil if its namespace is not loaded."
  [_client {:keys [namespace] :as selection}]
  (when (test-vars/loaded? namespace) (count (selected selection))))

(defn- stopped? [run]
  (:stopped? @(:state run)))

(defn- timeout-of [tests]
  (apply max (map #(let [ms (:sodalite/timeout (meta %))] (if (number? ms) ms default-timeout-ms)) tests)))

(defn- attempt
  "Calls a test or a fixture, and waits if it is asynchronous. Gives a promise of whether it ended
  well."
  [{:keys [state] :as run} what step]
  (js/Promise.
   (fn [resolve]
     (let [ended? (volatile! false)
           timer (volatile! nil)
           end (fn [well?] (vreset! ended? true) (js/clearTimeout @timer) (resolve well?))
           ms (timeout-of (:affected @state))]
       (when-not (stopped? run) (reports/resume! run))
       (try (test/run-block [step #(do (end true) nil)])
            (catch :default error (reports/error! run error) (end false)))
       (when-not @ended?
         (swap! state assoc :give-up #(end false))
         (vreset! timer (js/setTimeout
                         #(do (reports/fault! run (str "The asynchronous " what " did not call done within "
                                                       (/ ms 1000) " s. If it needs longer, give the test"
                                                       " the metadata {:sodalite/timeout milliseconds}."))
                              (end false))
                         ms)))))))

(defn- in-turn
  "Calls each function when the promise of the one before it has resolved, until one gives false."
  [steps]
  (reduce (fn [earlier step] (.then earlier #(if (false? %) false (step))))
          (js/Promise.resolve true)
          steps))

(defn- always [step]
  #(.then (js/Promise.resolve (step)) (constantly true)))

(defn- with-fixtures
  "Runs `work` unless a :before fails. Every :after runs."
  [run fixtures work]
  (let [step (fn [fixture] #(attempt run "fixture" fixture))]
    (in-turn (cons (always #(in-turn (conj (mapv step (keep :before fixtures)) work)))
                   (map (comp always step) (reverse (keep :after fixtures)))))))

(defn- run-test
  "As `cljs.test/test-var-block`, which nbb does not have."
  [run v]
  (when-not (stopped? run)
    (reports/resume! run)
    (test/update-current-env! [:testing-vars] conj v)
    (test/update-current-env! [:report-counters :test] inc)
    (test/do-report {:type :begin-test-var :var v})
    (.then (attempt run "test" (:test (meta v)))
           #(when-not (stopped? run)
              (reports/resume! run)
              (test/do-report {:type :end-test-var :var v})
              (test/update-current-env! [:testing-vars] rest)
              nil))))

(defn- pause [{:keys [state]}]
  (when (> (- (js/Date.now) (:resumed @state 0)) busy-ms)
    (js/Promise. (fn [resolve] (js/setTimeout #(do (swap! state assoc :resumed (js/Date.now)) (resolve nil)) 0)))))

(defn- run-each [{:keys [state] :as run} fixtures tests]
  (in-turn (for [v tests
                 step [#(pause run)
                       #(when-not (stopped? run)
                          ;; An :each fixture asserts outside the test, but for it.
                          (swap! state assoc :current v :affected [v])
                          (with-fixtures run fixtures (fn [] (run-test run v))))
                       #(swap! state assoc :current nil :affected tests)]]
             step)))

(defn- run-tests [run namespace tests]
  (let [[once each] (map #(let [found (test-vars/value-in namespace %)] (when-not (.has dropped found) found))
                         fixture-names)]
    (if (every? map? (concat once each))
      (with-fixtures run once #(run-each run each tests))
      ;; Fixtures that are functions call the tests themselves, so nothing can be asynchronous.
      (attempt run "test" (fn []
                            (test/update-current-env! [:once-fixtures] assoc (symbol namespace) once)
                            (test/update-current-env! [:each-fixtures] assoc (symbol namespace) each)
                            (test/run-block (test/test-vars-block tests)))))))

(defn stop
  "Ends the run with an id after its :after fixtures. Gives what it has so far."
  [_client {:keys [id]}]
  (when-let [{:keys [state report] :as run} @latest-run]
    (when (= id (:id run))
      (swap! state assoc :stopped? true)
      (when-let [give-up (:give-up @state)] (give-up))
      report)))

(defn run
  "Pushes :test-progress before each test, and gives a promise of the report. Without `names` it
  runs the whole namespace."
  [client {:keys [id namespace names] :as selection}]
  (stop client {:id (:id @latest-run)})
  (let [tests (vec (selected selection))
        hook (when-not names (test-vars/value-in namespace "test-ns-hook"))
        run (reports/start! client id namespace)
        _ (swap! (:state run) assoc :affected tests :resumed (js/Date.now))
        report (-> (in-turn [#(cond (empty? tests) nil
                                    hook (attempt run "test" hook)
                                    :else (run-tests run namespace tests))])
                   (.catch #(reports/error! run %))
                   (.then #(reports/finish! run)))]
    (reset! latest-run (assoc run :report report))
    report))
