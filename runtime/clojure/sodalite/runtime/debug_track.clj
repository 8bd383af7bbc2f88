(ns sodalite.runtime.debug-track
  "What recorded code calls. A recording has a track for each thread: an array of event codes, and
  one of their values. This runs in the program, so it waits for nothing, looks into no value, and
  on its fast path calls no var that the program could have redefined."
  (:import [java.lang.ref SoftReference]
           [java.util Arrays Map]
           [java.util.concurrent ConcurrentHashMap ConcurrentLinkedQueue]
           [java.util.concurrent.atomic AtomicLong AtomicReference]))

(set! *warn-on-reflection* true)

(def max-events 4000000)

;; An event's code is its site's number times eight, plus its kind.
(def ^:const step-event 1)
(def ^:const thrown-event 2)
(def ^:const binding-event 3)
(def ^:const mark-event 4)
(def ^:const call-event 5)
(def ^:const closure-event 6)
(def ^:const leave-event 7)

(defn code ^long [^long site ^long kind]
  (+ (* 8 site) kind))

(deftype Recording [^AtomicLong budget ^Map by-thread ^ConcurrentLinkedQueue tracks
                    ;; nil while it is open, and then :ended, :steps or :memory.
                    ^AtomicReference ending
                    ^Map skipped])

(definterface Events
  (^void begin [^long site])
  (^void step [^long code value ^long outer])
  (^long add [^long code value])
  (^long addSlowly [^long code value])
  (^long open [^long code link])
  (^void threw [failure ^long outer])
  (^void leave [^long state])
  (^long size [])
  (^void halt [])
  (^ints codes [])
  (^java.lang.ref.SoftReference values []))

(def ^:private ^ThreadLocal active (ThreadLocal.))

;; The values are softly held. Holding the head of a long lazy sequence must not end the program.
(deftype Track [^Recording recording
                ^ThreadLocal active
                ^:unsynchronized-mutable ^ints codes
                ^:unsynchronized-mutable ^SoftReference values
                ^:unsynchronized-mutable ^long size
                ^:unsynchronized-mutable ^long capacity
                ^:unsynchronized-mutable ^long depth
                ;; The site of the call that is under way, which is the one to blame for a throw.
                ^:unsynchronized-mutable ^long current
                ^:unsynchronized-mutable thrown]
  Events
  (begin [_ site]
    (set! current site))
  (step [this code value outer]
    (set! current outer)
    (.add this code value))
  (add [this code value]
    (let [at size
          ^objects held (when (< at capacity) (.get values))]
      (if held
        (do (aset codes (unchecked-int at) (unchecked-int code))
            (aset held (unchecked-int at) value)
            (set! size (unchecked-inc at))
            at)
        (.addSlowly this code value))))
  (addSlowly [this code value]
    (if (.get ^AtomicReference (.-ending recording))
      size
      (let [^objects held (.get values)
            wanted (Math/max size 32)
            granted (Math/min wanted (.getAndAdd ^AtomicLong (.-budget recording) (- wanted)))]
        (if (and held (> granted 0))
          (let [length (unchecked-int (+ size granted))]
            (set! codes (Arrays/copyOf codes length))
            (set! values (SoftReference. (Arrays/copyOf held length)))
            (set! capacity (+ size granted))
            (.add this code value))
          (do (.compareAndSet ^AtomicReference (.-ending recording) nil (if held :steps :memory))
              size)))))
  (open [this code link]
    (let [state (bit-or (bit-shift-left depth 32) current)]
      (when active
        (when (== depth 0) (.set active this))
        (set! depth (inc depth))
        (set! current (bit-shift-right code 3))
        (.add this code link))
      state))
  (threw [this failure outer]
    (when (and active (not (identical? failure thrown)))
      (set! thrown failure)
      (.add this (+ (* 8 current) thrown-event) failure))
    (set! current outer))
  (leave [this state]
    (when active
      ;; Restored, not counted down, so that a leave lost to a stack overflow does no harm.
      (set! depth (bit-shift-right state 32))
      (set! current (bit-and state 0xffffffff))
      (set! thrown nil)
      (when (== depth 0) (.remove active))
      (.add this (+ (* 8 depth) leave-event) nil)))
  (size [_] size)
  (halt [_] (set! capacity 0))
  (codes [_] codes)
  (values [_] values))

(defn recording
  ([] (recording max-events))
  ([limit] (Recording. (AtomicLong. (long limit)) (ConcurrentHashMap. 2) (ConcurrentLinkedQueue.)
                       (AtomicReference.) (ConcurrentHashMap. 2))))

(defn ending [^Recording recording]
  (.get ^AtomicReference (.-ending recording)))

(defn tracks [^Recording recording]
  (vec (.toArray ^ConcurrentLinkedQueue (.-tracks recording))))

(defn size ^long [recording]
  (long (reduce (fn [^long sum ^Track track] (+ sum (.size track))) 0 (tracks recording))))

(defn end!
  "Records no more. The first reason stands."
  [^Recording recording reason]
  (.compareAndSet ^AtomicReference (.-ending recording) nil reason)
  (doseq [^Track track (tracks recording)] (.halt track)))

(defn free!
  "Lets go of the values, since a closure that the program has kept may still refer to a track."
  [recording]
  (end! recording :ended)
  (doseq [^Track track (tracks recording)] (.clear (.values track))))

(defn touch!
  "Tells the collector that the values are in use, so that it drops them only for lack of memory."
  [recording]
  (doseq [^Track track (tracks recording)] (.get (.values track))))

(def ^:private no-values (object-array 0))

(def ^:private off
  "The track of code that runs outside any recording."
  (Track. (doto (recording 0) (end! :ended)) nil (int-array 0) (SoftReference. nil) 0 0 0 0 nil))

(def ^:dynamic *recording*
  "The recording of an evaluation. Futures and agents take it along."
  nil)

(defn- track-in [^Recording recording]
  (when (and recording (nil? (ending recording)))
    (let [^Map by-thread (.-by-thread recording)
          thread (Thread/currentThread)]
      (or (.get by-thread thread)
          (let [track (Track. recording active (int-array 0) (SoftReference. no-values) 0 0 0 0 nil)]
            (.put by-thread thread track)
            (.add ^ConcurrentLinkedQueue (.-tracks recording) track)
            track)))))

(defn current-recording
  "The open recording that this thread's calls go into."
  ^Recording []
  (let [^Track track (.get active)
        recording (if track (.-recording track) *recording*)]
    (when (and recording (nil? (ending recording))) recording)))

(defn enter []
  (or (.get active) (track-in *recording*) off))

(defn enter-or-start
  "As `enter`, for a function whose calls start a recording."
  []
  (or (.get active) (track-in *recording*) (track-in (recording))))

(defn enter-closure
  "A closure takes the recording that it was made in to whichever thread runs it."
  [^Track maker]
  (or (.get active) (track-in *recording*) (track-in (.-recording maker)) off))

(deftype Link [track ^long position])

(defn suspended? []
  (identical? off (.get active)))

(defn suspend
  "Calls `work` with nothing recorded on this thread."
  [work]
  (let [before (.get active)]
    (.set active off)
    (try (work)
         (finally (if before (.set active before) (.remove active))))))

(defn latest
  "[recording track position] of a track's last event, or nil if it is no longer recording."
  [^Track track]
  (when-not (ending (.-recording track))
    [(.-recording track) track (dec (.size track))]))

(defn add-step!
  "Adds a step, and gives it as `latest` does. If the track is full, the step gets a recording of its own."
  [^Track track site value]
  (.add track (code site step-event) value)
  (or (latest track)
      (let [^Track alone (track-in (recording))]
        (.add alone (code site call-event) nil)
        (.add alone (code site step-event) value)
        (latest alone))))

(defn skipped [^Recording recording]
  (into {} (.-skipped recording)))

(defn note-skipped! [^Recording recording function reason]
  (.put ^Map (.-skipped recording) function reason))
