(ns sodalite.runtime.debug-tree
  "The calls of a recording as a tree, a page at a time, and the search in it."
  (:require [clojure.string :as str]
            [sodalite.runtime.debug-call :as call]
            [sodalite.runtime.debug-index :as index :refer [at]]
            [sodalite.runtime.debug-state :as state]
            [sodalite.runtime.debug-track :as track]))

(set! *warn-on-reflection* true)

(def ^:private page-size 50)
(def ^:private shown-width 60)
(def ^:private searched-width 2000)

(defn- call? [index frame]
  (let [start (at index starts frame)]
    (and (== track/call-event (index/kind-at index start)) (some? (index/site-at index start)))))

(defn- parent
  "The call that made a call, or -1. A closure's calls belong to the call that it is written in."
  ^long [index ^long frame]
  (let [caller (at index callers frame)]
    (cond (neg? caller) -1
          (and (call? index (at index calls caller)) (not (== frame (at index calls caller)))) (at index calls caller)
          :else (recur index caller))))

(defn- last-position
  "The position of a call's result, or of what it threw. Nil if the recording ends before that."
  [index ^long frame]
  (loop [position (at index ends frame)]
    (when (> position (at index starts frame))
      (let [owner (at index owners position)
            kind (index/kind-at index position)]
        (cond (not (== owner frame)) (recur (dec (at index starts owner)))
              (or (== kind track/thrown-event)
                  (and (== kind track/step-event) (:tail? (index/site-at index position))))
              position
              :else (recur (dec position)))))))

(defn arguments
  "[site value] for each argument of a call."
  [index frame]
  (let [start (at index starts frame)]
    (for [position (range (inc start) (+ start 1 (count (:parameters (index/site-at index start)))))
          :while (and (< (long position) (index/event-count index))
                      (== track/binding-event (index/kind-at index position)))]
      [(index/site-at index position) (index/value-at index position)])))

(defn- summary [index frame width]
  (let [start (at index starts frame)
        end (last-position index frame)]
    {:id frame
     :name (:name (:unit (index/site-at index start)))
     :step (index/stops-through index start)
     :args (mapv #(call/text-of (second %) width) (arguments index frame))
     :result (when end (call/text-of (index/value-at index end) width))
     :threw (when end (== track/thrown-event (index/kind-at index end)))}))

(defn- child-counts
  "By frame plus one, so that the roots have a count too."
  ^ints [{:keys [index tree]}]
  (or @tree
      (let [counts (int-array (inc (index/frame-count index)))]
        (dotimes [frame (index/frame-count index)]
          (when (call? index frame)
            (let [slot (inc (parent index frame))] (aset counts slot (int (inc (aget counts slot)))))))
        (reset! tree counts))))

(defn- page [{:keys [index] :as view} from wanted?]
  (let [frames (into [] (comp (filter #(and (call? index %) (wanted? %))) (take (inc (long page-size))))
                     (range (or from 0) (index/frame-count index)))]
    {:calls (for [frame (take page-size frames)]
              (assoc (summary index frame shown-width) :children (aget (child-counts view) (inc (long frame)))))
     :next (get frames page-size)}))

(defn children
  "The calls that one call made, or without it the outermost, from a frame's number on."
  [_client {:keys [view call from]}]
  (let [{:keys [index] :as view} (state/required view)]
    (page view from #(== (long (or call -1)) (parent index %)))))

(defn search
  "The calls whose function, arguments or result have some text in them, in any case."
  [_client {:keys [view text from]}]
  (let [{:keys [index] :as view} (state/required view)
        wanted (str/lower-case text)]
    (page view from
          (fn [frame]
            (when (Thread/interrupted) (throw (InterruptedException.)))
            (let [{:keys [name args result]} (summary index frame searched-width)]
              (some #(and % (str/includes? (str/lower-case %) wanted)) (list* name result args)))))))
