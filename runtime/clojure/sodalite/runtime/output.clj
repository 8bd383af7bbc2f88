(ns sodalite.runtime.output
  "Sends the program's own output and uncaught exceptions to the editors that want them, and puts the
  process's streams and handler back when the last one leaves."
  (:require [sodalite.runtime.channel :as channel]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.outbox :as outbox]
            [sodalite.runtime.streams :as streams]))

(set! *warn-on-reflection* true)

(def ^:private listeners "Each is {:client :outbox :editor :reads-process?}, oldest first." (atom []))

(def ^:private audience
  "The outboxes that get :text and :exceptions, and whether an editor is the process's terminal."
  (volatile! {}))

(def ^:private installed "The functions that undo :text and :exceptions." (volatile! {}))

(defn- audience-of
  "An editor may have several connections to the process, and gets everything on one of them."
  [listening]
  (let [editors (vals (group-by :editor listening))]
    {:text (mapv (comp :outbox first) (remove #(some :reads-process? %) editors))
     :exceptions (mapv (comp :outbox first) editors)
     :editor-is-terminal? (some :reads-process? listening)}))

(defn- copy [stream ^String text]
  (when (pos? (.length text))
    (doseq [outbox (:text @audience)]
      (outbox/add-text! outbox stream text))))

(defn- copy-text! []
  (let [undo [(streams/copy-system-stream! :out (partial copy :out))
              (streams/copy-system-stream! :err (partial copy :err))
              (streams/copy-root-writer! #'*out* (partial copy :out))
              (streams/copy-root-writer! #'*err* (partial copy :err))]]
    #(doseq [step (rseq undo)] (step))))

(defn- print-as-java-does [^Thread thread ^Throwable failure]
  (.print System/err (str "Exception in thread \"" (.getName thread) "\" "))
  (.printStackTrace failure System/err))

(defn- catch-exceptions! []
  (let [previous (Thread/getDefaultUncaughtExceptionHandler)
        handler (reify Thread$UncaughtExceptionHandler
                  (uncaughtException [_ thread failure]
                    (let [{:keys [exceptions editor-is-terminal?]} @audience
                          stopped? (instance? ThreadDeath failure)]
                      (doseq [outbox (when-not stopped? exceptions)]
                        (outbox/add-exception! outbox (.getName thread) failure))
                      (cond previous (.uncaughtException previous thread failure)
                            (or stopped? editor-is-terminal?) nil
                            :else (streams/uncopied (print-as-java-does thread failure))))))]
    (Thread/setDefaultUncaughtExceptionHandler handler)
    #(when (identical? handler (Thread/getDefaultUncaughtExceptionHandler))
       (Thread/setDefaultUncaughtExceptionHandler previous))))

(defn- set-listener!
  "Replaces or, with nil, removes a client's listener, and installs only what is then needed."
  [client listener]
  (locking listeners
    (swap! listeners (fn [all] (cond-> (filterv #(not (identical? client (:client %))) all)
                                 listener (conj listener))))
    (vreset! audience (audience-of @listeners))
    (doseq [[kind install!] {:text copy-text! :exceptions catch-exceptions!}
            :let [undo (get @installed kind)
                  wanted? (seq (get @audience kind))]]
      (cond (and wanted? (not undo)) (vswap! installed assoc kind (install!))
            (and undo (not wanted?)) (do (vswap! installed dissoc kind) (undo))))))

(defn listen
  "Says whether an editor `wants` the program's output. One that `readsProcess` started the process, and
  has its text already. The outbox is made either way, for what evaluations print after their end."
  [client {:keys [editor wants readsProcess]}]
  (let [outbox (outbox/of client)
        leave! #(set-listener! client nil)]
    (client/on-detach! client ::listener leave!)
    (set-listener! client (when wants {:client client :outbox outbox :editor editor :reads-process? readsProcess}))
    ;; The editor may have left before there was anything to undo.
    (when (channel/closed? (:channel client)) (leave!))
    nil))
