(ns sodalite.runtime.debug-live
  "Functions that record their calls from any thread, and breakpoints. Each is an item with the
  :probes that it holds, its own function's first."
  (:require [clojure.string :as str]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.debug-call :as call]
            [sodalite.runtime.debug-definitions :as definitions :refer [refuse]]
            [sodalite.runtime.debug-index :as index]
            [sodalite.runtime.debug-pause :as pause]
            [sodalite.runtime.debug-probes :as probes]
            [sodalite.runtime.debug-sites :as sites]
            [sodalite.runtime.debug-state :as state]
            [sodalite.runtime.debug-steps :as steps]
            [sodalite.runtime.debug-track :as track]
            [sodalite.runtime.locals :as locals]
            [sodalite.runtime.values :as values])
  (:import [clojure.lang PersistentQueue]
           (sodalite.runtime.debug_track Track)))

(set! *warn-on-reflection* true)

(def ^:private max-reached "How many functions that it may call are recorded with a function." 300)

(def ^:private lock (Object.))

(defn- read-in [namespace text]
  (binding [*ns* namespace, *read-eval* false] (read-string {:read-cond :allow} text)))

(defn- place-defined-by
  "The place that a top-level form fills, or nil if it defines no function."
  [namespace text]
  (let [[head defined :as form] (try (when (str/starts-with? text "(") (read-in namespace text)) (catch Exception _))]
    (when (and (symbol? head) (symbol? defined) (str/starts-with? (name head) "def"))
      (if (= "defmethod" (name head))
        (binding [*ns* namespace] (definitions/method-place form))
        (when-let [v (get (ns-interns namespace) defined)]
          (cond (and (:test (meta v)) (not (:arglists (meta v)))) [:test v]
                (and (fn? (.getRawRoot ^clojure.lang.Var v)) (not (:macro (meta v)))) [:root v]))))))

(defn hit!
  "Runs in the program, at the start of a recorded function."
  [id track]
  (when-let [{:keys [calls limit]} (state/item id)]
    (let [call {:event (track/latest track) :thread (.getName (Thread/currentThread)) :time (System/currentTimeMillis)}]
      (swap! calls (fn [{:keys [hits kept] :as now}]
                     (assoc now :hits (inc (long hits))
                            :kept (cond-> kept
                                    (and (:event call) (>= (count kept) (long limit))) pop
                                    (:event call) (conj (assoc call :number (inc (long hits)))))))))))

(defn- copy-for
  "Compiles a probe's function for the items that it has, or gives nil if it has none."
  [{:keys [place original] :as probe}]
  (let [own (fn [kind] (filter #(identical? probe (first @(:probes %))) (state/all kind)))
        [recorded breakpoints] [(own :recorded) (filter (comp deref :spot) (own :breakpoint))]]
    (when (or (seq recorded) (seq breakpoints))
      (definitions/recording-copy
       place original
       {:entry `(track/enter-or-start)
        :on-call (for [{:keys [id]} recorded] `(hit! ~id))
        :breakpoints (into {} (for [{:keys [id spot]} breakpoints]
                                [(:span @spot) {:call `(pause/arrive ~id) :condition (:condition @spot)}]))}))))

(defn- release! [id held]
  (locking lock
    (let [[own :as all] (first (reset-vals! held []))]
      (when (and own (probes/installed? own)) (probes/use-copy! own (copy-for own)))
      (run! #(probes/release! % id) all))))

(defn- take-place!
  "Gives the probe of an item's own function."
  [{:keys [id] held :probes} place]
  (some-> (probes/obstacle place) refuse)
  (doto (probes/acquire! place id)
    (as-> probe (swap! held conj probe))))

(defn- checked [{:keys [problem unit] :as copy} text]
  (some-> problem refuse)
  (when (not= text (:text unit)) (refuse "it has changed since it was evaluated. Evaluate it first"))
  copy)

(defn- reach!
  "Compiles the functions that a unit names, and theirs in turn, before the program can ask for them."
  [{:keys [id] held :probes} {:keys [places-of]} unit]
  (loop [waiting (into PersistentQueue/EMPTY @(:mentions unit)), seen #{}]
    (when-let [v (when (< (count @held) (long max-reached)) (peek waiting))]
      (let [found (when-not (seen v)
                    (mapv #(probes/acquire! % id) (remove (some-fn (set (map :place @held)) probes/obstacle) (places-of v))))]
        (swap! held into found)
        (recur (into (pop waiting) (mapcat #(some-> (probes/copy-of %) :unit :mentions deref)) found) (conj seen v))))))

(defn- report-change!
  "Tells the editor, once, that a function of an item has been redefined."
  [{:keys [client id stale?] held :probes}]
  (when (and (not-every? probes/installed? @held) (compare-and-set! stale? false true))
    (client/emit! client :debug-redefined id)))

(defn- within-limit
  "Drops the oldest calls, until the others have no more events than one recording may."
  [kept]
  (if (and (next kept) (> (long (reduce + (map track/size (distinct (map (comp first :event) kept))))) (long track/max-events)))
    (recur (pop kept))
    kept))

(defn- report-hits! [{:keys [client id calls]}]
  (let [[{:keys [reported]} {:keys [hits kept]}]
        (swap-vals! calls #(-> (assoc % :reported (:hits %)) (update :kept within-limit)))
        in-use (state/memory-in-use)
        recordings (distinct (map (comp first :event) kept))
        baselines (:baselines (swap! calls update :baselines
                                     (fn [known] (into {} (map (fn [one] [one (get known one in-use)])) recordings))))]
    (doseq [recording recordings] (state/look-after! recording (baselines recording) in-use))
    (when (not= hits reported) (client/emit! client :debug-hits {:id id :hits hits}))))

(defn- free-calls!
  "One recording has the calls of all the functions that ran in it, and a pause may be in it too."
  [calls]
  (let [recordings #(map (comp first :event) (:kept @%))
        wanted (set (concat (mapcat (comp recordings :calls) (state/all :recorded))
                            (map (comp first :step) (state/all :pause))))]
    (run! track/free! (remove wanted (recordings calls)))))

(defn- item-for!
  "The item of an id. One that is there already keeps its calls."
  [client id fields]
  (let [held (atom [])
        item (or (state/item id)
                 (state/keep! client id
                              (assoc fields :probes held :stale? (atom false)
                                     :tick #(when-let [item (state/item id)]
                                              (report-change! item)
                                              (when (:calls item) (report-hits! item)))
                                     :dispose (fn []
                                                (release! id held)
                                                (some-> (:calls fields) free-calls!)))))]
    (reset! (:stale? item) false)
    item))

(defn- arming
  "Calls `arm` with the item and its function's probe. Gives what that gives, or the :problem.
  The probes that the item had stay meanwhile, so that no call is missed."
  [client {:keys [id namespace text]} fields arm]
  (locking lock
    (let [item (item-for! client id fields)
          place (some-> (find-ns (symbol namespace)) (place-defined-by text))
          [earlier] (reset-vals! (:probes item) [])]
      (try
        (when place
          (assoc (arm item (take-place! item place)) :name (definitions/name-of place)))
        (catch Exception failure
          (release! id (:probes item))
          (if (definitions/refusal? failure)
            {:name (definitions/name-of place) :problem (ex-message failure)}
            (throw failure)))
        (finally
          (let [still-held (set (map :stand-in @(:probes item)))]
            (release! id (atom (remove (comp still-held :stand-in) earlier)))))))))

(defn record
  "Records the calls of the function that a top-level form defines. Gives nil if it defines none."
  [client {:keys [text calls] :as target}]
  (arming client target {:kind :recorded :limit calls :calls (atom {:hits 0 :reported 0 :kept PersistentQueue/EMPTY})}
          (fn [item probe]
            (let [copy (checked (copy-for probe) text)]
              (reach! item (probes/places-finder) (:unit copy))
              (probes/use-copy! probe copy)
              {}))))

(defn- span-at
  "The list that an offset is in if it starts on that line, or the line's first expression, or the
  next one."
  [{:keys [^String text] :as unit} offset]
  (let [spans (sort @(:expressions unit))
        on-line? #(= (call/row-of text offset) (call/row-of text (first %)))
        list? #(= \( (.charAt text (first %)))]
    (or (last (filter #(and (on-line? %) (list? %) (<= (long (first %)) (long offset) (long (second %)))) spans))
        (first (filter on-line? spans))
        (first (filter #(> (long (first %)) (long offset)) spans))
        (last (filter list? spans))
        (refuse "it has no expression to pause at"))))

(defn set-breakpoint
  "Gives the :span of the expression before which threads will pause."
  [client {:keys [namespace text offset condition] :as target}]
  (arming client target {:kind :breakpoint :spot (atom nil)}
          (fn [{:keys [spot]} {:keys [place original] :as probe}]
            (reset! spot nil)
            (let [span (span-at (:unit (checked (definitions/recording-copy place original nil) text)) offset)]
              (reset! spot {:span span
                            :condition (when condition
                                         (try (list 'do (read-in (the-ns (symbol namespace)) condition))
                                              (catch Exception failure
                                                (refuse (str "the condition cannot be read: " (ex-message failure))))))})
              (probes/use-copy! probe (checked (copy-for probe) text))
              {:span span}))))

(defn discard [_client {:keys [ids]}]
  (run! state/drop! ids)
  nil)

(defn calls [_client {:keys [id]}]
  (map #(dissoc % :event) (reverse (:kept @(:calls (state/required id))))))

(defn- event-of [id number]
  (or (:event (first (filter #(= number (:number %)) (:kept @(:calls (state/required id))))))
      (throw (ex-info (str "Call " number " is no longer kept.") {}))))

(defn locals
  "The arguments of a call, which are the events that follow its first."
  [client {:keys [id number]}]
  (let [[_ ^Track track event] (event-of id number)
        [^ints codes ^objects held] [(.codes track) (.get (.values track))]
        found (for [position (range (inc (long event)) (if held (min (.size track) (alength codes)) 0))
                    :let [code (long (aget codes position))]
                    :while (== track/binding-event (bit-and code 7))
                    :let [written (:name (sites/site (bit-shift-right code 3)))]
                    :when (not (re-find #"__\d" (str written)))]
                [[written] (aget held position)])]
    (values/with-hold client nil
      (fn [node] {:root (locals/describe node {:names (map first found) :values (map second found)})}))))

(defn open
  "Opens the recording that a call is in, at that call."
  [client {:keys [id number view]}]
  (let [[recording track event] (event-of id number)]
    (when (>= (count @(:probes (state/required id))) (long max-reached))
      (track/note-skipped! recording "Anything further"
                           (str "only the nearest " max-reached " functions are recorded with a function")))
    (steps/open! client view recording #(some->> (index/position-of % track event) (index/stops-through %)) nil)))
