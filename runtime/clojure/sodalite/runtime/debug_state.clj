(ns sodalite.runtime.debug-state
  "Everything that the debugger keeps for editors, by id. An item may have a :dispose, which runs
  when it is dropped or its editor leaves, and a :tick, which a thread of ours calls regularly. Only
  that thread writes to the editor, so that the program never waits for it."
  (:require [sodalite.runtime.client :as client]
            [sodalite.runtime.debug-probes :as probes]
            [sodalite.runtime.debug-sites :as sites]
            [sodalite.runtime.debug-track :as track]
            [sodalite.runtime.workers :as workers])
  (:import [java.lang.management ManagementFactory MemoryPoolMXBean MemoryType]
           [java.util.concurrent Semaphore TimeUnit]))

(set! *warn-on-reflection* true)

(def ^:private tick-ms 100)

(defonce ^:private items (atom {}))

(defonce ^:private tickers
  ;; {client-id Semaphore}
  (atom {}))

(defn item [id]
  (get @items id))

(defn required [id]
  (or (item id) (throw (ex-info "That recording is gone." {}))))

(defn all [kind]
  (filter #(= kind (:kind %)) (vals @items)))

(defn own? [client item]
  (= (:id client) (:id (:client item))))

(defn- items-of [client]
  (filter #(own? client %) (vals @items)))

(defn drop! [id]
  (let [[before] (swap-vals! items dissoc id)]
    (when-let [{:keys [dispose]} (get before id)]
      (when dispose (dispose))
      (locking items
        (when (empty? @items) (sites/forget-all!))))))

(defn- tick-until-idle [client ^Semaphore wake-ups]
  (.tryAcquire wake-ups (long tick-ms) TimeUnit/MILLISECONDS)
  (.drainPermits wake-ups)
  (doseq [{:keys [tick]} (items-of client) :when tick]
    (workers/attempt tick nil))
  (when (locking items
          (or (seq (items-of client)) (do (swap! tickers dissoc (:id client)) false)))
    (recur client wake-ups)))

(defn wake!
  "Has the next tick come at once."
  [client]
  (some-> ^Semaphore (get @tickers (:id client)) .release))

(defn- leave! [client]
  (run! (comp drop! :id) (items-of client))
  (probes/forget-surveys!))

(defn keep! [client id item]
  (let [item (assoc item :id id :client client)]
    (locking items
      (swap! items assoc id item)
      (when-not (get @tickers (:id client))
        (let [wake-ups (Semaphore. 0)]
          (swap! tickers assoc (:id client) wake-ups)
          (workers/spawn #(tick-until-idle client wake-ups)))))
    (client/on-detach! client ::items #(leave! client))
    ;; The editor may have left meanwhile.
    (when-not (try (client/by-id (:id client)) (catch IllegalStateException _))
      (leave! client))
    item))

(def max-growth "How far long-lived memory may grow during a recording, in bytes." (* 512 1024 1024))

(def ^:private old-pools
  (delay (filterv (fn [^MemoryPoolMXBean pool] (and (= MemoryType/HEAP (.getType pool)) (.isUsageThresholdSupported pool)))
                  (ManagementFactory/getMemoryPoolMXBeans))))

(defn memory-in-use ^long []
  (long (reduce + (map #(.getUsed (.getUsage ^MemoryPoolMXBean %)) @old-pools))))

(defn look-after!
  "Keeps a recording's values, and ends it if memory has grown too far beyond `baseline`."
  [recording baseline in-use]
  (track/touch! recording)
  (when (> (- (long in-use) (long baseline)) (long max-growth))
    (track/end! recording :memory)))
