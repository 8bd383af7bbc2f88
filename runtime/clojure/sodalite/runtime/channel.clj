(ns sodalite.runtime.channel
  "Sends frames to the editor, in order. Output is gathered into few, large frames."
  (:require [sodalite.runtime.json :as json])
  (:import [java.io PrintWriter Writer]
           [java.util.concurrent ScheduledThreadPoolExecutor ThreadFactory TimeUnit]))

(set! *warn-on-reflection* true)

(def ^:private output-frame-size 16384)
(def ^:private output-delay-ms 5)

(def daemon-threads
  "Threads that never keep the user's program from ending."
  (reify ThreadFactory
    (newThread [_ task] (doto (Thread. task "sodalite") (.setDaemon true)))))

(defn open
  "Opens a channel. `deliver` sends one frame's JSON; if it throws, the channel is closed."
  [deliver]
  {:deliver deliver
   :output (StringBuilder.)
   :stream (volatile! nil)
   :closed? (volatile! false)
   ;; One for each channel, because an editor that stops reading blocks its thread.
   :timer (doto (ScheduledThreadPoolExecutor. 1 ^ThreadFactory daemon-threads)
            (.setKeepAliveTime 5 TimeUnit/SECONDS)
            (.allowCoreThreadTimeOut true))})

(defn closed? [channel]
  @(:closed? channel))

(defn close! [channel]
  (vreset! (:closed? channel) true))

(defmacro between-frames
  "Runs the body while no frame is half written."
  [channel & body]
  `(let [lock# (:output ~channel)]
     (locking lock# ~@body)))

(defn- deliver! [channel text]
  (when-not (closed? channel)
    (try
      ((:deliver channel) text)
      (catch Exception _ (close! channel)))))

(defn- send-output! [{:keys [^StringBuilder output stream] :as channel}]
  (when (pos? (.length output))
    (let [text (str output)]
      (.setLength output 0)
      (deliver! channel (json/generate {:type :output :stream @stream :text text})))))

(defn flush! [channel]
  (between-frames channel (send-output! channel)))

(defn send! [channel frame]
  (let [text (json/generate frame)]
    (between-frames channel
      (send-output! channel)
      (deliver! channel text))))

(defn- write! [{:keys [^StringBuilder output stream timer] :as channel} target ^String text]
  (between-frames channel
    (when-not (identical? target @stream)
      (send-output! channel)
      (vreset! stream target))
    (when (zero? (.length output))
      (.schedule ^ScheduledThreadPoolExecutor timer ^Runnable #(flush! channel)
                 (long output-delay-ms) TimeUnit/MILLISECONDS))
    (.append output text)
    (when (>= (.length output) (long output-frame-size))
      (send-output! channel))))

(defn written-text
  "The text that the arguments of any of Writer's `write` methods stand for."
  (^String [x]
   (cond (string? x) x
         (integer? x) (String/valueOf (unchecked-char x))
         :else (String. ^chars x)))
  (^String [x offset length]
   (if (string? x)
     (subs x offset (+ (long offset) (long length)))
     (String. ^chars x (int offset) (int length)))))

(defn writer
  "A writer for *out* or *err*. `intercept` gets the stream and each text first, and gives true if it
  has dealt with it. It may throw, to end a loop that prints."
  ^PrintWriter [channel stream intercept]
  (let [write (fn [^String text]
                (when-not (intercept stream text)
                  (loop [start 0]
                    (let [end (min (.length text) (+ start (long output-frame-size)))]
                      (when (< start end)
                        (write! channel stream (.substring text start end))
                        (recur end))))))]
    (PrintWriter.
     ^Writer (proxy [Writer] []
               (write
                 ([x] (write (written-text x)))
                 ([x offset length] (write (written-text x offset length))))
               (flush [])
               (close [])))))
