(ns sodalite.runtime.channel
  "Sends frames to the editor, in order. Output is gathered into few, large frames."
  (:require [sodalite.runtime.json :as json])
  (:import [clojure.lang Volatile]
           [java.io PrintWriter Writer]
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

(defn- begin-output!
  "Starts the next frame of output, which the timer sends unless it fills first."
  [{:keys [stream timer] :as channel} target]
  (send-output! channel)
  (vreset! stream target)
  (.schedule ^ScheduledThreadPoolExecutor timer ^Runnable #(flush! channel)
             (long output-delay-ms) TimeUnit/MILLISECONDS))

(defn- append-in-pieces! [append ^String text]
  (doseq [start (range 0 (.length text) output-frame-size)]
    (append (subs text start (min (.length text) (+ (long start) (long output-frame-size)))))))

(defn- appender
  "A function that adds a text to one stream's output. A `println` calls it several times, so it looks
  nothing up."
  [{:keys [^StringBuilder output stream] :as channel} target]
  (let [size (long output-frame-size)]
    (fn append [^String text]
      (if (> (.length text) size)
        (append-in-pieces! append text)
        (locking output
          (when (or (== 0 (.length output)) (not (identical? target (.deref ^Volatile stream))))
            (begin-output! channel target))
          (when (>= (.length (.append output text)) size)
            (send-output! channel)))))))

(defn written-text
  "The text that the arguments of any of Writer's `write` methods stand for."
  (^String [x]
   (cond (string? x) x
         (integer? x) (String/valueOf (unchecked-char x))
         :else (String. ^chars x)))
  (^String [x offset length]
   (if (string? x)
     (.substring ^String x (int offset) (+ (int offset) (int length)))
     (String. ^chars x (int offset) (int length)))))

(defn writer
  "A writer for *out* or *err*. `intercept` gets the stream and each text first, and gives true if it
  has dealt with it. It may throw, to end a loop that prints."
  ^PrintWriter [channel stream intercept]
  (let [append (appender channel stream)
        write (fn [^String text]
                (when-not (or (intercept stream text) (.isEmpty text))
                  (append text)))]
    (PrintWriter.
     ^Writer (proxy [Writer] []
               (write
                 ([x] (write (written-text x)))
                 ([x offset length] (write (written-text x offset length))))
               (flush [])
               (close [])))))
