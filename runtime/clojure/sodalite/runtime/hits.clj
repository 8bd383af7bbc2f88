(ns sodalite.runtime.hits
  "The log of a watch point's latest calls. Adding one runs in the user's function, so in a hot loop it
  is one allocation and one compare-and-set: it reads no clock, takes no lock and looks into no value."
  (:import [java.util ArrayDeque Arrays]
           [java.util.concurrent.atomic AtomicBoolean AtomicLong AtomicReference]))

(set! *warn-on-reflection* true)

(def ^:private max-traces
  "A stack trace costs microseconds, so hot code takes only so many between two reports. The other
  calls share the time and the trace of the one before."
  500)

(def ^:private idle-ms "A log that gets no call for this long after a report is no longer hot." 50)

;; What calls in a row share. The site is {:names :threaded?}.
(deftype Context [site thread time witness])

;; The time of a hit goes by the bytes that it allocates, so the first two values are fields.
(deftype Call [^long number previous context first-value second-value more-values])

;; The list of calls is cut back to `limit` whenever a number has none of the bits of `cut-mask`.
(deftype Log [id ^long limit ^long cut-mask ^AtomicReference latest ^AtomicBoolean unreported
              ^AtomicLong traced-until ^AtomicLong reported-at on-unreported])

(def ^:private indexes "{id index}. Compiled code has the index, so none is used twice." (atom {}))

(def ^:private logs "The open logs, by index." (object-array 0))

(defn- index-of [id]
  (get (swap! indexes #(if (% id) % (assoc % id (count %)))) id))

(defn- put! [id log]
  (let [index (int (index-of id))]
    (alter-var-root #'logs (fn [^objects before]
                             (doto (Arrays/copyOf before (int (max (alength before) (inc index))))
                               (aset index log))))))

(defn open!
  "Starts a log that keeps `limit` calls. The first call after each report calls `on-unreported`."
  [^String id limit on-unreported]
  (let [log (Log. (.intern id) limit (dec (Long/highestOneBit (* 16 (long limit))))
                  (AtomicReference. (Call. 0 nil (Context. nil nil nil nil) nil nil nil)) (AtomicBoolean.)
                  (AtomicLong.) (AtomicLong.) on-unreported)]
    (put! id log)
    log))

(defn close! [id]
  (put! id nil))

(defn- cut-back
  "A copy of the calls that are kept. Copying now and then costs less than dropping a call each time,
  and readers see a list that never changes."
  [^Call call limit]
  (let [kept (ArrayDeque. (int limit))]
    (loop [call call]
      (when (and call (< (.size kept) (long limit)))
        (.push kept call)
        (recur (.previous call))))
    (loop [copy nil]
      (if-let [^Call one (.poll kept)]
        (recur (Call. (.number one) copy (.context one) (.first-value one) (.second-value one) (.more-values one)))
        copy))))

(defn- announce! [^Log log]
  (when (and (not (.get ^AtomicBoolean (.unreported log))) (.compareAndSet ^AtomicBoolean (.unreported log) false true))
    (when (> (- (System/currentTimeMillis) (.get ^AtomicLong (.reported-at log))) (long idle-ms))
      (.set ^AtomicLong (.traced-until log)
            (+ (.number ^Call (.get ^AtomicReference (.latest log))) (long max-traces))))
    ((.on-unreported log))))

(defn- add-call!
  "Code that was compiled for an earlier load of the helper may have the index of another id."
  [^Log log id site first-value second-value more-values]
  (when (identical? id (.id log))
    (let [^AtomicReference latest (.latest log)
          ^Call before (.get latest)
          ^Context earlier (.context before)
          number (inc (.number before))
          context (if (and (.get ^AtomicBoolean (.unreported log)) (> number (.get ^AtomicLong (.traced-until log))))
                    (Context. site (Thread/currentThread) (.time earlier) (.witness earlier))
                    (Context. site (Thread/currentThread) (System/currentTimeMillis) (Throwable.)))
          previous (if (zero? (bit-and number (.cut-mask log))) (cut-back before (.limit log)) before)]
      (if (.compareAndSet latest before (Call. number previous context first-value second-value more-values))
        (announce! log)
        (recur log id site first-value second-value more-values)))))

(defmacro ^:private all?
  "`and` for primitive tests, in less bytecode."
  [test & more]
  (if more `(if ~test (all? ~@more) false) test))

(defn- add-hot-call!
  "Adds a call that is like the one before, and otherwise gives false. The JIT inlines only short functions."
  [^Log log site first-value second-value more-values]
  (let [^Call before (.get ^AtomicReference (.latest log))
        number (unchecked-inc (.number before))]
    (all? (.get ^AtomicBoolean (.unreported log))
          (> number (.get ^AtomicLong (.traced-until log)))
          (pos? (bit-and number (.cut-mask log)))
          (identical? site (.site ^Context (.context before)))
          (identical? (Thread/currentThread) (.thread ^Context (.context before)))
          (.compareAndSet ^AtomicReference (.latest log) before
                          (Call. number before (.context before) first-value second-value more-values)))))

(defn hit! [^Long index id site first-value second-value more-values]
  (let [^objects all logs]
    (when-let [^Log log (when (< (.intValue index) (alength all)) (aget all (.intValue index)))]
      (if (add-hot-call! log site first-value second-value more-values)
        ;; A report may have begun meanwhile.
        (when-not (.get ^AtomicBoolean (.unreported log)) (announce! log))
        (add-call! log id site first-value second-value more-values))
      nil)))

(defn hit-form
  "The code that logs a call. `values` has a form for each name, and then one for the value that goes
  into a step of a pipeline, if it is `threaded?`."
  [id names values threaded?]
  (let [[first-value second-value & more] values]
    `(hit! ~(long (index-of id)) ~id '~{:names names :threaded? threaded?} ~first-value ~second-value ~(some-> more vec))))

(defn total [^Log log]
  (.number ^Call (.get ^AtomicReference (.latest log))))

(defn- as-map [^Call call]
  (let [^Context context (.context call)
        {:keys [names threaded?]} (.site context)
        values (into [(.first-value call) (.second-value call)] (.more-values call))]
    {:number (.number call)
     :names names
     :values (subvec values 0 (count names))
     :threaded (when threaded? [(values (count names))])
     :thread (.thread context)
     :time (.time context)
     :witness (.witness context)}))

(defn calls
  "The calls that are kept, newest first. :threaded is nil, or a vector of the threaded value."
  [^Log log]
  (->> (iterate #(.previous ^Call %) (.get ^AtomicReference (.latest log)))
       (take (.limit log))
       (take-while #(pos? (.number ^Call %)))
       (map as-map)))

(defn reporting!
  "To be called before the logs are read for a report. It lets go of the calls that are not kept, and
  shares out the stack traces until the next report."
  [reported]
  (doseq [^Log log reported
          :let [^AtomicReference latest (.latest log)
                ^Call call (.get latest)]]
    (.compareAndSet latest call (cut-back call (.limit log)))
    (.set ^AtomicLong (.traced-until log) (+ (.number call) (quot (long max-traces) (count reported))))
    (.set ^AtomicLong (.reported-at log) (System/currentTimeMillis))
    (.set ^AtomicBoolean (.unreported log) false)))
