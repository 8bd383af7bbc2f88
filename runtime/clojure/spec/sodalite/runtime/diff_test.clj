(ns sodalite.runtime.diff-test
  "Tests finding the differences between two values."
  (:require [clojure.test :refer [are deftest is]]
            [sodalite.runtime.diff :as diff]))

(defn- differences [expected actual]
  (map (juxt :path :expected :actual) (:differences (diff/describe expected actual))))

(defrecord Point [x])

(deftest where-values-differ
  (are [expected actual found] (= found (differences expected actual))
    {:a [1 {:b 2}]} {:a '(1 {:b 2})} []
    {:a {:b 1}} {:a {:b 1.0}} [["[:a :b]" "1" "1.0"]]
    {:a nil} {} [["[:a]" "nil" nil]]
    (sorted-map 1 2) {:a 2} [["[1]" "2" nil] ["[:a]" nil "2"]]
    #{1 2} #{2 3} [["" "1" nil] ["" nil "3"]]
    [1 2 3 4] [1 9 2 3 4] [["[1]" nil "9"]]
    [1 1 1] [1 1] [["[2]" "1" nil]]
    [[1]] [#{1}] [["[0]" "[1]" "#{1}"]]
    "a\nb\nc" "a\nB\nc" [["[(line 2)]" "\"b\"" "\"B\""]]
    (->Point 1) {:x 1} [["" "#sodalite.runtime.diff_test.Point{:x 1}" "{:x 1}"]]))

(deftest endless-values-end
  (is (= [["[:n]" "1" "2"]] (differences {:n 1 :all (range)} {:n 2 :all (iterate inc 0)})))
  (let [{:keys [differences moreDifferences]} (diff/describe [] (range))]
    (is (= [30 true] [(count differences) moreDifferences]))))

(deftest deep-values-are-quick
  (let [nested (fn [leaf extra] (nth (iterate #(into [%] extra) leaf) 30))]
    (is (seq (differences (nested 1 [0]) (nested 2 [1 0]))))))
