(ns sodalite.runtime.outbox
  "A bounded queue between the program's threads and one editor. Adding to it never waits for the
  editor: what does not fit is counted and dropped. A thread of its own does the sending."
  (:require [sodalite.runtime.anchor :as anchor]
            [sodalite.runtime.causes :as causes]
            [sodalite.runtime.channel :as channel]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.failures :as failures]
            [sodalite.runtime.workers :as workers])
  (:import [java.io Writer]
           [java.util.concurrent Semaphore TimeUnit]))

(set! *warn-on-reflection* true)

(def ^:private max-characters 1000000)
(def ^:private max-exceptions 20)
(def ^:private pause-ms "Between batches, so that a flood leaves room for results." 10)
(def ^:private exception-pause-ms "Each takes a hold, and a flood must not soon expire the user's." 100)
(def ^:private ping-ms "nREPL does not say that an editor has gone. A failed write does." 2000)

(def ^:private nothing {:items [] :characters 0 :exceptions 0 :lost-characters 0 :lost-exceptions 0})

(defn- with-text
  "After a loss nothing is added until the next batch, so that the gap is where it is reported."
  [{:keys [characters lost-characters] :as batch} stream ^String text]
  (let [room (if (pos? (long lost-characters)) 0 (- (long max-characters) (long characters)))
        kept (if (<= (.length text) room) text (subs text 0 room))]
    (cond-> (assoc batch :lost-characters (+ (long lost-characters) (- (.length text) (.length kept))))
      (pos? (.length kept)) (-> (update :items conj [stream kept])
                                ;; Each piece weighs more than its text.
                                (assoc :characters (min (long max-characters)
                                                        (+ (long characters) (.length kept) 4)))))))

(defn- with-exception [batch thread-name failure]
  (if (< (long (:exceptions batch)) (long max-exceptions))
    (-> batch (update :items conj [:uncaught [thread-name failure]]) (update :exceptions inc))
    (update batch :lost-exceptions inc)))

(defn- add! [{:keys [waiting ^Semaphore wake]} change x y]
  (when (identical? nothing (first (swap-vals! waiting change x y)))
    (.release wake)))

(defn add-text! [outbox stream text]
  (add! outbox with-text stream text))

(defn add-exception! [outbox thread-name failure]
  (add! outbox with-exception thread-name failure))

(defn- send-exception! [client [thread-name failure]]
  (let [described (or (:value (workers/attempt #(binding [*ns* nil] (failures/describe client failure nil)) nil))
                      {:causes [{:type "" :message (causes/summary failure)}] :trace []})]
    (client/emit! client :uncaught {:thread thread-name :failure described})
    (Thread/sleep (long exception-pause-ms))))

(defn- send-batch! [{:keys [channel] :as client} writers {:keys [items lost-characters lost-exceptions]}]
  (doseq [[kind content] items
          :while (not (channel/closed? channel))]
    (if (= kind :uncaught)
      (send-exception! client content)
      (.write ^Writer (writers kind) ^String content)))
  (when (pos? (+ (long lost-characters) (long lost-exceptions)))
    (client/emit! client :output-dropped {:characters lost-characters :exceptions lost-exceptions}))
  (channel/flush! channel))

(defn- serve! [{:keys [channel] :as client} {:keys [waiting ^Semaphore wake]}]
  (let [writers {:out (channel/writer channel :out (constantly nil))
                 :err (channel/writer channel :err (constantly nil))}
        step (fn []
               (.tryAcquire wake (long ping-ms) TimeUnit/MILLISECONDS)
               (if (identical? nothing @waiting)
                 (channel/send! channel {:type :ping})
                 (do (anchor/restore!)
                     (send-batch! client writers (first (reset-vals! waiting nothing)))
                     (Thread/sleep (long pause-ms)))))]
    (while (not (channel/closed? channel))
      ;; Nothing may end this thread early, not even a program that interrupts every thread.
      (workers/attempt step nil))
    (client/detach! client)))

(defn of
  "The editor's outbox, which is made on first use and sends until the editor leaves."
  [client]
  (let [fresh {:waiting (atom nothing) :wake (Semaphore. 0)}
        outbox (swap! (:outbox client) #(or % (assoc fresh :add-text (partial add-text! fresh))))]
    (when (identical? (:waiting fresh) (:waiting outbox))
      (client/on-detach! client ::sender #(.release ^Semaphore (:wake outbox)))
      (workers/spawn #(serve! client outbox)))
    outbox))
