(ns sodalite.runtime.testing-test
  "Tests the clojure.test runner and its reports."
  (:require [clojure.test :refer [deftest is]]
            [sodalite.runtime.channel :as channel]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.testing :as testing]))

(defn- run
  "Runs the tests in some code, in a namespace of their own."
  [code]
  (let [namespace (gensym "sample")]
    (try
      (clojure.lang.Compiler/load (java.io.StringReader. (str "(ns " namespace " (:use clojure.test)) " code))
                                  "sample.clj" "sample.clj")
      (testing/run (client/create "spec" (channel/open (fn [_frame])))
                   {:type "namespaces" :names [(str namespace)]})
      (finally (remove-ns namespace)))))

(defn- counts [report]
  (mapv report [:tests :passes :failures :errors]))

(defn- failed [report]
  (map name (:failed report)))

(deftest a-hook-replaces-the-tests
  (is (= [1 1 0 0] (counts (run "(deftest a (is true)) (deftest b (is false)) (defn test-ns-hook [] (a))")))))

(deftest a-nested-test-fails-for-the-outer-one
  (let [report (run "(deftest a (is false)) (deftest b (a)) (defn test-ns-hook [] (b))")]
    (is (= ["b"] (failed report)))
    (is (= "a" (name (:name (first (:problems report))))))))

(deftest a-once-fixture-that-throws-fails-every-test
  (let [report (run "(use-fixtures :once (fn [_] (/ 1 0))) (deftest a) (deftest b)")]
    (is (= [0 0 0 1] (counts report)))
    (is (= ["a" "b"] (failed report)))))

(deftest assertions-on-other-threads-count
  (is (= [1 0 1 0] (counts (run "(deftest a (doto (Thread. (bound-fn [] (is false))) .start .join))")))))

(deftest a-value-that-throws-when-shown-is-reported
  (let [{[problem] :problems :as report} (run "(deftest a (is (nil? (map / [0]))))")]
    (is (= [1 0 1 0] (counts report)))
    (is (re-find #"Divide by zero" (pr-str problem)))))

(deftest of-several-operands-the-first-that-differ-are-compared
  (let [{[problem] :problems} (run "(deftest a (is (= [1] [1] [2])))")]
    (is (= [{:path "[0]" :expected "1" :actual "2"}] (:differences problem)))))

(deftest an-actual-that-prints-for-a-terminal-is-shown-as-plain-text
  (let [{[problem] :problems}
        (run "(defmethod print-method ::mismatch [_ w] (.write w \"{:a \\u001b[31m2\\u001b[0m\\n :b 1}\\n\"))
              (deftest a (do-report {:type :fail :expected 1 :actual ^{:type ::mismatch} {}}))")]
    (is (= ["{:a 2\n :b 1}" nil] ((juxt :printed :actual) problem)))))

(def ^:private unusual-reporting
  ["(defmethod report ::two [_] (inc-report-counter :fail) (inc-report-counter :error))
    (deftest a (do-report {:type ::two}) (do-report {:type ::unknown}))"
   "(deftest a (report {:type :begin-test-var}) (is true))"
   "(defmethod assert-expr 'quiet? [_ _] `(inc-report-counter :pass)) (deftest a (is (quiet?)))"
   "(defmethod report ::throws [_] (/ 1 0)) (deftest a (do-report {:type ::throws}))"
   "(deftest a (defmethod report ::late [_] (inc-report-counter :pass)) (report {:type ::late}))"
   "(deftest a (let [seen (atom [])] (with-redefs [report #(swap! seen conj (:type %))] (is false)) (is (= [:fail] @seen))))"
   "(deftest a (let [out (java.io.StringWriter.)]
                 (binding [*test-out* out, *report-counters* (ref *initial-report-counters*)] (is false))
                 (is (re-find #\"FAIL in\" (str out)))))"])

(deftest totals-are-those-of-clojure-test
  (doseq [code unusual-reporting
          :let [namespace (gensym "plain")
                own (binding [*ns* *ns*, clojure.test/*test-out* (java.io.StringWriter.)]
                      (load-string (str "(ns " namespace " (:use clojure.test)) " code))
                      (clojure.test/test-ns namespace))]]
    (remove-ns namespace)
    (is (= (mapv own [:test :pass :fail :error]) (counts (run code))) code)))
