(ns sodalite.runtime.shadow
  "The entry points for a runtime of shadow-cljs. Frames go to the editor through the relay."
  (:require [sodalite.runtime.calls :as calls]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.console :as console]
            [sodalite.runtime.evaluation :as evaluation]
            [sodalite.runtime.guard :as guard]))

(def ^:private moment "In milliseconds." 100)
(def ^:private unbatched 16)
(def ^:private max-batch "In characters." 100000)
(def ^:private max-message "The server discards a message of many megabytes." 1000000)

(defn- relay-runtime []
  @shadow.cljs.devtools.client.shared/runtime-ref)

(defn- destination
  "The messages of shadow-cljs itself stay in the runtime's console."
  [[lead]]
  (if (and (string? lead) (re-find #"^(%c\S* ?)?shadow-cljs[: ]|^REPL Invoke Exception$|^SHADOW import error" lead))
    :console
    :both))

(defn- from-repl? [thrown]
  (and (instance? js/Error thrown) (.includes (str (.-stack thrown)) "sodalite-repl-")))

(defn- watch-process!
  "An error from code that was evaluated here is only reported. One of the program's own still ends
  its process, a moment later, because the websocket sends nothing until the event loop has turned."
  []
  (let [ending? (atom false)]
    (console/listen! "uncaughtExceptionMonitor"
                     (fn [thrown origin]
                       (when-not @ending?
                         (console/report-uncaught! thrown (= origin "unhandledRejection"))
                         (when (zero? (js/process.listenerCount "uncaughtException"))
                           (js/process.once "uncaughtException" (fn []))
                           (when-not (from-repl? thrown)
                             (js/setTimeout (fn [] (reset! ending? true) (throw thrown)) 250))))))))

(defn- watch-editors!
  "Detaches an editor that went away without saying so."
  []
  (let [runtime (relay-runtime)]
    (shadow.remote.runtime.api/add-extension
     runtime ::editors
     {:on-client-not-found #(some-> (get @client/clients (str (:client-id %))) (calls/detach nil))})
    #(shadow.remote.runtime.api/del-extension runtime ::editors)))

(defn- batching
  "The relay drops a client that falls 256 messages behind. So the first frames of each moment are sent
  at once, and those after them together: once the running code has returned, or when there are many."
  [send]
  (let [waiting #js []
        state #js {:since 0 :sent 0 :size 0}
        flush! (fn []
                 (when (pos? (alength waiting))
                   (set! (.-size state) 0)
                   (let [text (.join (.splice waiting 0) "")]
                     (doseq [from (range 0 (count text) max-message)]
                       (send (.slice text from (+ from max-message)))))))]
    (fn [frame]
      (when (> (- (js/Date.now) (.-since state)) moment)
        (set! (.-since state) (js/Date.now))
        (set! (.-sent state) 0))
      (.push waiting frame)
      (set! (.-size state) (+ (.-size state) (count frame)))
      (set! (.-sent state) (inc (.-sent state)))
      (cond (or (<= (.-sent state) unbatched) (> (.-size state) max-batch)) (flush!)
            (= 1 (alength waiting)) (.then (js/Promise.resolve) flush!)))))

(defn- attach [id node-module]
  (let [node? (and (guard/node?) (not (console/page?)))]
    (when node? (guard/use-node! (:value (guard/attempt #(node-module "vm") nil))))
    (calls/attach! id
                   (batching #(console/quietly shadow.remote.runtime.api/relay-msg (relay-runtime)
                                               {:op :sodalite/frames :to (js/Number id) :text %}))
                   (fn []
                     [(console/watch-console! destination)
                      (console/watch-printing! true)
                      (if node? (watch-process!) (console/watch-page!))
                      (watch-editors!)]))
    ""))

(calls/publish!
 #js {:attach attach
      :receive (fn [id json evaluate]
                 (when (calls/receive id json #(evaluation/run-scripts %1 %2 evaluate)) ""))})
