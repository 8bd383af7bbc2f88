(ns sodalite.runtime.watch
  "Watch points, which keep the locals of the last calls. Recorder in lib/model/watching.ts
  describes the operations."
  (:require [clojure.string :as str]
            [sodalite.runtime.channel :as channel]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.hits :as hits]
            [sodalite.runtime.installing :as installing]
            [sodalite.runtime.locals :as locals]
            [sodalite.runtime.quoting :as quoting]
            [sodalite.runtime.slots :as slots]
            [sodalite.runtime.values :as values])
  (:import [clojure.lang Compiler]
           [java.util.concurrent ScheduledThreadPoolExecutor ThreadFactory TimeUnit]))

(set! *warn-on-reflection* true)

(def ^:private report-delay-ms 50)

(def ^:private reload-check-ms 250)

(defonce ^:private points
  ;; {id {:id :client :log :chosen (atom call) :code (atom {})}}
  ;; :code has the :loader that last compiled the capture, its :placement, the slots that installing
  ;; it :changed, their values when last :seen, and the number of hits when it was last :reloaded.
  (atom {}))

(defonce ^:private timer
  (doto (ScheduledThreadPoolExecutor. 1 ^ThreadFactory channel/daemon-threads)
    (.setKeepAliveTime 5 TimeUnit/SECONDS)
    (.allowCoreThreadTimeOut true)))

(defn- points-of [client]
  (filter #(= (:id client) (:id (:client %))) (vals @points)))

(defn- schedule! [^Runnable task millis]
  (.schedule ^ScheduledThreadPoolExecutor timer task (long millis) TimeUnit/MILLISECONDS))

(defn- call-in-use [{:keys [chosen log]}]
  (or @chosen (first (hits/calls log))))

(def ^:private threaded-name
  "The local by which evaluated code gets the value that was threaded into a watched step."
  "threaded__0")

(defn- report-of [{:keys [id log chosen] :as point}]
  (let [{:keys [threaded names]} (call-in-use point)]
    {:id id
     :hits (hits/total log)
     :chosen (:number @chosen)
     :threaded (when threaded threaded-name)
     :locals (mapv first names)}))

(defn report-hits!
  "Sends the editor the hits that have not been reported yet. The more points a report has, the
  later the next one comes, so that reporting takes a small share of the processor."
  [{:keys [unreported] :as client}]
  (locking unreported
    (let [[{:keys [ids]}] (swap-vals! unreported #(cond-> % (:ids %) (assoc :ids nil :delay (count (:ids %)))))
          hit (into [] (keep @points) ids)]
      (when (seq hit)
        (hits/reporting! (mapv :log hit))
        (client/emit! client :watches (mapv report-of hit))))))

(defn- report-soon!
  "Runs in the user's function, so it does not wait for the editor."
  [{:keys [unreported] :as client} id]
  (let [[before] (swap-vals! unreported update :ids (fnil conj []) id)]
    (when-not (:ids before)
      (schedule! #(report-hits! client) (max report-delay-ms (:delay before 0))))))

(def ^:private ^:dynamic *tried*
  "While a top block is only being tried, an atom of the ids whose captures were compiled."
  nil)

(defn- recording [env id threaded]
  (let [found (locals/in-env env)]
    (if *tried*
      (swap! *tried* conj id)
      (some-> (get @points id) :code (swap! assoc :loader @Compiler/LOADER)))
    (hits/hit-form id (mapv (comp vec rest) found) (concat (map first found) threaded) (some? threaded))))

(defn- recording-step
  "A macro may not take the threaded form as an expression, so only a function's is recorded."
  [env id thread value step]
  (let [operator (if (seq? step) (first step) step)
        local (gensym "threaded__")]
    (if (and (symbol? operator) (or (special-symbol? operator) (:macro (meta (resolve env operator)))))
      `(do ~(recording env id nil) (~thread ~value ~step))
      `(~thread (let* [~local ~value] ~(recording env id [local]) ~local) ~step))))

(defmacro capture
  "Records the locals, and leaves the form in tail position with its type. As a step of `->` or
  `->>` it gets the threaded value too, and passes that on."
  ([id form] `(do ~(recording &env id nil) ~form))
  ([a b c] (if (string? b)
             (recording-step &env b `-> a c)
             (recording-step &env a `->> c b))))

(defmacro as-written [assertion]
  (quoting/as-written `capture assertion))

(defn- point [id]
  (or (get @points id) (throw (ex-info "That watch point is gone." {}))))

(defn- stale?
  "True when the code that has the capture is no longer the program's."
  [{:keys [code]}]
  (let [{:keys [placement loader]} @code]
    (not (or (installing/in-place? placement)
             (and loader
                  (some #(installing/holds-code-of? loader % (slots/value-of %)) (keys (:slots placement))))))))

(defn- replaced-since-seen? [{:keys [code]}]
  (let [{:keys [placement seen]} @code
        now (when seen (mapv slots/value-of (keys (:slots placement))))]
    (when (or (not= (count seen) (count now)) (some false? (map identical? seen now)))
      (swap! code assoc :seen now))))

(def ^:private following? (atom false))

(defn- follow!
  "Tells an editor whenever a point's function is replaced. It polls, because a watch on the var
  would run on the program's threads, and would miss a namespace that is removed."
  []
  (when (and (seq @points) (compare-and-set! following? false true))
    (schedule! #(try (doseq [client (distinct (map :client (filterv replaced-since-seen? (vals @points))))]
                       (client/emit! client :redefined nil))
                     (finally (reset! following? false)
                              (follow!)))
               reload-check-ms)))

(defn confirm
  "It may run beside a later evaluation, which has compiled the capture again and perhaps not yet
  defined it. The loader is therefore kept unless it is still the same, and its code was found."
  [_client {:keys [id namespace]}]
  (let [{:keys [code]} (point id)
        {:keys [loader]} @code]
    (when loader
      (let [placement (some-> namespace symbol find-ns ns-name (installing/placement loader))]
        (swap! code #(cond-> %
                       (identical? loader (:loader %))
                       (assoc :placement placement :loader (when (:guessed? placement) loader))))
        (when-let [values (some-> placement :slots vals)]
          (swap! code update :seen #(or % (vec values)))
          (follow!))))
    (some? loader)))

(defn try-out [_client {:keys [id source]}]
  (if (find-ns (symbol (:namespace source)))
    (binding [*tried* (atom #{})]
      (let [problem (installing/compile-problem source (:code source))
            own-problem (when problem (installing/compile-problem source (:plain source)))]
        (cond own-problem {:type :broken :message own-problem}
              (or problem (not (@*tried* id))) {:type :unwatchable :message problem}
              :else {:type :ready :effect (installing/effect source)})))
    {:type :no-namespace}))

(defn install
  "What a top block with other effects has made, such as a server, must not be dropped later."
  [client {:keys [source edited]}]
  (let [reversible? (not (or edited (= :other (installing/effect source))))
        {:keys [changed holders]} (installing/install! source reversible?)]
    (doseq [id (:ids source)
            :when (get @points id)]
      (swap! (:code (point id)) assoc :changed changed)
      (confirm client {:id id :namespace (:namespace source)}))
    holders))

(defn stale [client _args]
  (mapv :id (filter stale? (points-of client))))

(defn rearm [client {:keys [id source]}]
  (when (and (installing/loaded-from-file? (:placement @(:code (point id))) source)
             (nil? (installing/effect source))
             (nil? (installing/compile-problem source (:code source))))
    (doseq [{:keys [code log]} (keep @points (:ids source))]
      (swap! code assoc :reloaded (hits/total log)))
    (install client {:source source})))

(defn discard [client {:keys [id source]}]
  (hits/close! id)
  (let [[before others] (swap-vals! points dissoc id)
        {:keys [placement changed]} (some-> (get before id) :code deref)
        current? (installing/in-place? placement)
        shared? (some #(identical? changed (:changed @(:code %))) (vals others))
        put-back? (and changed (not shared?) (installing/put-back! changed))]
    (when (and source placement current? (not put-back?) (nil? (installing/effect source)))
      (install client {:source source :edited (empty? (:ids source))}))
    current?))

(defn add [client {:keys [id calls]}]
  (swap! points assoc id {:id id :client client :chosen (atom nil) :code (atom {})
                          :log (hits/open! id calls #(report-soon! client id))})
  (client/on-detach! client ::points #(doseq [{:keys [id]} (points-of client)] (discard client {:id id})))
  {:before (str "(" `capture " " (pr-str id) " ")
   :after ")"
   :assertion {:before (str "(" `as-written " ") :after ")"}
   :installs true})

(defn- kept
  "Newest first. The chosen call stays when it is older than all that the log keeps."
  [{:keys [chosen log]}]
  (let [calls (vec (hits/calls log))
        call @chosen]
    (cond-> calls (and call (< (long (:number call)) (long (:number (peek calls))))) (conj call))))

(defn- call-numbered [id number]
  (or (first (filter #(= number (:number %)) (kept (point id))))
      (throw (ex-info (str "Call " number " is no longer kept.") {}))))

(defn calls [_client {:keys [id]}]
  (let [{:keys [chosen] :as found} (point id)]
    (mapv (fn [{:keys [number time ^Thread thread]}]
            {:number number :time time :thread (.getName thread) :chosen (= number (:number @chosen))})
          (kept found))))

(defn locals [client {:keys [id number]}]
  (let [call (call-numbered id number)]
    (values/with-hold client nil (fn [node] {:root (locals/describe node call)}))))

(defn choose [_client {:keys [id number]}]
  (let [{:keys [chosen] {:keys [unreported] :as client} :client :as found} (point id)]
    (reset! chosen (when number (call-numbered id number)))
    (locking unreported (client/emit! client :watches [(report-of found)]))
    nil))

(defn scope
  "Takes the first of the points that has been hit. Returns a note that names its call, and an
  `eval` that sees its locals."
  [ids]
  (when-let [{:keys [log code] :as found} (first (filter call-in-use (keep @points (str/split ids #" "))))]
    (let [{:keys [number threaded] :as call} (call-in-use found)
          call (cond-> call threaded (-> (update :names conj [threaded-name]) (update :values into threaded)))]
      {:note (str "call " number " of " (hits/total log)
                  (cond (stale? found) ", but the watch point is dead"
                        (<= (long number) (long (:reloaded @code 0))) ", from before the reload"))
       :evaluate #(locals/evaluate call %)})))

(def ^:private own-classes (str (munge (namespace `hits/hit!)) "$"))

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
  (let [calls (sort-by (juxt :time :number) (mapcat (comp hits/calls :log) (points-of client)))]
    (into {}
          (for [[index candidates] (dissoc (group-by #(frame-of (vec trace) %) calls) nil)
                :let [call (failing-call candidates)]
                :when call]
            [index (locals/describe node call)]))))
