(ns sodalite.runtime.causes
  "Reads exceptions whose causes may form a circle, and whose methods may throw or block."
  (:require [sodalite.runtime.printing :as printing]
            [sodalite.runtime.workers :as workers]))

(set! *warn-on-reflection* true)

(def ^:private max-causes "getCause can make up a new exception each time." 1000)
(def ^:private method-ms 1000)

(defn- ask
  "The outcome of calling one of an exception's methods. Only those of the platform are trusted."
  [method failure]
  (workers/attempt #(method failure)
                   (when-not (re-find #"^(java|clojure)\.lang\." (.getName (class failure))) method-ms)))

(defn message [failure]
  (:value (ask ex-message failure)))

(defn data [failure]
  (:value (ask ex-data failure)))

(defn data-entry
  "An entry of an exception's data, which may be a sorted map that refuses the key, or any type."
  [failure k]
  (when-let [found (data failure)]
    (:value (workers/attempt #(get found k)
                             (when-not (instance? clojure.lang.PersistentArrayMap found) method-ms)))))

(defn trace [failure]
  (or (:value (ask #(.getStackTrace ^Throwable %) failure)) (make-array StackTraceElement 0)))

(defn- walk
  "Follows the causes. :ends? says that the last one has none, so that a plain loop would stop too."
  [failure]
  (loop [found [failure]]
    (let [{cause :value :as outcome} (ask ex-cause (peek found))]
      (if (and cause (< (count found) (long max-causes)) (not-any? #(identical? cause %) found))
        (recur (conj found cause))
        {:found found :ends? (= outcome {:value nil})}))))

(defn- stood-for [failure]
  (when (instance? clojure.lang.ExceptionInfo failure)
    (::original (meta (ex-data failure)))))

(defn chain
  "A throwable and its causes, outermost first, each once."
  [failure]
  (let [{:keys [found]} (walk failure)]
    (if-let [original (stood-for (peek found))]
      (into (pop found) (chain original))
      found)))

(defn root ^Throwable [failure]
  (peek (chain failure)))

(defn endless?
  "True when a plain loop over the causes, such as clojure.main/root-cause, would not end well."
  [failure]
  (not (:ends? (walk failure))))

(defn summary
  "The root cause's type and message, on one line."
  [failure]
  (let [cause (root failure)]
    (printing/clip (str (.getSimpleName (class cause)) (some->> (message cause) (str ": "))) 1000)))

(defn stand-in
  "An exception without a cause, to hand to code that cannot take `failure`. `chain` sees through it."
  [failure]
  (ex-info (summary failure) ^{::original failure} {}))

(defn as-map
  "Like Throwable->map, which follows a circle of causes until memory runs out."
  [failure]
  (let [failures (chain failure)
        innermost (peek failures)
        present (fn [& entries] (into {} (comp (map vec) (filter (comp some? second))) (partition 2 entries)))]
    (present :cause (message innermost)
             :data (data innermost)
             :via (mapv (fn [link]
                          (present :type (symbol (.getName (class link)))
                                   :message (message link)
                                   :data (data link)
                                   :at (some-> (first (trace link)) StackTraceElement->vec)))
                        failures)
             :trace (mapv StackTraceElement->vec (trace innermost)))))
