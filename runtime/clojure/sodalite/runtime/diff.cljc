(ns sodalite.runtime.diff
  "Finds where two values differ. It never compares whole collections, which may be infinite.
  Portable, like `page`."
  (:require [clojure.string :as str]
            [sodalite.runtime.host :as host]))

(def ^:private max-items 100000)
(def ^:private max-depth 40)
(def ^:private max-differences 30)
(def ^:private max-text 2000)

(declare differences)

(defn- in-sequences
  "Skips the common suffix, so that one inserted item counts as one difference."
  [expected actual path step]
  (let [as (into [] (take max-items) expected)
        bs (into [] (take max-items) actual)
        ;; Each pair is compared once. Twice at every level would take exponential time.
        pairs (map #(differences %1 %2 (conj path (step %3))) as bs (range))
        count-alike #(count (take-while empty? %))
        end (if (= (count as) (count bs))
              0
              (let [start (count-alike pairs)]
                (count-alike (map #(differences %1 %2 (conj path nil))
                                  (rseq (subvec as start))
                                  (rseq (subvec bs start))))))
        [as bs] (map #(subvec % 0 (- (count %) (long end))) [as bs])
        paired (min (count as) (count bs))]
    (concat (apply concat (take paired pairs))
            (for [index (range paired (max (count as) (count bs)))]
              {:path (conj path (step index))
               :expected (get as index ::absent)
               :actual (get bs index ::absent)}))))

(defn- in-maps
  "A sorted map would throw when asked for a key of another type."
  [expected actual path]
  (let [as (into {} expected)
        bs (into {} actual)]
    (mapcat #(differences (get as % ::absent) (get bs % ::absent) (conj path %))
            (concat (keys expected) (remove #(contains? as %) (keys actual))))))

(defn- in-sets [expected actual path]
  (let [only (fn [these those] (remove (partial contains? (into #{} those)) these))]
    (concat (for [item (only expected actual)] {:path path :expected item :actual ::absent})
            (for [item (only actual expected)] {:path path :expected ::absent :actual item}))))

(defn- differences [expected actual path]
  (let [both? #(and (% expected) (% actual) (< (count path) (long max-depth)))
        record-type #(when (record? %) (type %))
        lines #(str/split % #"\n" -1)]
    (cond
      (identical? expected actual) nil
      (and (both? map?) (= (record-type expected) (record-type actual))) (in-maps expected actual path)
      (both? set?) (in-sets expected actual path)
      (both? sequential?) (in-sequences expected actual path identity)
      (both? #(and (string? %) (str/includes? % "\n")))
      (in-sequences (lines expected) (lines actual) path #(list 'line (inc (long %))))
      (not= expected actual) [{:path path :expected expected :actual actual}])))

(defn compared
  "For the :actual of a failed (= ...) assertion, the first two adjacent operands that differed."
  [actual]
  (when (and (seq? actual) (= 'not (first actual)) (seq? (second actual)))
    (let [[operator & operands] (second actual)]
      (when (and (symbol? operator) (contains? '#{= clojure.core/= cljs.core/=} operator))
        (let [pairs (partition 2 1 operands)]
          (if (next pairs)
            (first (remove #(apply = %) pairs))
            (first pairs)))))))

(defn- printed [value]
  (when-not (= ::absent value)
    (let [[text cut?] (host/printed value 0 max-text)]
      (cond-> text cut? (str "...")))))

(defn worthwhile?
  "True for two collections or two strings. Other values show their difference at a glance."
  [expected actual]
  (or (every? coll? [expected actual]) (every? string? [expected actual])))

(defn describe
  "{:differences [{:path :expected :actual}] :moreDifferences}, all as printed text."
  [expected actual]
  (let [[shown more] (split-at max-differences (differences expected actual []))]
    {:differences (mapv (fn [difference]
                          {:path (if (seq (:path difference)) (printed (:path difference)) "")
                           :expected (printed (:expected difference))
                           :actual (printed (:actual difference))})
                        shown)
     :moreDifferences (boolean (seq more))}))
