(ns sodalite.runtime.testing
  "Runs clojure.test tests with their fixtures, and reports them as data."
  (:require [clojure.string :as str]
            [clojure.test :as test]
            [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.jobs :as jobs]
            [sodalite.runtime.names :as names]
            [sodalite.runtime.test-problems :as problems]))

(set! *warn-on-reflection* true)

(def ^:private max-problems 100)

(defn- tests-in [namespace]
  (->> (vals (ns-interns namespace))
       (filter (comp :test meta))
       (sort-by (juxt #(:line (meta %) 0) str))))

(def ^:private fixture-keys [:clojure.test/each-fixtures :clojure.test/once-fixtures])

(defn note-tests
  "Marks a namespace's tests and fixtures before a reload. Redefining one removes its mark."
  [_client {:keys [namespace]}]
  (when-let [found (find-ns (symbol namespace))]
    (alter-meta! found #(assoc % ::noted (select-keys % fixture-keys))))
  (doseq [v (some-> (find-ns (symbol namespace)) tests-in)]
    (alter-meta! v assoc ::noted true)))

(defn drop-noted
  "Removes the tests that are still marked after a reload, as they were deleted or renamed."
  [_client {:keys [namespace loaded]}]
  (let [tests (some-> (find-ns (symbol namespace)) tests-in)
        file-name #(some->> (:file (meta %)) str (re-find #"[^/\\]*$"))
        ;; With several files, there is no telling which one was loaded.
        drop? (and loaded (not (next (set (map file-name tests)))))]
    (doseq [v tests :when (::noted (meta v))]
      (alter-meta! v dissoc ::noted (when drop? :test)))
    (when-let [found (find-ns (symbol namespace))]
      (doseq [[k fixtures] (::noted (meta found))
              :when (and drop? (identical? fixtures (k (meta found))))]
        (alter-meta! found dissoc k))
      (alter-meta! found dissoc ::noted))))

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

(defn- record-problem! [{:keys [client state]} report where]
  (let [{:keys [failures errors]}
        (swap! state #(-> (update % (if (= :fail (:type report)) :failures :errors) inc)
                          (update :failed into (map symbol (:affected where)))))]
    (when (<= (+ (long failures) (long errors)) (long max-problems))
      (let [problem (problems/describe client report where)]
        (swap! state update :problems conj problem)))))

(defn- reporter [{:keys [client state check id] :as run} namespace]
  (fn [{:keys [type] :as report}]
    (case type
      :pass (swap! state update :passes inc)
      (:fail :error) (let [running (or (seq test/*testing-vars*) (:current @state))]
                       (check)
                       (record-problem! run report {:namespace (or (:ns (meta (first running))) namespace)
                                                    :test (first running)
                                                    :affected (take-last 1 running)
                                                    :contexts (reverse test/*testing-contexts*)}))
      :begin-test-var (do (check)
                          (client/emit! client :test-progress
                                        (-> (select-keys @state [:tests :passes :failures :errors :total])
                                            (assoc :id id :running (symbol (:var report)))))
                          (swap! state update :tests inc))
      nil)))

(defn- guarded
  "Calls `work`. An exception is recorded as one error, and the run continues."
  [{:keys [check] :as run} where work]
  (try
    (work)
    (catch Throwable failure
      (check)
      (record-problem! run {:type :error :actual failure} where))))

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
         (swap! state dissoc :current))))))

(defn- run-namespace [run namespace tests whole?]
  (binding [test/report (reporter run namespace)
            test/*report-counters* (ref test/*initial-report-counters*)
            test/*testing-vars* ()
            test/*testing-contexts* ()]
    (guarded run {:namespace namespace :affected tests}
             #(if-let [hook (and whole? (names/var-in (str namespace) "test-ns-hook"))]
                (hook)
                (run-with-fixtures run namespace tests)))))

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

(defn run
  "Pushes :test-progress before each test. An interrupted run gives what it has so far."
  [client {:keys [id type] :as selection}]
  (let [state (atom {:tests 0 :passes 0 :failures 0 :errors 0 :problems [] :failed (sorted-set)})
        check (interrupt-check client)
        run {:client client :id id :state state :check check}
        outcome #(dissoc @state :current :total)]
    (try
      (let [tests (vec (selected-tests run selection))]
        (swap! state assoc :total (count tests))
        (doseq [[namespace own] (sort-by (comp str key) (group-by (comp :ns meta) tests))]
          (run-namespace run namespace own (not= type "tests")))
        (check)
        (outcome))
      (catch InterruptedException _
        (assoc (outcome) :interrupted true)))))
