(ns sodalite.runtime.explain-test
  "Tests the descriptions of clojure.spec problems."
  (:require [clojure.spec.alpha :as s]
            [clojure.test :refer [are deftest]]
            [sodalite.runtime.explain :as explain]))

(defn- explained [spec value]
  (for [{:keys [context expectations] {:keys [start end]} :mark}
        (explain/problems (s/explain-data spec value) nil)]
    (into [(str (subs context 0 start) "«" (subs context start end) "»" (subs context end))]
          (map #(into [(:lead %)] (:items %)) expectations))))

(defmulti shape :type)

(deftest marks-the-bad-part-and-says-what-it-should-be
  (are [spec value problems] (= problems (explained spec value))
    (s/coll-of int?) [0 1 2 3 :x 5 6 7]
    [["[... 2 3 «:x» 5 6 ...]" ["should satisfy" "int?"]]]

    (s/map-of keyword? int?) {"a" :b}
    [["{«\"a\"» :b}" ["should satisfy" "keyword?"]] ["{\"a\" «:b»}" ["should satisfy" "int?"]]]

    (s/or :a int? :b string?) :x
    [["«:x»" ["should satisfy one of" "int?" "string?"]]]

    (s/coll-of #{:a :b}) #{:c}
    [["#{«:c»}" ["should be one of" ":a" ":b"]]]

    (s/or :a (s/keys :req-un [::x ::y]) :b (s/keys :req [::z])) {}
    [["«{}»" ["should contain the keys" ":x" ":y"] ["should contain the key" (str ::z)]]]

    (s/cat :name string? :age int?) ["kit"]
    [["«[\"kit\"]»" ["should go on with" ":age int?"]]]

    (s/cat :name string?) ["kit" 1]
    [["[\"kit\" «1»]" ["is extra input"]]]

    (s/multi-spec shape :type) {:type :blob}
    [["«{:type :blob}»" ["needs a method in" "shape for :blob"]]]))
