(ns sodalite.runtime.printed-alike-test
  "Compares pages with `pr-str` on seeded random values. Their types may implement only some of their
  interfaces, or throw or block in them."
  (:require [clojure.string :as str]
            [clojure.test :refer [deftest is]]
            [sodalite.runtime.page :as page])
  (:import [java.util ArrayList LinkedHashMap Random]))

(defrecord Point [x y])

(deftype Printed [content]
  clojure.lang.IPersistentMap
  (seq [_] (seq [1 2 3])))

(defmethod print-method Printed [^Printed value ^java.io.Writer out]
  (.write out "#printed ")
  (print-method (.-content value) out))

(deftype Unprintable [fault])

(defmethod print-method Unprintable [^Unprintable value _] ((.-fault value)))

(defn- pick [^Random random choices]
  (nth choices (.nextInt random (count choices))))

(def ^:private leaves
  [nil true 0 -7 (int 3) (byte 1) 1/3 2.5 (float 0.5) 1.50M 9N (biginteger 5) ##NaN ##-Inf \a \newline
   "" "a\"b\n" "🐢" :k :shop/sku 'sym 'a/b #'map String #"\d+" #inst "2026" (java.util.UUID. 1 2)
   (range 3) (range 5 0 -2) (repeat 2 :x) (first {:a 1}) {:shop/a 1 :shop/b 2} (sorted-set "a" "b")
   (with-meta [1] {:unit :kg}) (with-meta 'hinted {:tag 'String}) (reader-conditional '(:clj 1) false)
   (StackTraceElement. "a" "b" "c" 1) (StringBuilder. "built")
   (reduced 1) (volatile! 2) (java.util.concurrent.atomic.AtomicInteger. 3) (java.time.Instant/ofEpochSecond 4)
   ;; Plain Clojure prints these as objects, and never calls the methods that they lack.
   (reify clojure.lang.Sequential) (reify clojure.lang.Counted) (reify Iterable) (reify java.util.Collection)
   (reify clojure.lang.ILookup) (reify clojure.lang.IPending) (reify clojure.lang.IFn)
   (reify clojure.lang.Sequential clojure.lang.Seqable (seq [_] (throw (AssertionError.))))])

(def ^:private containers
  [identity #(apply list %) #(map identity %) #(eduction (map identity) %) #(cons 0 %) #(subvec % 0)
   #(ArrayList. ^java.util.Collection %) #(zipmap [:a "b" 3 'd] %) #(into (sorted-map) (zipmap ["a" "b"] %))
   #(LinkedHashMap. ^java.util.Map (zipmap [:a :b] %)) #(->Point (first %) (second %))
   #(tagged-literal 'app/tag %) #(with-meta % {:source :spec}) #(atom (first %))
   (fn [items] (reify java.util.List
                 (iterator [_] (.iterator ^Iterable items))
                 (size [_] (throw (StackOverflowError.)))))])

(defn- generate [^Random random depth leaf containers]
  (if (or (zero? depth) (zero? (.nextInt random 4)))
    (leaf)
    ((pick random containers)
     (vec (repeatedly (.nextInt random 5) #(generate random (dec depth) leaf containers))))))

(defn- text
  "A node as the editor prints it (lib/model/value-text.ts)."
  [{:keys [kind content children tag open close cut keyNamespace] :as node}]
  (let [[own-open own-close] (case kind
                               :list ["(" ")"] :vector ["[" "]"] :set ["#{" "}"] :map ["{" "}"]
                               :record [(str "#" tag "{") "}"]
                               [(str "#" tag " ") ""])
        keyed? (#{:map :record} kind)
        items (if keyed?
                (for [[k v] (partition 2 (map text children))]
                  (str (cond-> k keyNamespace (str/replace-first (str keyNamespace "/") "")) " " v))
                (map text children))]
    (cond (:text node) (:text node)
          (= kind :string) (pr-str content)
          content (str content (when cut "..."))
          :else (str (or open own-open)
                     (str/join (if keyed? ", " " ") (concat items (when cut ["..."])))
                     (or close own-close)))))

(defn- shown [value millis]
  (let [hold {:objects (atom []) :broken (atom []) :meta? *print-meta*}]
    (page/node (assoc (page/open "whole" nil hold) :millis millis) value 0 0)))

(deftest shows-what-plain-clojure-prints
  (doseq [seed (range 400)
          :let [random (Random. seed)
                value (generate random 4 #(pick random leaves) (conj containers ->Printed))]]
    (binding [*print-namespace-maps* (odd? seed)
              *print-meta* (zero? (mod seed 5))]
      (is (= (pr-str value) (text (shown value 30000))) (str "seed " seed)))))

(defn- faulty
  "Values that call `fault` from one method each."
  [fault]
  [#(lazy-seq (fault))
   #(concat [1] (lazy-seq (fault)))
   #(eduction (map (fn [_] (fault))) [1])
   #(->Unprintable fault)
   #(reify Object (toString [_] (fault)))
   #(reify java.util.Map (entrySet [_] (fault)))
   #(reify clojure.lang.IPersistentMap (seq [_] (seq [:no-entry])) (count [_] (fault)))
   #(reify clojure.lang.IPersistentVector (seq [_] (fault)))
   #(reify clojure.lang.IPersistentSet (seq [_] (range)) (count [_] (fault)))
   #(reify clojure.lang.ISeq (seq [this] this) (first [_] 1) (next [_] (fault)))
   #(reify clojure.lang.IDeref (deref [_] (fault)) clojure.lang.IPending (isRealized [_] true))
   #(proxy [clojure.lang.IMeta] [] (meta [] (fault)))
   #(proxy [Exception] [] (getMessage [] (fault)))
   #(lazy-seq (throw (proxy [Exception] [] (getCause [] (fault)))))])

(defn- check-faults
  "Every sound leaf beside the faulty ones must be shown, in its order."
  [seed fault]
  (let [random (Random. seed)
        made (atom 0)
        leaf #(if (zero? (.nextInt random 3))
                ((pick random (faulty fault)))
                (keyword (str "sound-" (swap! made inc))))
        value [(generate random 3 leaf [identity #(apply list %) #(ArrayList. ^java.util.Collection %)])]
        found (re-seq #":sound-\d+" (text (shown value 30000)))]
    (is (= (map #(str ":sound-" (inc %)) (range @made)) (or found ())) (str "seed " seed))))

(deftest a-part-that-throws-costs-only-itself
  (doseq [seed (range 100)]
    (check-faults seed #(throw (nth [(AssertionError.) (InterruptedException.) (StackOverflowError.) (Throwable.)]
                                    (mod seed 4))))))

(deftest a-part-that-blocks-costs-only-itself
  (let [gate (promise)]
    (try
      (doseq [make (faulty #(deref gate))
              :let [node (shown [:before (make) :after] 0)]]
        (is (re-find #"^\[:before .+ :after\]$" (text node))))
      (finally (deliver gate nil)))))
