(ns sodalite.runtime.testing
  "Runs clojure.test tests with their fixtures, and reports them as data."
  (:require [clojure.string :as str]
            [clojure.test :as test]
            [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.jobs :as jobs]
            [sodalite.runtime.names :as names]
            [sodalite.runtime.sources :as sources]
            [sodalite.runtime.test-reports :as reports]))

(set! *warn-on-reflection* true)

(defn- tests-in [namespace]
  (->> (vals (ns-interns namespace))
       (filter (comp :test meta))
       (sort-by (juxt #(:line (meta %) 0) str))))

(defn defined-at
  "The names of the tests that a file defines between two lines, whatever macro did it."
  [_client {:keys [namespace file from to]}]
  (for [v (some-> (find-ns (symbol namespace)) tests-in)
        :let [{:keys [line]} (meta v)]
        :when (and line (<= from line to) (sources/defined-in? v file))]
    (symbol v)))

(defn- interrupt-check
  "Makes a check that throws after an interrupt. clojure.test itself would count the interrupt as an
  error and continue."
  [client]
  (let [thread (Thread/currentThread)
        [id job] (first (filter #(identical? thread (:thread (val %))) @(:jobs client)))]
    #(when (jobs/cancelled? client id)
       ;; The interrupt has been noted, and must not also break the fixtures' clean-up.
       (reset! (:stopping? job) false)
       (Thread/interrupted)
       (throw (InterruptedException. "Interrupted from the editor")))))

(defn- guarded
  "Calls `work`. An exception is recorded as one error, and the run continues."
  [{:keys [check] :as run} where work]
  (try
    (work)
    (catch Throwable failure
      (check)
      (reports/record-exception! run failure where))))

(defn- run-with-fixtures [{:keys [state check] :as run} namespace tests]
  (let [fixture #(test/join-fixtures (% (meta namespace)))]
    ((fixture ::test/once-fixtures)
     (fn []
       (doseq [v tests]
         (check)
         ;; An :each fixture asserts outside the test, but for it.
         (swap! state assoc :current [v])
         (guarded run {:namespace namespace :test v :affected [v]}
                  #((fixture ::test/each-fixtures) (fn [] (test/test-var v))))
         (reports/settle! run namespace)
         (swap! state dissoc :current))))))

(defn- run-namespace [run namespace tests whole?]
  (reports/reporting run namespace
    (fn []
      (guarded run {:namespace namespace :affected tests}
               (fn []
                 (test/do-report {:type :begin-test-ns :ns namespace})
                 (if-let [hook (and whole? (names/var-in (str namespace) "test-ns-hook"))]
                   (hook)
                   (run-with-fixtures run namespace tests))
                 (test/do-report {:type :end-test-ns :ns namespace})))
      (reports/settle! run namespace))))

(defn- load-missing! [run namespace-names]
  (doseq [namespace-name (map symbol namespace-names)
          :when (and (not (find-ns namespace-name)) (classpath/resource-of namespace-name))]
    (guarded run {:namespace namespace-name}
             #(try (require namespace-name)
                   (catch Throwable failure
                     ;; A half-loaded namespace would count as loaded in the next run.
                     (remove-ns namespace-name)
                     (dosync (alter @#'clojure.core/*loaded-libs* disj namespace-name))
                     (throw failure))))))

(defn- selected-tests [run {:keys [type names]}]
  (case type
    "all" (do (load-missing! run (filter #(str/ends-with? % "-test") (classpath/project-namespace-names)))
              (mapcat (comp tests-in first) (classpath/project-namespaces)))
    "namespaces" (do (load-missing! run names)
                     (mapcat tests-in (keep (comp find-ns symbol) (distinct names))))
    "tests" (let [wanted (map names/split (distinct names))]
              (load-missing! run (distinct (map first wanted)))
              (filter (comp :test meta) (map #(apply names/var-in %) wanted)))))

(defn- wanted?
  "A test has its namespace's metadata too, unless its own says otherwise."
  [{:keys [include exclude]} v]
  (let [metadata (merge (meta (:ns (meta v))) (meta v))
        has? #(get metadata (keyword %))]
    (and (or (empty? include) (some has? include)) (not-any? has? exclude))))

(defn run
  "Pushes :test-progress before each test. An interrupted run gives what it has so far."
  [client {:keys [id type selectors] :as selection}]
  (let [{:keys [state check] :as run} (reports/open client id (interrupt-check client))
        outcome #(merge (reports/totals run) (select-keys @state [:problems :failed :leftOut]))]
    (try
      (let [{tests true left-out false} (group-by #(boolean (wanted? selectors %)) (selected-tests run selection))
            partly (set (map (comp :ns meta) left-out))]
        (swap! state assoc :total (count tests) :leftOut (count left-out))
        (doseq [[namespace own] (sort-by (comp str key) (group-by (comp :ns meta) tests))]
          (run-namespace run namespace own (not (or (= type "tests") (partly namespace)))))
        (check)
        (outcome))
      (catch InterruptedException _
        (assoc (outcome) :interrupted true)))))
