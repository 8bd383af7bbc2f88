(ns sodalite.runtime.client
  "The editors that are attached to this runtime, and the frames that are sent to them.
  A client has an :id, its :holds, and a :send function that takes one frame as a line of JSON."
  (:require [sodalite.runtime.holds :as holds]))

(defonce clients (atom {}))

(defn- key-text [k]
  (if (keyword? k) (subs (str k) 1) (str k)))

(defn- to-js
  "Map entries whose value is nil are left out."
  [data]
  (cond
    (or (nil? data) (string? data) (number? data) (boolean? data)) data
    (map? data) (reduce-kv (fn [object k v]
                             (when (some? v) (unchecked-set object (key-text k) (to-js v)))
                             object)
                           (js/Object.create nil) data)
    (or (coll? data) (array? data)) (into-array (map to-js data))
    :else (key-text data)))

(def ^:private not-ascii (js/RegExp. "[^ -~]" "g"))

(defn- escape [character]
  (str "\\u" (.padStart (.toString (.charCodeAt character 0) 16) 4 "0")))

(defn send!
  "Frames are plain ASCII, so that no encoding between here and the editor can harm them."
  [client frame]
  (when (identical? client (get @clients (:id client)))
    ((:send client) (str (.replace (js/JSON.stringify (to-js frame)) not-ascii escape) "\n")))
  nil)

(defn emit!
  "Pushes an event to the editor."
  [client topic data]
  (send! client {:type :event :topic topic :data data}))

(defn release [client request]
  (holds/release (:holds client) request))
