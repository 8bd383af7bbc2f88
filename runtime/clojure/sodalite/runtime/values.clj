(ns sodalite.runtime.values
  "The operations on an editor's held values."
  (:require [sodalite.runtime.holds :as holds]
            [sodalite.runtime.host :as host]))

(set! *warn-on-reflection* true)

(defn with-hold
  "See `holds/with-hold`. No value makes it throw or wait for long."
  [client size describe]
  (holds/with-hold (:holds client) {:size size} describe))

(defn hold
  "A value as `helper.value` in the editor takes it. The editor releases it."
  ([client value] (hold client value nil))
  ([client value size] (holds/hold (:holds client) {:size size} value)))

(defn without-hold
  "The same for a value that needs no page, hold or job, as printing it runs no code. Otherwise nil."
  [value]
  (when (or (nil? value) (boolean? value) (instance? Long value))
    {:root (host/scalar value)}))

(defn hold-result
  "Like `hold`, but a lazy sequence is waited for, and may throw."
  [client value size]
  (holds/hold (:holds client) {:size size :role :result} value))

(defn more [client handle]
  (holds/more (:holds client) handle))

(defn whole [client handle]
  (holds/whole (:holds client) handle))

(defn follow [client handle]
  (holds/follow (:holds client) handle))

(defn define [client {:keys [name namespace] :as handle}]
  (let [target (or (some-> namespace symbol find-ns) (create-ns 'user))]
    (str (symbol (intern target (symbol name) (holds/object (:holds client) handle))))))
