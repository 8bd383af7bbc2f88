(ns sodalite.runtime.client
  "The state of one connected editor: its channel, its running jobs and the objects behind its
  results."
  (:require [sodalite.runtime.channel :as channel])
  (:import [java.util ArrayList LinkedHashMap Map]))

(set! *warn-on-reflection* true)

(def max-holds 1000)

(defonce ^:private clients (atom {}))

(defn create [id channel]
  {:id id
   :channel channel
   :holds (LinkedHashMap. 16 (float 0.75) true)
   ;; Not from 0: after a reload of the helper, an old id must not name a new value.
   :last-hold (atom (* 1000 (System/currentTimeMillis)))
   :jobs (atom {})
   :cancelled (atom ())
   :prompts (atom {})
   :on-detach (atom {})})

(defn by-id [id]
  (or (get @clients id)
      (throw (IllegalStateException. "The editor has disconnected."))))

(defn on-detach!
  "Registers `action` to run when the editor disconnects, replacing one with the same key."
  [client key action]
  (swap! (:on-detach client) assoc key action))

(defn detach! [{:keys [id channel ^Map holds on-detach]}]
  (swap! clients dissoc id)
  (channel/close! channel)
  (locking holds (.clear holds))
  (doseq [action (vals (first (reset-vals! on-detach {})))]
    (action)))

(defn register
  "Registers the client under its id. A reload of this namespace empties the registry."
  [client _args]
  (swap! clients assoc (:id client) client)
  nil)

(defn attach!
  "Attaches an editor, and drops those that disconnected silently, which a failed write reveals."
  [client]
  (doseq [{:keys [channel] :as other} (vals @clients)]
    (.start (.newThread ^java.util.concurrent.ThreadFactory channel/daemon-threads
                        #(do (channel/send! channel {:type :ping})
                             (when (channel/closed? channel) (detach! other))))))
  (register client nil)
  client)

(defn emit!
  "Pushes an event to the editor."
  [{:keys [channel] :as client} topic data]
  (channel/send! channel {:type :event :topic topic :data data})
  (when (channel/closed? channel) (detach! client)))

(defn hold!
  "Keeps a list of objects until the editor releases it or newer ones push it out. Gives its id."
  [{:keys [^Map holds last-hold]} ^ArrayList objects]
  (let [id (swap! last-hold inc)]
    (locking holds
      (.put holds id objects)
      (when (> (.size holds) (long max-holds))
        (.remove holds (first (.keySet holds)))))
    id))

(defn held
  ^ArrayList [{:keys [^Map holds]} id]
  (or (locking holds (.get holds id))
      (throw (ex-info "This value has expired. Evaluate it again to see more." {}))))

(defn release
  "Releases holds, and returns how many are left."
  [{:keys [^Map holds]} {ids :holds}]
  (locking holds
    (doseq [id ids] (.remove holds id))
    (.size holds)))
