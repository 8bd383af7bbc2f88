(ns sodalite.runtime.workers
  "Runs the program's own code, such as a toString or a lazy sequence, within a time limit.

  Work that is late is left to finish on its thread, because an interrupt would do damage: a lazy
  sequence that has thrown is cut short for good, and an interrupted NIO channel closes."
  (:require [sodalite.runtime.channel :as channel])
  (:import [java.util.concurrent CountDownLatch ExecutorService SynchronousQueue ThreadFactory
            ThreadPoolExecutor TimeUnit]))

(set! *warn-on-reflection* true)

(def ^:private max-late "With more late tasks than this, the oldest is stopped." 64)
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

(def ^:private late (atom []))

(defn- ended-within? [{:keys [^CountDownLatch ended]} millis]
  (.await ended (long millis) TimeUnit/MILLISECONDS))

(defn- while-running [{:keys [thread]} action]
  (locking thread (some-> @thread action)))

(defn- stop! [task]
  (while-running task #(.interrupt ^Thread %))
  (spawn #(when-not (ended-within? task 200) (while-running task stop-thread!))))

(defn stop-late!
  "Stops all late work, which frees any lock that it holds."
  []
  (run! stop! (first (reset-vals! late []))))

(defn- computing? [^Thread thread]
  (and (= Thread$State/RUNNABLE (.getState thread))
       ;; A thread that waits for a socket is also called runnable.
       (not (some-> ^StackTraceElement (first (.getStackTrace thread)) .isNativeMethod))))

(defn- supervise! [task]
  (let [[before] (swap-vals! late #(conj (if (< (count %) (long max-late)) % (into [] (rest %))) task))]
    (when (>= (count before) (long max-late)) (stop! (first before))))
  (spawn (fn []
           (loop [busy 0]
             (when (and (not (ended-within? task 1000)) (some #(identical? task %) @late))
               (if (< busy (long max-busy-seconds))
                 (recur (if (while-running task computing?) (inc busy) busy))
                 (stop! task))))
           (swap! late (fn [tasks] (filterv #(not (identical? task %)) tasks))))))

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
