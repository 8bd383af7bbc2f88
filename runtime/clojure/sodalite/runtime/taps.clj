(ns sodalite.runtime.taps
  "Forwards what `tap>` gets. Clojure calls every tap on one thread, so ours only joins a queue."
  (:require [sodalite.runtime.anchor :as anchor]
            [sodalite.runtime.channel :as channel]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.values :as values])
  (:import [java.util.concurrent LinkedBlockingQueue RejectedExecutionHandler ThreadFactory
            ThreadPoolExecutor TimeUnit]))

(set! *warn-on-reflection* true)

(def ^:private max-waiting "As many as Clojure's own queue takes." 1024)

(defn- send-tap! [client dropped value]
  (client/emit! client :tap (binding [*print-namespace-maps* true] (values/hold client value)))
  (let [[missed] (reset-vals! dropped 0)]
    (when (pos? (long missed))
      (channel/send! (:channel client)
                     {:type :output :stream :err
                      :text (str "Taps came faster than they could be shown. Left out: " missed ".\n")}))))

(defn forward!
  "Sends taps to the editor, in order, until it leaves."
  [client]
  (let [dropped (atom 0)
        sender (doto (ThreadPoolExecutor. 1 1 5 TimeUnit/SECONDS (LinkedBlockingQueue. (int max-waiting))
                                          ^ThreadFactory channel/daemon-threads
                                          (reify RejectedExecutionHandler
                                            (rejectedExecution [_ _ _] (swap! dropped inc))))
                 (.allowCoreThreadTimeOut true))
        tap (fn [value]
              (anchor/restore!)
              (.execute sender #(send-tap! client dropped value)))]
    (add-tap tap)
    (client/on-detach! client ::taps #(do (remove-tap tap) (.clear (.getQueue sender))))))
