(ns sodalite.runtime.workers
  "Runs the program's own code, such as a toString or a lazy sequence, within a time limit.

  Work that is late is left to finish on its thread, because an interrupt would do damage: a lazy
  sequence that has thrown is cut short for good, and an interrupted NIO channel closes."
  (:require [sodalite.runtime.channel :as channel]
            [sodalite.runtime.stubs :as stubs])
  (:import [java.util.concurrent CountDownLatch ExecutorService SynchronousQueue ThreadFactory
            ThreadPoolExecutor TimeUnit]))

(set! *warn-on-reflection* true)

(def ^:private max-late "With more late tasks than this, the oldest is stopped." 256)
(def ^:private max-busy-seconds "A late task that computes for this long is taken to be endless." 15)

(def ^:dynamic *cancelled?*
  "Says whether the editor has interrupted the job that this thread works for."
  (constantly false))

(def ^:private pool
  (ThreadPoolExecutor. 0 Integer/MAX_VALUE 5 TimeUnit/SECONDS (SynchronousQueue.)
                       ^ThreadFactory channel/daemon-threads))

(defn spawn
  "Runs `work` on one of the helper's threads, with the calling thread's class loader."
  [work]
  (let [loader (.getContextClassLoader (Thread/currentThread))]
    (.execute ^ExecutorService pool
              (fn []
                (.setContextClassLoader (Thread/currentThread) loader)
                (work)))))

(defn stop-thread!
  "Tries Thread.stop, which throws from Java 20 and is absent from later versions."
  [thread]
  (try
    (clojure.lang.Reflector/invokeInstanceMethod thread "stop" (object-array 0))
    (catch UnsupportedOperationException _)
    (catch IllegalArgumentException _)))

(def ^:private late "The tasks that nobody waits for any more, oldest first." (atom []))

(defn now
  "The time in milliseconds. It stands still while a stub is compiled, so that no value is cut short
  for being the first of its kind."
  []
  (let [[threads since total] @stubs/waits]
    (- (if (pos? threads) since (System/currentTimeMillis)) total)))

(defn- ended-within? [{:keys [^CountDownLatch ended]} millis]
  (let [deadline (+ (now) millis)]
    (loop []
      (or (.await ended (long (- deadline (now))) TimeUnit/MILLISECONDS)
          (and (< (now) deadline) (recur))))))

(defn- while-running [{:keys [thread]} action]
  (locking thread (some-> @thread action)))

(defn- stop! [task]
  (while-running task #(.interrupt ^Thread %))
  (spawn #(when-not (ended-within? task 200) (while-running task stop-thread!))))

(defn free!
  "Stops the late work that holds a lock for which `thread` waits. True if there was any."
  [^Thread thread]
  (let [owner (some-> (java.lang.management.ManagementFactory/getThreadMXBean)
                      (.getThreadInfo (.getId thread))
                      .getLockOwnerId)]
    (when-let [task (first (filter #(= owner (while-running % (fn [^Thread own] (.getId own)))) @late))]
      (stop! task)
      true)))

(defn- computing? [^Thread thread]
  (and (= Thread$State/RUNNABLE (.getState thread))
       ;; A thread that waits for a socket is also called runnable.
       (not (some-> ^StackTraceElement (first (.getStackTrace thread)) .isNativeMethod))))

(defn- check-late!
  "Forgets the tasks that have ended, and stops those that are endless."
  []
  (doseq [{:keys [busy] :as task} @late
          :when (and (while-running task computing?) (= max-busy-seconds (vswap! busy inc)))]
    (stop! task))
  (swap! late (fn [tasks] (filterv #(pos? (.getCount ^CountDownLatch (:ended %))) tasks))))

(def ^:private supervising? (atom false))

(defn- supervise! [task]
  (let [[before] (swap-vals! late #(conj (if (< (count %) (long max-late)) % (into [] (rest %)))
                                         (assoc task :busy (volatile! 0))))]
    (when (>= (count before) (long max-late)) (stop! (first before))))
  (when (compare-and-set! supervising? false true)
    (spawn (fn []
             (Thread/sleep 1000)
             (check-late!)
             (reset! supervising? false)
             (when (and (seq @late) (compare-and-set! supervising? false true)) (recur))))))

(defn- outcome-of [work]
  (try {:value (work)}
       (catch Throwable failure {:failure failure})))

(defn- outcome-within [work millis]
  (let [{:keys [thread ^CountDownLatch ended] :as task} {:thread (volatile! nil) :ended (CountDownLatch. 1)}
        outcome (volatile! {:late? true})
        frame (clojure.lang.Var/cloneThreadBindingFrame)]
    (spawn (fn []
             (let [own-frame (clojure.lang.Var/getThreadBindingFrame)]
               (try
                 (vreset! thread (Thread/currentThread))
                 (clojure.lang.Var/resetThreadBindingFrame frame)
                 (vreset! outcome (outcome-of work))
                 (finally
                   (locking thread (vreset! thread nil))
                   (clojure.lang.Var/resetThreadBindingFrame own-frame)
                   (.countDown ended))))))
    ;; The program may have left its own interrupt on this thread, and gets it back.
    (let [flagged? (and (not (*cancelled?*)) (Thread/interrupted))]
      (try
        (when-not (ended-within? task millis) (supervise! task))
        @outcome
        (catch InterruptedException interrupt
          (stop! task)
          (throw interrupt))
        (finally (when flagged? (.interrupt (Thread/currentThread))))))))

(defn attempt
  "Calls `work`, and gives {:value v}, {:failure throwable} or {:late? true}. Without `millis` it
  runs on this thread for as long as it takes. It throws only when the editor interrupts."
  [work millis]
  (let [outcome (if millis (outcome-within work millis) (outcome-of work))]
    (if (and (contains? outcome :failure) (*cancelled?*))
      (throw (:failure outcome))
      outcome)))
