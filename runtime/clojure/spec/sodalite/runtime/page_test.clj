(ns sodalite.runtime.page-test
  "Tests that a page of a value is bounded, whatever the value."
  (:require [clojure.test :refer [deftest is testing]]
            [sodalite.runtime.page :as page]))

(defn- describe
  ([value] (describe value {}))
  ([value limits] (page/node (merge (page/open nil :result {:objects (atom []) :broken (atom [])}) limits) value 0 0)))

(defn- size [node]
  (count (tree-seq :children :children node)))

(deftest realises-no-more-than-a-page-and-one-item
  (let [calls (atom 0)]
    (is (:cut (describe (repeatedly #(swap! calls inc)))))
    (is (= 101 @calls))))

(deftest does-not-touch-a-lazy-sequence-that-lies-too-deep
  (is (:cut (first (:children (describe [(lazy-seq (throw (Exception.)))] {:depth 1}))))))

(deftest stops-a-lazy-sequence-when-time-is-up
  (is (= 1 (count (:children (describe (repeatedly #(Thread/sleep 10)) {:millis 0}))))))

(deftest keeps-later-entries-in-sight-when-an-earlier-one-fills-the-page
  (let [node (describe {:large (repeat 100 (repeat 100 (range 100))) :small 1})]
    (is (< (size node) 6000))
    (is (= "1" (:text (peek (:children node)))))))

(deftest never-waits-for-a-reference
  (is (= "#promise[:pending]" (:text (describe (promise)))))
  (is (= "#delay[:pending]" (:text (describe (delay (throw (Exception.))))))))

(deftest names-the-view-that-kindly-asks-for
  (is (= "vega-lite" (:viewer (describe ^{:kindly/kind :kind/vega-lite} {:mark "bar"}))))
  (is (= "md" (:viewer (describe ^:kind/md ["# Title"])))))

(deftest survives-awkward-objects
  (testing "a toString that throws"
    (is (re-find #"no text" (:text (describe (reify Object (toString [_] (throw (Exception. "no text")))))))))
  (testing "a toString that prints an endless sequence"
    (is (re-find #"99 \.\.\." (:text (describe (java.util.Optional/of (range)))))))
  (testing "a Java collection that holds itself"
    (let [items (java.util.ArrayList.)]
      (.add items items)
      (is (= :cycle (:kind (first (:children (describe items))))))))
  (testing "a sorted map whose keys are not keywords"
    (is (= 2 (count (:children (describe (sorted-map 1 2)))))))
  (testing "the same object twice, which is no cycle"
    (let [shared [1]]
      (is (= [:vector :vector] (map :kind (:children (describe [shared shared]))))))))

(deftest passes-on-the-viewer-that-metadata-asks-for
  (is (= "table" (:viewer (describe ^{:portal.viewer/default :portal.viewer/table} [{:a 1}])))))
