(ns sodalite.runtime.values-test
  "Tests holding values and reading their properties."
  (:require [clojure.test :refer [deftest is]]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.holds :as holds]
            [sodalite.runtime.values :as values]))

(deftest holds-nothing-for-a-number
  (is (nil? (:hold (values/hold (client/create "a" nil) 1)))))

(deftest keeps-a-bounded-number-of-holds-and-drops-the-least-used
  (let [client (client/create "a" nil)
        handle (fn [{:keys [hold root]}] {:hold hold :id (:id root) :offset 100})
        [used unused] (mapv #(handle (values/hold client %)) [(range) (range)])]
    (values/more client used)
    (dotimes [_ (dec holds/max-holds)] (values/hold client []))
    (is (= holds/max-holds (client/release client {})))
    (is (= "100" (:text (first (:children (values/more client used))))))
    (is (thrown-with-msg? Exception #"expired" (values/more client unused)))))

(deftest reads-properties-without-changing-the-object
  (let [client (client/create "a" nil)
        counter (java.util.concurrent.atomic.AtomicLong.)
        {:keys [hold root]} (values/hold client counter)]
    (is (seq (:children (values/follow client {:hold hold :id (:id root) :link "bean"}))))
    (is (zero? (.get counter)))))
