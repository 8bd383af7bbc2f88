(ns sodalite.runtime.debug-call
  "What one call had done by a position: its locals, the value of each line, the iterations of its
  loops, and the code that it did not run. A view is {:index :cache}."
  (:require [clojure.string :as str]
            [sodalite.runtime.debug-index :as index :refer [at]]
            [sodalite.runtime.debug-preview :as preview]
            [sodalite.runtime.debug-sites :as sites]
            [sodalite.runtime.debug-track :as track])
  (:import [java.util Arrays TreeSet]))

(set! *warn-on-reflection* true)

(def ^:private line-width 80)

(defn- cached
  "Keeps what was worked out for the call that is being looked at."
  [{:keys [cache]} call k work]
  (let [known @cache
        known (if (= call (:call known)) known {:call call})]
    (or (get known k)
        (let [result (work)]
          (swap! cache #(assoc (if (= call (:call %)) % {:call call}) k result))
          result))))

(defn- events
  "The positions of a site's events in a call."
  ^ints [{:keys [index] :as view} call site]
  (cached view call site
          #(let [all (index/positions index site)
                 call (long call)]
             (loop [from 0, kept 0]
               (cond (== from (alength all)) (Arrays/copyOf all (int kept))
                     (== call (index/call-at index (aget all from))) (do (aset all kept (aget all from))
                                                                         (recur (inc from) (inc kept)))
                     :else (recur (inc from) kept))))))

(defn- latest [view call site position]
  (let [found (events view call site)
        before (index/rank found position)]
    (when (pos? before) (aget found (dec before)))))

(defn- binding-position
  "Looks in the frame, then where its closure was made. A `letfn` binds after it makes closures."
  [{:keys [index] :as view} site position]
  (let [found (events view (index/call-at index position) site)]
    (loop [position (long position), made? false]
      (let [frame (at index owners position)
            before (index/rank found position)
            own? #(== frame (at index owners (aget found %)))]
        (or (some #(when (own? %) (aget found %))
                  (take-while #(>= (aget found %) (at index starts frame)) (range (dec before) -1 -1)))
            (when (and made? (< before (alength found)) (own? before)) (aget found before))
            (when-not (neg? (at index made-at frame))
              (recur (at index made-at frame) true)))))))

(defn locals
  "The locals in scope at a position, as `locals/evaluate` takes them."
  [{:keys [index] :as view} position]
  (let [site (index/site-at index position)
        value (index/value-at index position)]
    (if (and (= :pause (:kind site)) (map? value))
      value
      (let [found (for [[written site] (sort (:scope site))
                        :let [value (if-let [bound (binding-position view site position)]
                                      (index/value-at index bound)
                                      index/freed)]
                        :when (not (identical? value index/freed))]
                    [[written (:hint (sites/site site))] value])]
        {:names (mapv first found) :values (mapv second found)}))))

(defn arguments
  "The arguments at a function's first step. After a `recur` they are the new ones."
  [{:keys [index] :as view} position]
  (mapv #(some->> (binding-position view % position) (index/value-at index))
        (:parameters (index/site-at index position))))

(defn next-stop
  "The number of the first stop of a call after a position and before `limit`."
  [index call position limit]
  (let [call (long call), limit (long limit)]
    (loop [stop (index/stops-through index position)]
      (when (and (< stop (index/stop-count index)) (< (at index stops stop) limit))
        (if (== call (index/call-at index (at index stops stop))) stop (recur (inc stop)))))))

(defn- iteration-count
  "A loop that a macro made may start once more, only to find that it is done."
  [index call anchor ^ints starts first-start end limit]
  (let [stop (next-stop index call (dec (aget starts (dec (long end)))) limit)]
    (cond-> (- (long end) (long first-start))
      (not (some #{anchor} (when stop (:loops (index/site-at index (at index stops stop)))))) dec)))

(defn loops
  "The loops around a position, outermost first: {:anchor :iteration :count :from :to :start-of}."
  [{:keys [index] :as view} position]
  (let [call (index/call-at index position)]
    (reduce (fn [found anchor]
              (let [{:keys [from to] :or {from 0 to (index/event-count index)}} (peek found)
                    starts (events view call anchor)
                    first-start (index/rank starts (dec (long from)))
                    end (index/rank starts (dec (long to)))
                    own (index/rank starts position)
                    start-of #(let [n (+ first-start (long %) -1)] (if (< n end) (aget starts n) to))
                    iteration (- own first-start)]
                (cond-> found
                  (pos? iteration)
                  (conj {:anchor anchor :iteration iteration :start-of start-of
                         :count (max iteration (long (iteration-count index call anchor starts first-start end to)))
                         :from (start-of iteration) :to (start-of (inc iteration))}))))
            []
            (:loops (index/site-at index position)))))

(defn stop-in-iteration
  "The same expression in another iteration, or if it did not run there, that iteration's first."
  [{:keys [index] :as view} position {:keys [start-of]} iteration]
  (let [call (index/call-at index position)
        [from to] [(long (start-of iteration)) (long (start-of (inc (long iteration))))]
        same (events view call (:id (index/site-at index position)))
        before (index/rank same (dec from))]
    (if (and (< before (alength same)) (< (aget same before) to))
      (dec (index/stops-through index (aget same before)))
      (next-stop index call (dec from) to))))

(defn row-of [^String text offset]
  (loop [row 0, at (.indexOf text 10)]
    (if (< -1 at (long offset)) (recur (inc row) (.indexOf text 10 (inc at))) row)))

(defn- placed-sites [view call {:keys [text] :as unit}]
  (cached view call [:sites (:id unit)]
          #(into [] (comp (filter :span) (map (fn [site] (assoc site :row (row-of text (first (:span site)))))))
                 (sort-by :span (sites/sites-of unit)))))

(defn text-of [value limit]
  (if (identical? value index/freed) "freed" (preview/text value limit)))

(defn- line-text [index ran]
  (let [{:keys [position kind]} (apply max-key :position ran)
        shown #(text-of (index/value-at index %) line-width)]
    (cond (== track/thrown-event (index/kind-at index position)) (str "threw " (shown position))
          (= kind :step) (shown position)
          :else (str/join "  " (for [site ran :when (:shown? site)] (str (:name site) " " (shown (:position site))))))))

(defn lines
  "[row text] for each line that has run, in the latest iteration of each loop."
  [{:keys [index] :as view} position]
  (let [call (index/call-at index position)
        ran (for [{:keys [id kind loops] :as site} (placed-sites view call (:unit (index/site-at index position)))
                  :when (or (= kind :step) (:shown? site))
                  :let [found (latest view call id position)]
                  :when (and found
                             (not (== track/mark-event (index/kind-at index found)))
                             (every? #(<= (long (or (latest view call % position) 0)) (long found)) loops))]
              (assoc site :position found))]
    (mapv (fn [[row sites]] [row (line-text index sites)]) (group-by :row ran))))

(defn not-run
  "The spans of the largest forms that did not run, in the iterations that the position is in."
  [{:keys [index] :as view} position around]
  (let [call (index/call-at index position)
        {:keys [unit span]} (index/site-at index position)
        ran (TreeSet.)
        idle (TreeSet.)
        within? (fn [^TreeSet starts [from to]] (some-> (.ceiling starts (long from)) (< to)))
        ;; What comes later in a call that has not ended may still run.
        horizon (if (neg? (at index ends call)) (first span) Long/MAX_VALUE)]
    (doseq [{:keys [id loops] [start] :span} (placed-sites view call unit)
            :let [{:keys [from to]} (last (filter #(some #{(:anchor %)} loops) around))
                  found (events view call id)]]
      (if (< (index/rank found (dec (long (or from 0)))) (index/rank found (dec (long (or to Integer/MAX_VALUE)))))
        (.add ran (long start))
        (.add idle (long start))))
    (reduce (fn [found [start end :as form]]
              (cond-> found
                (and (>= (long start) (long (nth (peek found) 1 0))) (<= (long end) (long horizon))
                     (within? idle form) (not (within? ran form)))
                (conj form)))
            []
            (when-not (.isEmpty idle)
              (cached view call [:expressions (:id unit)] #(vec (sort @(:expressions unit))))))))
