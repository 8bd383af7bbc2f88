(ns sodalite.runtime.debug-index
  "Arranges a recording for reading, in arrays of ints. The tracks are laid end to end, and a
  position counts events. A frame is one run of a function's body. A call is the frame of a
  definition, together with the frames of the closures that it made."
  (:require [sodalite.runtime.debug-sites :as sites]
            [sodalite.runtime.debug-track :as track])
  (:import [java.util Arrays]
           (sodalite.runtime.debug_track Link Track)))

(set! *warn-on-reflection* true)

(deftype Index [pieces ^ints codes
                ;; By position: its frame.
                ^ints owners
                ;; By frame: its first and last position, the frame that called it, its call, and for
                ;; a closure the position at which it was made. -1 stands for none.
                ^ints starts ^ints ends ^ints callers ^ints calls ^ints made-at
                ;; The positions that the user steps through.
                ^ints stops
                ;; All positions, by site. Those of a site start at its entry in `groups`.
                ^ints by-site ^ints groups ^long first-site])

(defmacro at
  "An element of one of the index's arrays."
  [index field position]
  `(long (aget ~(with-meta (list '. (with-meta index {:tag `Index}) (symbol (str "-" (munge (name field))))) {:tag 'ints})
               (int ~position))))

(defn kind-at ^long [index ^long position]
  (bit-and (at index codes position) 7))

(defn site-at [index ^long position]
  (sites/site (bit-shift-right (at index codes position) 3)))

(defn call-at ^long [index ^long position]
  (at index calls (at index owners position)))

(defn piece-at
  "The {:track :from :size :values} that has a position."
  [^Index index ^long position]
  (last (take-while #(<= (long (:from %)) position) (.-pieces index))))

(def freed "Stands for a value that was given up for lack of memory." (Object.))

(defn- value-in [{:keys [^Track track from]} ^long position]
  (if-let [^objects values (.get (.values track))]
    (aget values (int (- position (long from))))
    freed))

(defn value-at [index ^long position]
  (value-in (piece-at index position) position))

(defn position-of
  "The position of a track's event, or nil if the index does not have it."
  [^Index index track ^long event]
  (some #(when (and (identical? track (:track %)) (< event (long (:size %)))) (+ (long (:from %)) event))
        (.-pieces index)))

(defn rank
  "How many of some sorted numbers are at most `limit`."
  ^long [^ints sorted ^long limit]
  (let [found (Arrays/binarySearch sorted (int limit))]
    (if (neg? found) (- -1 found) (inc found))))

(defn positions
  "Where a site has events, in order."
  ^ints [^Index index site]
  (let [group (- (long site) (.-first-site index))]
    (if (< -1 group (dec (alength ^ints (.-groups index))))
      (Arrays/copyOfRange ^ints (.-by-site index) (int (at index groups group)) (int (at index groups (inc group))))
      (int-array 0))))

(defn site-numbers [^Index index]
  (for [group (range (dec (alength ^ints (.-groups index))))
        :when (< (at index groups group) (at index groups (inc (long group))))]
    (+ (long group) (.-first-site index))))

(defn stop-count ^long [^Index index]
  (alength ^ints (.-stops index)))

(defn frame-count ^long [^Index index]
  (alength ^ints (.-starts index)))

(defn event-count ^long [^Index index]
  (alength ^ints (.-codes index)))

(defn stops-through
  "How many stops there are up to a position, which is also the number of the first one after it."
  ^long [^Index index ^long position]
  (rank (.-stops index) position))

(defmacro ^:private each-code [[position code codes] & body]
  `(dotimes [~position (alength ~codes)]
     (let [~code (long (aget ~codes ~position))] ~@body)))

(defn- opens? [^long code]
  (let [kind (bit-and code 7)]
    (or (== kind track/call-event) (== kind track/closure-event))))

(defn- sited?
  "A thread that is still running may not have written a code yet. A leave has no site."
  [^long code]
  (and (pos? code) (not (== (bit-and code 7) track/leave-event))))

(defn- find-stops [^ints codes]
  (let [found (int-array (alength codes))
        size (long-array 1)
        forgotten (sites/last-forgotten)]
    (each-code [position code codes]
      (when (and (<= track/step-event (bit-and code 7)) (<= (bit-and code 7) track/thrown-event)
                 (> (bit-shift-right code 3) forgotten))
        (aset found (aget size 0) (int position))
        (aset size 0 (inc (aget size 0)))))
    (Arrays/copyOf found (int (aget size 0)))))

(defn- group-by-site [^ints codes]
  (let [bounds (long-array [Integer/MAX_VALUE 0])
        _ (each-code [_ code codes]
            (when (sited? code)
              (aset bounds 0 (min (aget bounds 0) (bit-shift-right code 3)))
              (aset bounds 1 (max (aget bounds 1) (bit-shift-right code 3)))))
        lowest (min (aget bounds 0) (aget bounds 1))
        groups (int-array (+ 2 (- (aget bounds 1) lowest)))
        by-site (int-array (alength codes))]
    (each-code [_ code codes]
      (when (sited? code)
        (let [after (inc (- (bit-shift-right code 3) lowest))] (aset groups after (int (inc (aget groups after)))))))
    (dotimes [group (dec (alength groups))]
      (aset groups (inc group) (int (+ (aget groups group) (aget groups (inc group))))))
    (let [free (aclone groups)]
      (each-code [position code codes]
        (when (sited? code)
          (let [group (- (bit-shift-right code 3) lowest)]
            (aset by-site (aget free group) (int position))
            (aset free group (int (inc (aget free group))))))))
    [by-site groups lowest]))

(defn- nest-frames!
  "Fills in the frames of one track, numbered from `first-frame`. Gives the next number."
  [^Index index {:keys [from size]} first-frame]
  (let [^ints codes (.-codes index), ^ints owners (.-owners index), ^ints callers (.-callers index)
        end (+ (long from) (long size))]
    (loop [position (long from), frame -1, depth 0, fresh (long first-frame)]
      (if (== position end)
        fresh
        (let [code (long (aget codes position))]
          (aset owners position (int (if (opens? code) fresh (max frame 0))))
          (cond (opens? code) (do (aset ^ints (.-starts index) fresh (int position))
                                  (aset callers fresh (int frame))
                                  (recur (inc position) fresh (inc depth) (inc fresh)))
                ;; A leave says to which depth it returns, as a stack overflow may have lost some.
                (and (== (bit-and code 7) track/leave-event) (> depth (bit-shift-right code 3)))
                (do (aset ^ints (.-ends index) frame (int position))
                    (recur (if (> (dec depth) (bit-shift-right code 3)) position (inc position))
                           (long (aget callers frame)) (dec depth) fresh))
                :else (recur (inc position) frame depth fresh)))))))

(defn- join-closures! [^Index index]
  (let [^ints made-at (.-made-at index)
        offsets (into {} (map (juxt :track identity)) (.-pieces index))]
    (doseq [{:keys [from size] :as piece} (.-pieces index)
            frame (range (rank (.-starts index) (dec (long from))) (rank (.-starts index) (+ (long from) (long size) -1)))
            :let [link (value-in piece (at index starts frame))]
            :when (instance? Link link)
            :let [^Link link link, maker (offsets (.-track link))]
            :when (and maker (< -1 (.-position link) (long (:size maker))))]
      (aset made-at (int frame) (int (+ (long (:from maker)) (.-position link)))))
    (dotimes [frame (frame-count index)]
      (loop [maker frame, hops 0]
        ;; Source nests only so deep. More hops would be a circle, from a track that was cut.
        (if (or (neg? (aget made-at maker)) (> hops 200))
          (aset ^ints (.-calls index) frame (int maker))
          (recur (at index owners (aget made-at maker)) (inc hops)))))))

(defn build
  "Indexes what a recording has so far."
  [recording]
  (let [pieces (reduce (fn [pieces ^Track track]
                         (let [{:keys [from size] :or {from 0 size 0}} (peek pieces)
                               written (.size track)
                               codes (.codes track)]
                           (cond-> pieces
                             (pos? written) (conj {:track track :from (+ (long from) (long size))
                                                   :size (min written (alength codes)) :codes codes}))))
                       []
                       (track/tracks recording))
        codes (int-array (reduce + (map :size pieces)))
        _ (doseq [piece pieces] (System/arraycopy (:codes piece) 0 codes (:from piece) (:size piece)))
        frames (areduce codes position sum 0 (if (opens? (aget codes position)) (inc sum) sum))
        none #(doto (int-array frames) (Arrays/fill (int -1)))
        [by-site groups first-site] (group-by-site codes)
        index (Index. (mapv #(dissoc % :codes) pieces) codes (int-array (alength codes))
                      (none) (none) (none) (none) (none) (find-stops codes) by-site groups (long first-site))]
    (reduce #(nest-frames! index %2 %1) 0 pieces)
    (join-closures! index)
    index))
