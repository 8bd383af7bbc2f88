(ns sodalite.runtime.watch-test
  "Tests that watch points record calls without changing the watched code's behaviour."
  (:require [clojure.test :refer [deftest is]]
            [sodalite.runtime.channel :as channel]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.watch :as watch]))

(defn- with-point
  "Calls `test` with a client, and with the function that `form` makes around the point \"w\"."
  [form test]
  (let [client (client/create "watch-test" (channel/open identity))]
    (watch/add client {:id "w" :calls 3})
    (try (test client (eval form))
         (finally (client/detach! client)))))

(defn- seen [form]
  ((:evaluate (watch/scope "gone w")) form))

(deftest counts-every-hit-of-many-threads
  (with-point `(fn [~'a] (watch/capture "w" ~'a))
    (fn [client f]
      (let [threads (mapv (fn [_] (Thread. #(dotimes [i 2000] (f i)))) (range 4))]
        (run! #(.start ^Thread %) threads)
        (run! #(.join ^Thread %) threads))
      (is (= [8000 7999 7998] (map :number (watch/calls client {:id "w"})))))))

(deftest a-primitive-stays-one
  (with-point `(fn [] (let [~'i (int 1)] (watch/capture "w" (inc ~'i))))
    (fn [_ f]
      (is (= 2 (f)))
      (is (= [2] (seen '(let [list (java.util.ArrayList. [1 2])]
                          (.remove list (unchecked-dec-int i))
                          (vec list))))))))

(deftest a-mutable-field-can-still-be-set
  (with-point `(do (deftype ~'Counter [~(with-meta 'n {:unsynchronized-mutable true :tag 'long})]
                     clojure.lang.IDeref
                     (~'deref [~'_] (watch/capture "w" (set! ~'n (inc ~'n)))))
                   (~'->Counter 0))
    (fn [_ counter]
      (is (= [1 2] [@counter @counter]))
      (is (= 1 (seen 'n))))))

(deftest a-function-outlives-its-editor
  (let [f (with-point `(fn [~'a] (watch/capture "w" (inc ~'a))) (fn [_ f] f))]
    (is (= 2 (f 1)))
    (is (nil? (watch/scope "w")))))

(deftest a-hot-loop-keeps-its-latest-calls-whole
  (with-point `(fn [~'a ~'b ~'c ~'d] (-> (inc ~'a) (watch/capture "w" str)))
    (fn [client f]
      (doseq [total [1 2 31 32 33 5000]
              :let [done (:number (first (watch/calls client {:id "w"})) 0)]]
        (doseq [n (range (inc done) (inc total))] (f n nil false (- n)))
        (is (= (take 3 (range total 0 -1)) (map :number (watch/calls client {:id "w"}))))
        (is (= [total nil false (- total) (inc total)] (seen '[a b c d threaded__0])))))))

(deftest a-report-has-only-the-points-that-were-hit
  (let [frames (atom [])
        client (client/create "report-test" (channel/open #(swap! frames conj %)))
        [f g] (mapv (fn [id]
                      (watch/add client {:id id :calls 3})
                      (eval `(fn [] (watch/capture ~id 1))))
                    ["f" "g" "never"])
        reported (fn []
                   (watch/report-hits! client)
                   (into {} (comp (mapcat #(re-seq #"\"id\":\"(\w+)\",\"hits\":(\d+)" %)) (map #(subvec % 1)))
                         (first (reset-vals! frames []))))]
    (try (dotimes [_ 2000] (f) (g))
         (is (= {"f" "2000" "g" "2000"} (reported)))
         (g)
         (is (= {"g" "2001"} (reported)))
         (is (= {} (reported)))
         (finally (client/detach! client)))))
