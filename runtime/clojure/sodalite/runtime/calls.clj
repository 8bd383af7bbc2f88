(ns sodalite.runtime.calls
  "Answers the editor's calls, each on a thread of its own so that none waits for another.
  An operation is a public function of a client and a map of arguments, named module/function."
  (:require [clojure.main :as main]
            [clojure.string :as str]
            [sodalite.runtime.anchor :as anchor]
            [sodalite.runtime.causes :as causes]
            [sodalite.runtime.channel :as channel]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.history :as history]
            [sodalite.runtime.jobs :as jobs]
            [sodalite.runtime.origins :as origins]
            [sodalite.runtime.taps :as taps]
            [sodalite.runtime.workers :as workers]))

(set! *warn-on-reflection* true)

(defn load-modules [_client {:keys [code]}]
  (load-string code)
  (anchor/remember!)
  nil)

(defn- operation-named [operation]
  (let [[module function] (str/split operation #"/" 2)
        ^clojure.lang.Namespace namespace (find-ns (symbol (str "sodalite.runtime." module)))]
    (when (:sodalite/loaded (meta namespace))
      (or (.findInternedVar namespace (symbol function))
          (throw (ex-info (str "The helper has no operation " operation) {}))))))

(defn- answer [{:keys [channel] :as client} {:keys [id operation args]}]
  (try
    (if-let [function (operation-named operation)]
      {:result (main/with-bindings
                 (set! *ns* (create-ns 'user))
                 ;; A call has no dialog, and the process's own input would block for ever.
                 (with-in-str "" (jobs/run client channel id #(function client args))))}
      {:missing true})
    (catch Throwable failure
      {:error (if (jobs/cancelled? client id)
                "Interrupted"
                (let [cause (causes/root failure)]
                  (or (causes/message cause) (.getName (class cause)))))})))

(defn dispatch! [{:keys [channel loader] :as client} call]
  (anchor/restore!)
  (let [send! #(channel/send! channel (assoc % :type :answer :id (:id call)))]
    (workers/spawn (fn []
                     (some->> @loader (.setContextClassLoader (Thread/currentThread)))
                     ;; A lazy result can still fail while it is written.
                     (try (send! (answer client call))
                          (catch Throwable failure (send! {:error (causes/summary failure)})))))))

(defn- interrupt-all! [client]
  (run! (fn [id] (workers/spawn #(jobs/interrupt client {:id id}))) (keys @(:jobs client))))

(defn start!
  "Starts serving an editor, and tells it that the helper is ready."
  [id channel]
  (anchor/remember!)
  (let [client (client/attach! (client/create id channel))]
    (taps/forward! client)
    (origins/start! client)
    (history/start! client)
    (client/on-detach! client ::jobs #(interrupt-all! client))
    (channel/send! channel {:type :ready :version (clojure-version)})
    client))
