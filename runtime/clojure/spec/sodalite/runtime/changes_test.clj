(ns sodalite.runtime.changes-test
  "Tests which forms of a file are evaluated again before its tests run."
  (:require [clojure.string :as str]
            [clojure.test :refer [deftest is]]
            [sodalite.runtime.changes :as changes]
            [sodalite.runtime.loading :as loading]))

(def ^:private load-changes (:load (changes/scope nil nil)))

(defn- redefined
  "Loads the first text whole, and the changes of the others. Gives the names
  whose values the last load replaced. `first-load` may stand for a load that we did not see."
  ([texts] (redefined loading/load-whole texts))
  ([first-load texts]
   (let [owner (str (gensym "sample"))
         request (fn [text] {:owner owner :file "sample.clj" :contents (str "(ns " owner ")\n" text)})
         roots #(into {} (for [[local v] (ns-interns (symbol owner))] [local (.getRawRoot ^clojure.lang.Var v)]))
         attempt #(try (%1 (request %2)) (catch Exception _))]
     (try
       (attempt first-load (first texts))
       (run! #(attempt load-changes %) (butlast (rest texts)))
       (let [before (roots)]
         (load-changes (request (last texts)))
         (set (for [[local root] (roots) :when (not (identical? root (before local)))] local)))
       (finally (remove-ns (symbol owner)))))))

(def ^:private sample
  "(defprotocol P (area [this]))
   (defn helper [] 1)
   (defmacro twice [x] `(let [x# ~x] [x# x#]))
   (defrecord R [] P (area [_] (helper)))
   (def state (atom {:pattern #\"a\" :f #(inc %) :n ##NaN}))
   (defn caller [] (helper))
   (def built [(caller)])
   (defn expands [] (twice 1))
   (defn make [] (R.))")

(defn- edited [before after]
  (str/replace sample before after))

(deftest nothing-for-the-same-text-or-another-layout
  (is (= #{} (redefined [sample sample])))
  (is (= #{} (redefined [sample (edited "(atom {" "(atom #_old  {")]))))

(deftest nothing-for-a-watch-point
  (is (= #{} (redefined [sample (edited "[_] (helper)" "[_] (sodalite.runtime.v1.watch/capture \"id\" (helper))")]))))

(deftest a-function-and-the-values-that-were-built-from-it
  (let [changed (edited "[] 1)" "[] 2)")]
    (is (= '#{helper built} (redefined [sample changed])))
    (is (= #{} (redefined [sample changed changed])))))

(deftest a-macro-and-its-users
  (is (= '#{twice expands} (redefined [sample (edited "[x# x#]" "[x#]")]))))

(deftest a-protocol-and-what-was-compiled-against-it
  (is (= '#{P area other ->R map->R make} (redefined [sample (edited "[this])" "[this]) (other [this])")]))))

(deftest the-functions-after-a-name-that-compiles-differently-now
  (is (= '#{n f} (redefined ["(def n [1]) (defn f [] n) (def a [1])" "(def ^:dynamic n [1]) (defn f [] n) (def a [1])"]))))

(deftest only-functions-follow-their-lines
  (is (= '#{helper caller expands make} (redefined [sample (str "\n" sample)]))))

(deftest what-a-failed-load-did-not-reach
  (is (= '#{b} (redefined ["(def a [1]) (def b [1])" "(def a [2]) (/ 1 0) (def b [2])" "(def a [2]) (def b [2])"])))
  (is (= '#{b} (redefined ["(def a [1]) (/ 1 0) (def b [1])" "(def a [1]) (def b [1])"]))))

(deftest everything-but-an-equal-protocol-when-the-loaded-text-is-unknown
  (is (= '#{a} (redefined #(load-string (:contents %)) (repeat 2 "(defprotocol P (area [this])) (def a [(rand)])")))))
