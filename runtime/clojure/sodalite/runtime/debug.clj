(ns sodalite.runtime.debug
  "Records one evaluation, or one test, with the project's functions that it reaches."
  (:require [sodalite.runtime.causes :as causes]
            [sodalite.runtime.debug-definitions :as definitions]
            [sodalite.runtime.debug-index :as index :refer [at]]
            [sodalite.runtime.debug-probes :as probes]
            [sodalite.runtime.debug-source :as source]
            [sodalite.runtime.debug-state :as state]
            [sodalite.runtime.debug-steps :as steps]
            [sodalite.runtime.debug-track :as track]
            [sodalite.runtime.history :as history]))

(set! *warn-on-reflection* true)

(defn prepare
  "Makes ready for an evaluation whose scope is `debug:` and the id. With `test`, it runs that test."
  [client {:keys [id test]}]
  (let [recording (track/recording)
        baseline (state/memory-in-use)
        held (atom [])]
    (state/keep! client id {:kind :run :recording recording :test test :held held
                            :forms (atom -1) :failure (atom nil) :failed-at (atom nil)
                            :tick #(state/look-after! recording baseline (state/memory-in-use))
                            :dispose (fn []
                                       (track/end! recording :ended)
                                       (run! #(probes/release! % id) (first (reset-vals! held []))))})
    nil))

(defn- acquire! [{:keys [id held]} places]
  (swap! held into (mapv #(probes/acquire! % id) places)))

(defn- recording-around
  "Printing is recorded too, since that is when a lazy result is computed."
  [{:keys [id recording held failure] :as run} work]
  (try
    (acquire! run (probes/project-places))
    (binding [track/*recording* recording] (work))
    (catch Throwable thrown
      (reset! failure thrown)
      (throw thrown))
    (finally (run! #(probes/release! % id) (first (reset-vals! held []))))))

(defn- run-test
  "Runs a test with its fixtures, and notes where it first went wrong."
  [{:keys [failure failed-at] :as run} v]
  (acquire! run (remove probes/obstacle [[:test v]]))
  (let [counts (atom {:pass 0 :fail 0 :error 0})
        report (fn [{:keys [type actual]}]
                 (when (contains? @counts type) (swap! counts update type inc))
                 (when-not (or @failure @failed-at)
                   (case type
                     :error (reset! failure (when (instance? Throwable actual) actual))
                     :fail (reset! failed-at (track/latest (track/enter)))
                     nil)))]
    (with-bindings {(find-var 'clojure.test/report) report}
      ((find-var 'clojure.test/test-vars) [v]))
    @counts))

(defn- evaluate-recorded
  "A form that defines something is evaluated as it is, so that no recording code stays behind."
  [{:keys [recording] :as run} source form]
  (let [head (str (history/head form))]
    (cond (= head "do") (reduce #(evaluate-recorded run source %2) nil (rest form))
          (re-matches #"def(?!once$).+|ns|in-ns|extend-(type|protocol)" head)
          (let [value (eval form)]
            (if (and (= head "deftest") (var? value) (:test (meta value))) (run-test run value) value))
          :else (let [{:keys [function problem]} (definitions/recording-thunk source form)]
                  (when problem (track/note-skipped! recording "the evaluated form" problem))
                  (if function (function) (eval form))))))

(defn- evaluate [{:keys [recording test forms] :as run} {:keys [code] :as request} form]
  (if test
    (let [v (when (find-ns (symbol (namespace (symbol test)))) (find-var (symbol test)))]
      (when-not (:test (meta v)) (throw (ex-info (str "The test " test " is no longer loaded.") {})))
      (run-test run v))
    (if-let [source (try (source/read-nth (assoc request :text code) (swap! forms inc))
                         (catch Exception _ nil))]
      (evaluate-recorded run source (:form source))
      (do (track/note-skipped! recording "the evaluated form" "reading it runs code")
          (eval form)))))

(defn scope [{:keys [request]} id]
  (when-let [run (state/item id)]
    {:around #(recording-around run %)
     :evaluate #(evaluate run request %)}))

(defn- stop-that-threw
  "Where an exception's innermost recorded cause was first seen."
  [index failure]
  (let [thrown (filterv #(== track/thrown-event (index/kind-at index (at index stops %)))
                        (range (index/stop-count index)))]
    (some (fn [cause] (first (filter #(identical? cause (index/value-at index (at index stops %))) thrown)))
          (reverse (causes/chain failure)))))

(defn open
  "Ends the recording of an evaluation, and opens it as the view of that id."
  [client {:keys [id view]}]
  (let [{:keys [recording failure failed-at]} (state/required id)
        first-stop (fn [index]
                     (or (some->> @failure (stop-that-threw index))
                         (when-let [[_ track event] @failed-at]
                           (some->> (index/position-of index track event) (index/stops-through index) dec))))]
    (try
      (track/end! recording :ended)
      (steps/open! client view recording first-stop #(track/free! recording))
      (finally (state/drop! id)))))
