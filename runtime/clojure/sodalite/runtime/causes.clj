(ns sodalite.runtime.causes
  "Reads exceptions whose causes may form a circle, and whose methods may throw."
  (:require [sodalite.runtime.printing :as printing]))

(set! *warn-on-reflection* true)

(def ^:private max-causes "getCause can make up a new exception each time." 1000)

(defn- cause-of [failure]
  (try (ex-cause failure) (catch Throwable _)))

(defn chain
  "A throwable and its causes, outermost first, each once."
  [failure]
  (loop [found [failure]]
    (let [cause (cause-of (peek found))]
      (if (and cause (< (count found) (long max-causes)) (not-any? #(identical? cause %) found))
        (recur (conj found cause))
        found))))

(defn root ^Throwable [failure]
  (peek (chain failure)))

(defn message [failure]
  (try (ex-message failure) (catch Throwable _)))

(defn data [failure]
  (try (ex-data failure) (catch Throwable _)))

(defn summary
  "The root cause's type and message, on one line."
  [failure]
  (let [cause (root failure)]
    (printing/clip (str (.getSimpleName (class cause)) (some->> (message cause) (str ": "))) 1000)))

(defn as-map
  "Like Throwable->map, which follows a circle of causes until memory runs out."
  [failure]
  (let [failures (chain failure)
        innermost ^Throwable (peek failures)
        present (fn [& entries] (into {} (comp (map vec) (filter (comp some? second))) (partition 2 entries)))]
    (present :cause (message innermost)
             :data (data innermost)
             :via (mapv (fn [^Throwable link]
                          (present :type (symbol (.getName (class link)))
                                   :message (message link)
                                   :data (data link)
                                   :at (some-> (first (.getStackTrace link)) StackTraceElement->vec)))
                        failures)
             :trace (mapv StackTraceElement->vec (.getStackTrace innermost)))))
