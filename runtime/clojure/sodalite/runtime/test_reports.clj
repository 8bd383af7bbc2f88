(ns sodalite.runtime.test-reports
  "Stands in for clojure.test/report during a run. The counting is left to clojure.test's counters and
  to the report methods that libraries add. What those methods print is kept for the failure."
  (:require [clojure.string :as str]
            [clojure.test :as test]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.printing :as printing]
            [sodalite.runtime.test-problems :as problems])
  (:import [clojure.lang MultiFn]
           [java.io Writer]))

(set! *warn-on-reflection* true)

(def ^:private max-problems 100)
(def ^:private max-printed "What is shown with one problem." 10000)
(def ^:private endless "A report method that prints this much is stopped." 1000000)

(defn open
  "The state of a run. `check` throws if it has been interrupted."
  [client id check]
  (let [printed (StringBuffer.)
        keep! (fn [^String text] (when (< (.length printed) (long endless)) (.append printed text)) nil)]
    {:client client :id id :check check :printed printed
     :out (printing/writer keep!)
     :counters (ref test/*initial-report-counters*)
     ;; :noted is how many of the counters' failures and errors have been given a problem.
     :state (atom {:problems [] :failed (sorted-set) :noted {:fail 0 :error 0}})}))

(defn totals [{:keys [counters]}]
  (let [{:keys [test pass fail error]} @counters]
    {:tests test :passes pass :failures fail :errors error}))

(defn- take-printed! [{:keys [^StringBuffer printed]}]
  (locking printed
    (let [text (str printed)]
      (.setLength printed 0)
      text)))

(defn- for-problem [& texts]
  (let [text (-> (str/join "\n" (remove nil? texts)) problems/without-colours str/trim)]
    (not-empty (printing/clip text max-printed))))

(defn- newly-counted!
  "The kind, :fail or :error, that the counters have gained since this was last asked, or nil."
  [{:keys [counters state]}]
  (let [[{before :noted} {after :noted}] (swap-vals! state assoc :noted (select-keys @counters [:fail :error]))]
    (first (filter #(> (long (after % 0)) (long (before % 0))) [:error :fail]))))

(defn- record! [{:keys [client state] :as run} kind report where]
  (let [text (take-printed! run)]
    (swap! state #(-> % (update :failed into (map symbol (:affected where))) (assoc :last-problem nil)))
    (when (< (count (:problems @state)) (long max-problems))
      (let [problem (problems/describe client kind report (for-problem text) where)]
        (swap! state #(-> % (assoc :last-problem (count (:problems %))) (update :problems conj problem)))))))

(defn record-exception!
  "Counts an exception from a fixture or a load, which would have ended clojure.test's own run."
  [{:keys [counters] :as run} failure where]
  (locking run
    (dosync (commute counters update :error inc))
    (newly-counted! run))
  (record! run :error {:type :error :actual failure} where))

(defn- current-place [{:keys [state]} namespace]
  (let [running (or (seq test/*testing-vars*) (:current @state))]
    {:namespace (or (:ns (meta (first running))) namespace)
     :test (first running)
     :affected (take-last 1 running)
     :contexts (reverse test/*testing-contexts*)}))

(defn settle!
  "Ends a test or a namespace. Failures that were counted without a report get a problem, and text
  that no problem has taken goes to the test's last one, or else to the console."
  [{:keys [state] :as run} namespace]
  (when-let [kind (locking run (newly-counted! run))]
    (record! run kind {} (current-place run namespace)))
  (let [text (take-printed! run)
        [{:keys [last-problem]}] (swap-vals! state dissoc :last-problem)]
    (when (seq text)
      (if last-problem
        (swap! state update-in [:problems last-problem :printed] for-problem text)
        (do (print text) (flush))))))

(defn- standard?
  "True when clojure.test's own method would take this type of report."
  [original type]
  (and (instance? MultiFn original)
       (some-> (get-method original type) class .getName (str/starts-with? "clojure.test$"))))

(defn- pass-on
  "Calls the real report function, and keeps what it prints."
  [{:keys [^Writer out]} original report]
  (let [[text] (printing/capture 0 endless #(binding [*out* %, test/*test-out* %] (original report)))]
    (.write out ^String text)))

(defn- count-report [{:keys [out] :as run} original {:keys [type] :as report}]
  (cond
    ;; A test that collects the output wants the real thing.
    (not (identical? out test/*test-out*)) (original report)
    (not (standard? original type)) (pass-on run original report)
    (#{:pass :fail :error} type) (test/inc-report-counter type)
    (not (#{:begin-test-ns :begin-test-var :end-test-var} type)) (pass-on run original report)))

(defn- receive [{:keys [client id state check] :as run} namespace original {:keys [type] :as report}]
  (when (#{:fail :error :begin-test-var} type) (check))
  (when (and (= type :begin-test-var) (var? (:var report)))
    (client/emit! client :test-progress
                  (assoc (totals run) :total (:total @state) :id id :running (symbol (:var report)))))
  (let [unreported (volatile! nil)
        kind (volatile! nil)]
    (try
      ;; One at a time, so that a count is put down to the report that made it.
      (locking run
        (vreset! unreported (newly-counted! run))
        (try (count-report run original report)
             (finally (vreset! kind (newly-counted! run)))))
      (finally
        (when (and @unreported (not @kind)) (record! run @unreported {} (current-place run namespace)))
        (when @kind (record! run @kind report (current-place run namespace))))))
  (when (= type :end-test-var) (settle! run namespace)))

(defn- like-multimethod
  "`report` as a multimethod that shares the methods of `original`, since tests may add or get one."
  [^MultiFn original report]
  (proxy [MultiFn] ["report" :type :default #'clojure.core/global-hierarchy]
    (invoke [event] (report event))
    (addMethod [value method] (.addMethod original value method))
    (removeMethod [value] (.removeMethod original value))
    (getMethod [value] (.getMethod original value))
    (getMethodTable [] (.getMethodTable original))))

(defn reporting
  "Calls `work` with clojure.test reporting to the run."
  [{:keys [counters out] :as run} namespace work]
  (let [root #(.getRawRoot #'test/report)
        original (root)
        ;; A test of an assertion has counters or a report function of its own, and is left to them.
        report #(if (and (identical? counters test/*report-counters*) (identical? original (root)))
                  (receive run namespace original %)
                  ((root) %))]
    (binding [test/report (if (instance? MultiFn original) (like-multimethod original report) report)
              test/*report-counters* counters
              test/*test-out* out
              test/*testing-vars* ()
              test/*testing-contexts* ()]
      (work))))
