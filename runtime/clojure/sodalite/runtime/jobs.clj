(ns sodalite.runtime.jobs
  "Runs the user's code so that the editor can stop it."
  (:require [sodalite.runtime.anchor :as anchor]
            [sodalite.runtime.channel :as channel]
            [sodalite.runtime.workers :as workers])
  (:import [clojure.lang Atom IPending]))

(set! *warn-on-reflection* true)

(def ^:private grace-ms
  "How long interrupted code has to end by itself, running its `finally` clauses."
  500)

(defn cancelled? [client id]
  (boolean (some #{id} @(:cancelled client))))

(defn- interrupted []
  (InterruptedException. "Interrupted from the editor"))

(defn- write-late!
  "Takes what a future or a go block prints after its job has ended. It is the program's thread, so it
  must not wait for the editor, and once that has gone its text is the terminal's."
  [{:keys [channel outbox]} stream ^String text]
  (if (channel/closed? channel)
    (doto ^java.io.Writer (.getRawRoot ^clojure.lang.Var (if (= stream :out) #'*out* #'*err*))
      (.write text)
      (.flush))
    (when-let [add-text (:add-text @outbox)]
      (add-text stream text)
      true)))

(defn run
  "Calls `work` with *out* and *err* going to `channel`."
  [{:keys [jobs] :as client} channel id work]
  (let [thread (Thread/currentThread)
        stopping? (atom false)
        ended (promise)
        job {:thread thread :channel channel :stopping? stopping? :ended ended}
        ;; It runs for each write, so it calls the methods directly.
        ;; Only until the interrupt has been seen, so that the code's own clean-up can still print.
        check (fn [stream text]
                (when (and (.deref ^Atom stopping?)
                           (identical? thread (Thread/currentThread))
                           (.isInterrupted thread)
                           (compare-and-set! stopping? true false))
                  (Thread/interrupted)
                  (throw (interrupted)))
                (when (.isRealized ^IPending ended) (write-late! client stream text)))
        out (channel/writer channel :out check)
        test-out (when (find-ns 'clojure.test) (find-var 'clojure.test/*test-out*))]
    (try
      (swap! jobs assoc id job)
      (when (cancelled? client id) (throw (interrupted)))
      (with-bindings* (cond-> {#'*out* out
                               #'*err* (channel/writer channel :err check)
                               #'workers/*cancelled?* #(cancelled? client id)}
                        test-out (assoc test-out out))
        work)
      (finally
        (anchor/restore!)
        (try
          (locking job (swap! jobs dissoc id))
          (finally
            (reset! stopping? false)
            ;; An interrupt that came too late must not hit the next evaluation.
            (Thread/interrupted)
            (deliver ended true)
            (channel/flush! channel)))))))

(defn- while-running [{:keys [jobs]} id job action]
  (locking job
    (when (identical? job (get @jobs id))
      (action (:thread job)))))

(defn interrupt
  "Interrupts a job, and stops its thread if that is not enough. Gives false if it still runs."
  [client {:keys [id]}]
  (swap! (:cancelled client) #(doall (take 16 (cons id %))))
  (if-let [{:keys [channel stopping? ended] :as job} (get @(:jobs client) id)]
    (do (while-running client id job #(do (reset! stopping? true) (.interrupt ^Thread %)))
        (or (deref ended grace-ms false)
            ;; It may be waiting for a lazy sequence that late work of ours has locked.
            (and (workers/free! (:thread job)) (deref ended grace-ms false))
            (do (channel/between-frames channel (while-running client id job workers/stop-thread!))
                (deref ended grace-ms false))))
    true))

(defn answer
  "Gives a job the line of input that it asked for."
  [client {:keys [id text]}]
  (some-> (get @(:prompts client) id) (deliver text))
  nil)
