(ns sodalite.runtime.piggieback
  "The entry points for a runtime of cljs.repl, which can only answer and print. Frames wait in an
  outbox, and go back as the value of the editor's next request. Printing the editor's bell asks for one."
  (:require [sodalite.runtime.calls :as calls]
            [sodalite.runtime.console :as console]
            [sodalite.runtime.evaluation :as evaluation]
            [sodalite.runtime.guard :as guard]))

(def ^:private max-waiting "Past this many frames, an editor is taken to have gone." 100000)

(defonce ^:private outboxes (atom {}))

(defn- take-frames! [outbox]
  (let [{:keys [frames]} @outbox]
    (reset! outbox {:frames []})
    (.join (into-array frames) "")))

(defn- post! [id outbox ring frame]
  (let [{:keys [frames expected?]} @outbox]
    (reset! outbox {:frames (conj frames frame) :expected? true})
    (cond (> (count frames) max-waiting) (do (swap! outboxes dissoc id) (calls/detach {:id id} nil))
          (not expected?) (ring))))

(defn- destination-on-node
  "Plain text takes the REPL's own way, which needs no request, unless it would overtake a frame."
  [arguments]
  (if (and (every? #(and (string? %) (not (console/printed-stack? %))) arguments)
           (not-any? #(seq (:frames @%)) (vals @outboxes)))
    :console
    :editor))

(defn- attach [id node-module bell]
  (let [node? (guard/node?)
        ;; The Node REPL sends the process's streams and its uncaught errors by itself.
        forwarded? (and node? (.hasOwnProperty js/process.stdout "write"))
        outbox (atom {:frames [] :expected? true})
        write *print-fn*]
    (when node? (guard/use-node! (:value (guard/attempt #(node-module "vm") nil))))
    (swap! outboxes assoc id outbox)
    (calls/attach! id
                   (partial post! id outbox #(when write (console/quietly write bell)))
                   #(if forwarded?
                      [(console/watch-console! destination-on-node)]
                      [(console/watch-console! (constantly :both))
                       (console/watch-printing! false)
                       (console/watch-page!)]))
    (take-frames! outbox)))

(defn- receive [id json evaluate]
  (when-let [outbox (get @outboxes id)]
    (swap! outbox assoc :expected? true)
    (let [attached? (calls/receive id json #(evaluation/run-scripts %1 %2 evaluate))
          frames (take-frames! outbox)]
      (when attached? frames))))

(calls/publish! #js {:attach attach :receive receive})
