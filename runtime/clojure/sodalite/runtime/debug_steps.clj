(ns sodalite.runtime.debug-steps
  "Opens a recording, moves through it, and describes the step that the editor shows. Debugger in
  lib/model/debugging.ts describes the operations."
  (:require [clojure.string :as str]
            [sodalite.runtime.debug-call :as call]
            [sodalite.runtime.debug-definitions :as definitions]
            [sodalite.runtime.debug-index :as index :refer [at]]
            [sodalite.runtime.debug-preview :as preview]
            [sodalite.runtime.debug-probes :as probes]
            [sodalite.runtime.debug-sites :as sites]
            [sodalite.runtime.debug-state :as state]
            [sodalite.runtime.debug-track :as track]
            [sodalite.runtime.failures :as failures]
            [sodalite.runtime.locals :as locals]
            [sodalite.runtime.sources :as sources]
            [sodalite.runtime.values :as values]))

(set! *warn-on-reflection* true)

(defn- units-in [index]
  (vals (into {} (keep #(when-let [{:keys [unit]} (sites/site %)] [(:id unit) unit])) (index/site-numbers index))))

(defn- skipped
  "The functions that ran as they are: those that were tried, and those named that take no probe."
  [recording units]
  (let [{:keys [places-of]} (probes/places-finder)
        unprobed (for [place (mapcat places-of (distinct (mapcat (comp deref :mentions) units)))
                       :let [reason (probes/obstacle place)]
                       :when reason]
                   [(definitions/name-of place) reason])]
    (for [[function reason] (sort (into (track/skipped recording) unprobed))]
      {:name function :reason reason})))

(defn open!
  "Keeps a view of a recording for the editor. `first-stop` chooses where it opens, given the index."
  [client id recording first-stop dispose]
  (let [index (index/build recording)
        units (units-in index)
        total (index/stop-count index)]
    (state/keep! client id {:kind :view :recording recording :index index :units units
                            :cache (atom nil) :tree (atom nil)
                            :tick #(track/touch! recording) :dispose dispose})
    {:steps total
     :step (max 0 (min (dec total) (long (or (first-stop index) 0))))
     :cut (#{:steps :memory} (track/ending recording))
     :skipped (skipped recording units)}))

(defn close [_client {:keys [view]}]
  (state/drop! view)
  nil)

(defn- stop-after [index position]
  (when-not (neg? (long position)) (index/stops-through index position)))

(defn- during? [index frame position]
  (let [end (at index ends frame)]
    (and (<= (at index starts frame) (long position)) (or (neg? end) (<= (long position) end)))))

(defn- step-out
  "A closure that runs after its call has ended, as a lazy sequence's does, is left by itself."
  [index position]
  (let [call (index/call-at index position)]
    (stop-after index (at index ends (if (during? index call position) call (at index owners position))))))

(defn- step-over [index position]
  (let [call (index/call-at index position)
        end (at index ends call)]
    (or (call/next-stop index call position (if (< (long position) end) end Integer/MAX_VALUE))
        (step-out index position))))

(defn- sites-at
  "The innermost steps around an offset, and then the others of its line, as groups of sites."
  [{:keys [units]} text offset]
  (let [row (call/row-of text offset)
        distance (fn [[from to]] (if (and (<= (long from) (long offset)) (<= (long offset) (long to)))
                                   [(if (= row (call/row-of text from)) 0 2) (- (long to) (long from))]
                                   (when (= row (call/row-of text from)) [1 to])))
        found (for [unit units :when (= text (:text unit))
                    site (sites/sites-of unit) :when (#{:step :arguments} (:kind site))]
                site)]
    (vals (into (sorted-map) (dissoc (group-by (comp distance :span) found) nil)))))

(defn- step-to
  "The next time that the code at an offset ran, or else the last time before."
  [{:keys [index] :as view} position text offset]
  (some (fn [group]
          (let [near (for [{:keys [id]} group
                           :let [found (index/positions index id), before (index/rank found position)]
                           n [(dec before) before]
                           :when (< -1 (long n) (alength found))]
                       (long (aget found n)))
                [earlier later] (split-with #(<= (long %) (long position)) (sort near))]
            (some->> (or (first later) (last earlier)) dec (index/stops-through index))))
        (sites-at view text offset)))

(defn- repeating [loops]
  (filterv #(> (long (:count %)) 1) loops))

(defn- destination [{:keys [index] :as view} from {:keys [type text offset depth iteration]}]
  (let [position (at index stops from)]
    (case type
      nil from
      "forward" (inc (long from))
      "back" (dec (long from))
      "over" (step-over index position)
      "out" (step-out index position)
      "cursor" (step-to view position text offset)
      "iteration" (when-let [chosen (get (repeating (call/loops view position)) depth)]
                    (when (<= 1 (long iteration) (long (:count chosen)))
                      (call/stop-in-iteration view position chosen iteration))))))

(def ^:private unopened "A starting depth at which a page looks at nothing inside a value." 1000)

(defn- held [client value]
  (if (preview/lazy? value)
    {:value (values/with-hold client nil (fn [node] {:root (node value unopened)}))
     :lazy (preview/text value 80)}
    {:value (values/hold client value)}))

(defn- outcome [client {:keys [index] :as view} position]
  (let [value (index/value-at index position)
        with-locals #(hash-map :locals (values/with-hold client nil
                                         (fn [node] {:root (locals/describe node (call/locals view position))})))]
    (cond (identical? value index/freed) {}
          (== track/thrown-event (index/kind-at index position))
          (assoc (with-locals) :failure (failures/describe client value nil))
          :else (case (:kind (index/site-at index position))
                  :pause (with-locals)
                  :arguments (assoc (held client (call/arguments view position)) :isEntry true)
                  (held client value)))))

(defn- call-number
  "Which call of its function this is, and how many there are."
  [{:keys [index cache]} call]
  (let [start (at index starts call)
        unit (:unit (index/site-at index start))
        entries (or (get @cache [:entries (:id unit)])
                    (doto (vec (for [{:keys [id kind]} (when unit (sites/sites-of unit))
                                     :when (= kind :function)
                                     :let [found (index/positions index id)]
                                     :when (and (pos? (alength found))
                                                (== track/call-event (index/kind-at index (aget found 0))))]
                                 found))
                      (as-> found (swap! cache assoc [:entries (:id unit)] found))))]
    {:number (reduce + (map #(index/rank % start) entries)) :count (reduce + (map count entries))}))

(defn- describe [client {:keys [index] :as view} stop known-unit]
  (let [position (at index stops stop)
        {:keys [unit span scope]} (index/site-at index position)
        loops (call/loops view position)]
    (merge {:step stop :span span :unit (:id unit)
            :definition (when (not= known-unit (:id unit))
                          (update (select-keys unit [:name :namespace :text :file :line]) :file sources/resolve-path))
            :names (keys scope)
            :lines (call/lines view position)
            :notRun (call/not-run view position loops)
            :loops (map #(select-keys % [:iteration :count]) (repeating loops))
            :call (call-number view (index/call-at index position))}
           (outcome client view position))))

(defn step
  "Gives nil when there is no such step."
  [client {:keys [view from move unit]}]
  (let [{:keys [index] :as view} (state/required view)
        to (destination view from move)]
    (when (and to (< -1 (long to) (index/stop-count index)))
      (track/suspend #(describe client view to unit)))))

(defn scope
  "For an evaluation with the locals of a step. The argument is the view's id and the step's number."
  [_context argument]
  (let [[id stop] (str/split argument #" ")
        {:keys [index] :as view} (state/item id)
        stop (Long/parseLong stop)]
    (when view
      {:note (str "at step " (inc stop))
       :evaluate #(locals/evaluate (call/locals view (at index stops stop)) %)})))
