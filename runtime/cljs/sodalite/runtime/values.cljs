(ns sodalite.runtime.values
  "The operations on an editor's held values. A value with a pending promise is sent again when that
  has settled."
  (:require [sodalite.runtime.client :as client]
            [sodalite.runtime.holds :as holds]
            [sodalite.runtime.promises :as promises]))

(def ^:private gathering "How long to wait for more promises before a value is sent again, in ms." 30)

(def ^:private max-rounds "A getter may make a new promise each time that it is read." 200)

(defn with-hold
  "See `holds/with-hold`. No value makes it throw."
  [client size describe]
  (holds/with-hold (:holds client) {:size size} describe))

(defn- held? [client {:keys [hold]}]
  (contains? @(:holds (:holds client)) hold))

(declare hold-following)

(defn- follow-up!
  "Marks held data as :pending, and sends its value again once `settled` has come."
  [client options value [held settled]]
  (when (and settled (< (:round options 0) max-rounds))
    (let [next-round (update options :round (fnil inc 0))
          send-again #(when (held? client held)
                        (client/emit! client :settled {:was (:hold held) :now (hold-following client next-round value)}))]
      (.then settled #(js/setTimeout send-again gathering))))
  (assoc held :pending (when settled true)))

(defn- look [client options value]
  (promises/noticing #(holds/hold (:holds client) options value)))

(defn- hold-following [client options value]
  (follow-up! client options value (look client options value)))

(defn hold
  "A value as `helper.value` in the editor takes it. The editor releases it."
  ([client value] (hold client value nil))
  ([client value size] (hold-following client {:size size} value)))

(defn hold-soon
  "Like `hold`, with the options of `page/open`. If the value has promises, it gives a promise, so
  that those which have settled already are not shown as pending."
  [client options value]
  (let [[held settled] (look client options value)]
    (if settled
      (.then (js/Promise.resolve)
             (fn []
               (holds/release (:holds client) {:holds [(:hold held)]})
               (hold-following client (dissoc options :role) value)))
      held)))

(defn- asked
  "Describes a part that the user asked for. A second look knows which promises had settled."
  [describe]
  (let [[node settled] (promises/noticing describe)]
    (if settled (.then (js/Promise.resolve) describe) node)))

(defn more [client handle]
  (asked #(holds/more (:holds client) handle)))

(defn whole [client handle]
  (asked #(holds/whole (:holds client) handle)))

(defn follow [client handle]
  ;; Following may run the program's code, so its result is held first, and only that is looked at twice.
  (let [[node settled] (promises/noticing #(holds/follow (:holds client) handle))]
    (if settled
      (.then (js/Promise.resolve) #(more client (assoc handle :id (:id node) :offset 0)))
      node)))

(defn send-tap! [client value]
  (promises/then (hold-soon client {} value) #(client/emit! client :tap %)))
