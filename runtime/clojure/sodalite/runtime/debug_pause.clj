(ns sodalite.runtime.debug-pause
  "Holds a thread at a breakpoint, and runs evaluations on it. The thread goes on when the editor says
  so, leaves, or has not been heard from for a while, and when the thread is interrupted."
  (:require [sodalite.runtime.causes :as causes]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.debug-index :as index]
            [sodalite.runtime.debug-state :as state]
            [sodalite.runtime.debug-steps :as steps]
            [sodalite.runtime.debug-track :as track]
            [sodalite.runtime.locals :as locals]
            [sodalite.runtime.workers :as workers])
  (:import [java.util UUID]
           [java.util.concurrent BlockingQueue LinkedBlockingQueue TimeUnit]))

(set! *warn-on-reflection* true)

(def ^:private report-ms "Each report asks for an answer, and a failed write shows a closed connection." 500)
(def silence-ms "A connection can be lost without being closed." 20000)

(defn- now ^long []
  (quot (System/nanoTime) 1000000))

(defn- pauses-of [client]
  (sort-by :arrived (filter #(state/own? client %) (state/all :pause))))

(defn- listed [client]
  (for [{:keys [id breakpoint ^Thread thread problem]} (pauses-of client)]
    {:id id :breakpoint breakpoint :thread (.getName thread) :problem problem}))

(defn- report! [client reported]
  (when (> (- (now) (long @reported)) (long report-ms))
    (doseq [pause (pauses-of client)] (vreset! (:reported pause) (now)))
    (client/emit! client :debug-paused nil)))

(defn- serve
  "Runs what the editor sends until the pause is over. Gives true if an interrupt ended it."
  [{:keys [id heard ^BlockingQueue tasks]}]
  (try
    (while (and (state/item id) (< (- (now) (long @heard)) (long silence-ms)))
      (when-let [task (.poll tasks (long report-ms) TimeUnit/MILLISECONDS)]
        (task)))
    false
    (catch InterruptedException _ true)))

(defn- pause! [{:keys [client] :as breakpoint} step call problem]
  (let [tasks (LinkedBlockingQueue.)
        reported (volatile! (- (now) (long report-ms) 1))
        flagged? (Thread/interrupted)
        pause (state/keep! client (str (UUID/randomUUID))
                           {:kind :pause :breakpoint (:id breakpoint) :step step :call call :problem problem
                            :thread (Thread/currentThread) :arrived (System/nanoTime)
                            :tasks tasks :heard (volatile! (now)) :reported reported
                            :tick #(do (track/touch! (first step)) (report! client reported))
                            :dispose #(.add tasks (fn []))})
        interrupted? (try (state/wake! client)
                          (serve pause)
                          (finally (state/drop! (:id pause))))]
    ;; Breaking the REPL's own evaluation ends it. Any other interrupt is the program's business.
    (when (and interrupted? (workers/*cancelled?*)) (throw (InterruptedException. "Interrupted from the editor")))
    (when (or flagged? interrupted?) (.interrupt (Thread/currentThread)))))

(defn arrive
  "Runs in the program, at a breakpoint. A condition that throws pauses, and the editor says why."
  [id site track names values condition]
  (when-let [breakpoint (when-not (track/suspended?) (state/item id))]
    (track/suspend
     (fn []
       (let [[wanted? problem] (try [(or (nil? condition) (condition))]
                                    (catch Exception failure [true (causes/summary failure)]))
             call {:names names :values values}]
         (when wanted? (pause! breakpoint (track/add-step! track site call) call problem))))))
  nil)

(defn paused
  "Lists the paused threads, oldest first, and shows that the editor is still there."
  [client _args]
  (doseq [{:keys [heard]} (pauses-of client)] (vreset! heard (now)))
  (listed client))

(defn continue
  "Lets one thread go, or without an id all of them."
  [client {:keys [id]}]
  (run! state/drop! (if id [id] (map :id (pauses-of client))))
  (listed client))

(defn wait
  "Lasts while a thread is paused, so that the editor has something to break. That lets them all go."
  [client _args]
  (try
    (while (seq (pauses-of client)) (Thread/sleep 20))
    (catch InterruptedException _ (continue client nil)))
  nil)

(defn- required [id]
  (or (state/item id) (throw (ex-info "That thread is no longer paused." {}))))

(defn open
  "Opens what a paused thread has recorded, at the breakpoint."
  [client {:keys [id view]}]
  (let [[recording track event] (:step (required id))]
    (steps/open! client view recording
                 #(some->> (index/position-of % track event) (index/stops-through %) dec)
                 nil)))

(defn- stop-task! [^Thread thread running? outcome]
  (locking running? (when @running? (.interrupt thread)))
  (when-not (deref outcome 300 nil)
    (locking running? (when @running? (workers/stop-thread! thread)))))

(defn- on-thread
  "Calls `work` on a paused thread, under its own bindings but with the editor's namespace and streams."
  [id work]
  (let [{:keys [thread ^BlockingQueue tasks]} (required id)
        bindings (select-keys (get-thread-bindings) [#'*ns* #'*in* #'*out* #'*err* #'workers/*cancelled?*])
        outcome (promise)
        running? (volatile! false)]
    (.add tasks (fn []
                  (deliver outcome (try (vreset! running? true)
                                        (try {:value (with-bindings* bindings work)}
                                             (finally (locking running? (vreset! running? false))))
                                        (catch Throwable failure {:failure failure})))
                  (Thread/interrupted)))
    (try
      (while (not (deref outcome 100 nil))
        (when-not (or @running? (state/item id) (deref outcome 100 nil)) (required id)))
      (catch InterruptedException interrupt
        (stop-task! thread running? outcome)
        (throw interrupt)))
    (if-let [failure (:failure @outcome)] (throw failure) (:value @outcome))))

(defn scope [_context id]
  (let [{:keys [call ^Thread thread]} (state/item id)]
    {:note (when thread (str "on " (.getName thread)))
     :around #(on-thread id %)
     :evaluate #(locals/evaluate call %)}))
