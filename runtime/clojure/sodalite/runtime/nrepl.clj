(ns sodalite.runtime.nrepl
  "The helper over nREPL. Requests name these functions as their eval, print and caught hooks,
  and frames travel as replies to the request that attached the editor."
  (:require [clojure.edn :as edn]
            [sodalite.runtime.calls :as calls]
            [sodalite.runtime.causes :as causes]
            [sodalite.runtime.channel :as channel]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.evaluation :as evaluation]
            [sodalite.runtime.fields :as fields])
  (:import [clojure.lang DynamicClassLoader]
           [java.net Socket]
           [java.util Collections Map WeakHashMap]))

(set! *warn-on-reflection* true)

(defn- message []
  @(find-var 'nrepl.middleware.interruptible-eval/*msg*))

(defn- payload []
  (edn/read-string (:sodalite/request (message))))

(defn- send-promptly!
  "Turns off Nagle's algorithm, which delays a reply's second small write by 40 ms."
  [transport]
  (let [code? #(or (fn? %) (re-find #"reify|Transport" (.getName (class %))))]
    (loop [objects [transport], depth 0]
      (if-let [socket (first (filter #(instance? Socket %) objects))]
        (.setTcpNoDelay ^Socket socket true)
        (when (< depth 40)
          (recur (into [] (comp (filter code?) (mapcat fields/closed-over) (take 500)) objects)
                 (inc depth)))))))

(def ^:private own-namespace *ns*)

(defn- replaced? []
  (not (contains? #{nil own-namespace} (find-ns (ns-name own-namespace)))))

(defn attach [_form]
  (force evaluation/preparation)
  (let [{:keys [id transport]} (message)
        send (resolve 'nrepl.transport/send)
        deliver (fn [frame]
                  (when (replaced?) (throw (IllegalStateException. "The editor has attached again")))
                  (send transport {:id id :sodalite/frame frame}))]
    (send-promptly! transport)
    (calls/start! (:client (payload)) (channel/open deliver))
    (run! deref @evaluation/preparation)))

(defn detach [_form]
  (client/detach! (client/by-id (:client (payload))))
  nil)

(defn call [_form]
  (let [call (payload)]
    (calls/dispatch! (client/by-id (:client call)) call)
    nil))

(defn- drop-spare-loaders!
  "nREPL 1.0 stacks a class loader on the session's thread for each request. Evaluation gets ever
  slower, and after some thousands it overflows the stack. It undoes what an eval hook sets."
  []
  (let [thread (Thread/currentThread)]
    (loop [loader (.getContextClassLoader thread)]
      (if (and (instance? DynamicClassLoader loader)
               (instance? DynamicClassLoader (.getParent loader))
               (empty? (.getURLs ^DynamicClassLoader loader)))
        (recur (.getParent loader))
        (.setContextClassLoader thread loader)))))

(defn print-nothing
  "Naming a printer makes nREPL tell the editor when these namespaces have been removed."
  [_value _writer _options]
  (drop-spare-loaders!))

(def ^:private ^Map hooked
  "The requests that have come through `evaluate`, by their text, for as long as nREPL has that."
  (Collections/synchronizedMap (WeakHashMap.)))

(defn- hooked-request []
  (.get hooked (:sodalite/request (message))))

(defn- context []
  (let [request (or (hooked-request) (assoc (payload) :code (:code (message))))
        client (client/by-id (:client request))]
    {:client client :channel (:channel client) :request request}))

(defn- share-libraries!
  "Each session may have a class loader of its own, so calls take the one that a library was added to."
  [{:keys [client] :as context}]
  (let [loader (.getContextClassLoader (Thread/currentThread))]
    (when (and (instance? DynamicClassLoader loader) (pos? (alength (.getURLs ^DynamicClassLoader loader))))
      (reset! (:loader client) loader))
    context))

(defn- rethrow
  "nREPL looks for an exception's root cause before it calls `send-failure`. It would go round a circle
  of causes for ever, and it says nothing at all of a ThreadDeath."
  [failure]
  (throw (if (or (causes/endless? failure) (instance? ThreadDeath (causes/root failure)))
           (causes/stand-in failure)
           failure)))

(defn evaluate [form]
  (try (let [{:keys [request] :as context} (context)]
         (.put hooked (:sodalite/request (message)) request)
         (evaluation/evaluate context form))
       (catch Throwable failure (rethrow failure))))

(defn send-value
  "The value goes in a frame, so nREPL's own reply stays empty. A value that middleware has worked
  out by itself, as shadow-cljs does after `(shadow/repl :app)`, is printed, which tells the editor so."
  [value writer _options]
  (drop-spare-loaders!)
  (if (hooked-request)
    (try (evaluation/send-value (share-libraries! (context)) value)
         (catch Throwable failure (rethrow failure)))
    (print-method value writer)))

(defn send-failure
  "An exception from this hook would end the session's thread."
  [failure]
  (try
    (drop-spare-loaders!)
    (evaluation/send-failure (share-libraries! (context)) failure)
    (catch Throwable _
      (.write ^java.io.Writer *err* (str (causes/summary failure) "\n")))))
