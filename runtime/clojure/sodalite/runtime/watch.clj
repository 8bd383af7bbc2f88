(ns sodalite.runtime.watch
  "Watch points, which keep the locals of the last calls. Recorder in lib/model/watching.ts
  describes the operations."
  (:require [clojure.string :as str]
            [sodalite.runtime.channel :as channel]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.locals :as locals]
            [sodalite.runtime.values :as values])
  (:import [clojure.lang PersistentQueue]
           [java.util.concurrent ScheduledThreadPoolExecutor ThreadFactory TimeUnit]))

(set! *warn-on-reflection* true)

(def ^:private report-delay-ms 50)

(def ^:private traces-per-report
  "A stack trace costs microseconds, so a hot loop takes only so many between two reports."
  500)

(defonce ^:private points
  ;; {id {:id :client :limit :state (atom {:hits :reported :calls :chosen :compiled? :definition})}}
  (atom {}))

(defonce ^:private timer
  (doto (ScheduledThreadPoolExecutor. 1 ^ThreadFactory channel/daemon-threads)
    (.setKeepAliveTime 5 TimeUnit/SECONDS)
    (.allowCoreThreadTimeOut true)))

(defn- points-of [client]
  (filter #(= (:id client) (:id (:client %))) (vals @points)))

(defn- call-in-use [{:keys [chosen calls]}]
  (or chosen (last calls)))

(defn- report! [{:keys [id client state]}]
  (locking state
    (let [{:keys [hits chosen] :as now} (swap! state #(assoc % :reported (:hits %)))]
      (client/emit! client :watches [{:id id
                                      :hits hits
                                      :chosen (:number chosen)
                                      :locals (mapv first (:names (call-in-use now)))}]))))

(defn report-hits!
  "Sends the editor the hits that have not been reported yet."
  [client]
  (doseq [{:keys [state] :as point} (points-of client)]
    (locking state
      (when (not= (:hits @state) (:reported @state)) (report! point)))))

(defn hit!
  "Runs in the user's function, so it neither waits for the editor nor looks into a value."
  [id names values]
  (when-let [{:keys [client limit state]} (get @points id)]
    (let [{:keys [hits reported]} @state
          call {:names names
                :values values
                :thread (Thread/currentThread)
                :time (System/currentTimeMillis)
                :witness (when (< (- (long hits) (long reported)) (long traces-per-report)) (Throwable.))}
          [before] (swap-vals! state
                               (fn [{:keys [hits calls witness] :as now}]
                                 (let [call (assoc call :number (inc (long hits)) :witness (or (:witness call) witness))]
                                   (assoc now
                                          :hits (:number call)
                                          :witness (:witness call)
                                          :calls (conj (cond-> calls (>= (count calls) (long limit)) pop) call)))))]
      (when (= (:hits before) (:reported before))
        (.schedule ^ScheduledThreadPoolExecutor timer ^Runnable #(report-hits! client)
                   (long report-delay-ms) TimeUnit/MILLISECONDS))))
  nil)

(defn- capturing [env id form]
  (let [found (locals/in-env env)]
    (some-> (get @points id) :state (swap! assoc :compiled? true))
    `(do (hit! ~id '~(mapv (comp vec rest) found) ~(mapv first found))
         ~form)))

(defmacro capture
  "Records the locals, and leaves the form in tail position with its type. As a step of `->` or
  `->>` it gets the threaded value too, and passes that on."
  ([id form] (capturing &env id form))
  ([a b c] (if (string? b)
             (capturing &env b `(-> ~a ~c))
             (capturing &env a `(->> ~c ~b)))))

(defn- point [id]
  (or (get @points id) (throw (ex-info "That watch point is gone." {}))))

(defn- forget! [id]
  (let [[before] (swap-vals! points dissoc id)]
    (some-> (get before id) :state deref)))

(defn add [client {:keys [id calls]}]
  (swap! points assoc id {:id id :client client :limit calls
                          :state (atom {:hits 0 :reported 0 :calls PersistentQueue/EMPTY})})
  (client/on-detach! client ::points #(run! (comp forget! :id) (points-of client)))
  {:before (str "(" `capture " " (pr-str id) " ") :after ")"})

(defn- definition [namespace name]
  (when-let [found (some-> namespace symbol find-ns ns-interns (get (symbol name)))]
    {:namespace namespace :name name :value (.getRawRoot ^clojure.lang.Var found)}))

(defn confirm [_client {:keys [id namespace name]}]
  (let [[before] (swap-vals! (:state (point id)) assoc
                             :compiled? false
                             :definition (definition namespace name))]
    (boolean (:compiled? before))))

(defn discard [_client {:keys [id]}]
  (let [{:keys [namespace name value]} (:definition (forget! id))]
    (or (nil? name) (identical? value (:value (definition namespace name))))))

(defn- kept [{:keys [chosen calls]}]
  (cond->> calls
    (and chosen (< (long (:number chosen)) (long (:number (peek calls))))) (cons chosen)))

(defn- call-numbered [id number]
  (or (first (filter #(= number (:number %)) (kept @(:state (point id)))))
      (throw (ex-info (str "Call " number " is no longer kept.") {}))))

(defn calls [_client {:keys [id]}]
  (let [{:keys [chosen] :as state} @(:state (point id))]
    (mapv (fn [{:keys [number time ^Thread thread]}]
            {:number number :time time :thread (.getName thread) :chosen (= number (:number chosen))})
          (reverse (kept state)))))

(defn locals [client {:keys [id number]}]
  (let [call (call-numbered id number)]
    (values/with-hold client nil (fn [node] {:root (locals/describe node call)}))))

(defn choose [_client {:keys [id number]}]
  (swap! (:state (point id)) assoc :chosen (when number (call-numbered id number)))
  (report! (point id))
  nil)

(defn scope
  "Takes the first of the points that has been hit. Returns a note that names its call, and an
  `eval` that sees its locals."
  [ids]
  (when-let [state (first (filter call-in-use (keep #(some-> (get @points %) :state deref) (str/split ids #" "))))]
    (let [call (call-in-use state)]
      {:note (str "call " (:number call) " of " (:hits state))
       :evaluate #(locals/evaluate call %)})))

(def ^:private own-classes (str (namespace-munge *ns*) "$"))

(defn- frame-of
  "Finds a captured call in a stack trace: a frame of its function that is past the watch point and
  has the same callers. That distinguishes it from other calls, even recursive ones."
  [trace {:keys [^Throwable witness]}]
  (let [[^StackTraceElement hit & callers]
        (drop-while #(str/starts-with? (.getClassName ^StackTraceElement %) own-classes) (.getStackTrace witness))
        index (- (count trace) (count callers) 1)
        ^StackTraceElement frame (get trace index)]
    (when (and hit frame
               (= (.getClassName hit) (.getClassName frame))
               (<= (.getLineNumber hit) (.getLineNumber frame))
               (= callers (seq (subvec trace (inc index)))))
      index)))

(defn- failing-call
  "Calls on several other threads cannot be told apart, and a guess would mislead."
  [calls]
  (or (last (filter #(identical? (:thread %) (Thread/currentThread)) calls))
      (when (apply = (map :thread calls)) (last calls))))

(defn locals-in-trace
  "Maps the index of a frame to the node of the locals that a watch point captured there."
  [client trace node]
  (let [calls (sort-by (juxt :time :number) (mapcat #(:calls @(:state %)) (points-of client)))]
    (into {}
          (for [[index candidates] (dissoc (group-by #(frame-of (vec trace) %) calls) nil)
                :let [call (failing-call candidates)]
                :when call]
            [index (locals/describe node call)]))))
