(ns sodalite.runtime.client
  "The state of one connected editor: its channel, its running jobs and the objects behind its
  results."
  (:require [sodalite.runtime.channel :as channel]
            [sodalite.runtime.holds :as holds]))

(set! *warn-on-reflection* true)

(def ^:private clients (atom {}))

(defn create [id channel]
  {:id id
   :channel channel
   :holds (holds/create)
   ;; The class loader of the user's code, where the server gives each connection its own.
   :loader (atom nil)
   :jobs (atom {})
   :cancelled (atom ())
   :prompts (atom {})
   ;; The watch points whose hits the editor has not been told of.
   :unreported (atom nil)
   ;; Made by the `outbox` module, once that has loaded.
   :outbox (atom nil)
   :on-detach (atom {})})

(defn by-id [id]
  (or (get @clients id)
      (throw (IllegalStateException. "The editor has disconnected."))))

(defn on-detach!
  "Registers `action` to run when the editor disconnects, replacing one with the same key."
  [client key action]
  (swap! (:on-detach client) assoc key action))

(defn- without
  "After a reload of the helper, the same editor is a new client under the old id."
  [registry {:keys [id] :as client}]
  (cond-> registry (identical? client (get registry id)) (dissoc id)))

(defn detach! [{:keys [channel holds on-detach] :as client}]
  (swap! clients without client)
  (channel/close! channel)
  (holds/release-all! holds)
  (doseq [action (vals (first (reset-vals! on-detach {})))]
    (action)))

(defn register
  "Registers the client under its id. A reload of this namespace empties the registry."
  [client _args]
  (swap! clients assoc (:id client) client)
  nil)

(defn- drop-if-gone! [{:keys [channel] :as client}]
  (.start (.newThread ^java.util.concurrent.ThreadFactory channel/daemon-threads
                      #(do (channel/send! channel {:type :ping})
                           (when (channel/closed? channel) (detach! client))))))

(defn attach!
  "Attaches an editor, and drops those that disconnected silently, which a failed write reveals.
  An editor attaches again when it has found the helper missing, though `anchor` may have put it back."
  [client]
  (some-> (get @clients (:id client)) detach!)
  (run! drop-if-gone! (vals @clients))
  (register client nil)
  client)

(defn emit!
  "Pushes an event to the editor."
  [{:keys [channel] :as client} topic data]
  (channel/send! channel {:type :event :topic topic :data data})
  (when (channel/closed? channel) (detach! client)))

(defn release
  "Releases holds, and returns how many are left."
  [client args]
  (holds/release (:holds client) args))
