(ns sodalite.runtime.debug-instrument-test
  "Tests that a recording copy of a function behaves as the function does."
  (:require [clojure.string :as str]
            [clojure.test :refer [deftest is testing]]
            [sodalite.runtime.debug-definitions :as definitions]
            [sodalite.runtime.debug-probes :as probes]
            [sodalite.runtime.debug-track :as track]
            [sodalite.runtime.origins :as origins])
  (:import [clojure.lang Compiler]
           [java.io StringReader StringWriter]
           [java.util Random]))

(defn load-text
  "Loads code into the namespace `subject`, as the editor loads a file. Gives the last value."
  [code]
  (let [contents (str "(ns subject) " code)]
    (origins/evaluating {:contents contents :file "/project/subject.cljc"}
                        #(Compiler/load (StringReader. contents) "/project/subject.cljc" "subject.cljc"))))

(defn- outcome [function args]
  (let [out (StringWriter.)]
    (binding [*out* out, *print-meta* true]
      (try (let [value (apply function args)]
             [(pr-str value) (class value) (str out)])
           (catch Throwable failure
             [(class failure)
              (when-not (instance? NullPointerException failure) (ex-message failure))
              (some #(when (= "subject.cljc" (.getFileName ^StackTraceElement %)) (.getLineNumber ^StackTraceElement %))
                    (.getStackTrace failure))
              (str out)])))))

(defn- warnings-in [text]
  (count (re-seq #"Reflection warning|Auto-boxing" (str text))))

(defn- check-same [code & calls]
  (let [[before after] [(StringWriter.) (StringWriter.)]
        v (binding [*warn-on-reflection* true, *err* before] (load-text code))
        {:keys [function problem]} (binding [definitions/*warnings* after] (definitions/recording-copy [:root v] @v nil))]
    (testing code
      (is (nil? problem))
      (is (= (warnings-in before) (warnings-in after)) (str after))
      (doseq [args calls
              :let [expected (outcome @v args), recording (track/recording)]]
        (is (= expected (binding [track/*recording* recording] (outcome function args))))
        (is (= expected (outcome function args)) "outside a recording")))))

(deftest keeps-recur-and-primitives
  (check-same "(defn f ^long [^long n ^long sum] (if (zero? n) sum (recur (dec n) (+ sum n))))" [100000 0])
  (check-same "(defn f [n & more] (cond (pos? n) (recur (dec n) (cons n more)) :else more))" [3] [0 1])
  (check-same "(defn f [n] (loop [i 0, x (double i)] (if (< i n) (recur (inc i) (Math/sqrt (+ x 2))) x)))" [5])
  (check-same "(defn f [n] (let [i (int n) c (char 97) x (float 1.5)] [(class i) (class (unchecked-inc-int i)) c (class x)]))" [1])
  (check-same "(defn f [x] (Math/abs ^long (identity x)))" [-3])
  (check-same "(defn f [k] (Math/abs (case k :a -1 :b -2)))" [:a] [:c])
  (check-same "(defn f [^doubles xs] (areduce xs i sum 0.0 (+ sum (aget xs i))))" [(double-array [1 2])])
  (check-same "(set! *unchecked-math* true) (defn f [^long x] (inc x))" [Long/MAX_VALUE])
  (check-same "(defn f [^long x] (inc x))" [Long/MAX_VALUE]))

(deftest keeps-interop-free-of-reflection
  (check-same "(defn f [^String s] (-> s .trim (.substring 1) (.toUpperCase) .length))" [" abc "] [nil])
  (check-same "(defn f [s] (let [b (doto (StringBuilder.) (.append (str s)) (.setLength 1))] (.. b reverse toString)))" ["ab"])
  (check-same "(defn f [s] (.length (if s (str s) nil)))" [12] [nil])
  (check-same "(defn f [x] (let [p (java.awt.Point. 1 2)] (set! (.-x p) (int x)) [(.-x p) (instance? String x) Long/MAX_VALUE]))" [7])
  (check-same "(defn f [n] (let [c (reify Comparable (compareTo [_ o] (int (- n o))) Object (toString [_] (str n)))] [(compare c 1) (str c)]))" [3]))

(deftest keeps-exceptions-and-their-lines
  (check-same "(defn f [x]\n (->> x\n (inc)\n (/ 1)\n str))" [-1] [nil] [])
  (check-same "(defn f [x]\n {:pre [(pos? x)] :post [(< % 3)]}\n (inc x))" [0] [1] [5])
  (check-same "(defn f [x] (try (print 1) (/ 1 x) (catch ArithmeticException e (print 2) (throw (ex-info \"no\" {} e))) (finally (print 3))))" [0] [1] [nil])
  (check-same "(defn f [x] (locking f (binding [*print-length* x] (pr-str (range)))))" [2]))

(deftest keeps-laziness
  (check-same "(defn f [n] (let [xs (for [i (iterate inc 0) :when (odd? i)] (do (print i) i))] (print :made) (vec (take n xs))))" [0] [2])
  (check-same "(defn f [] (let [d (delay (print :forced)) s (lazy-seq (print :realised))] [(realized? d) (realized? s)]))" []))

(deftest leaves-no-trace-in-values-or-macros
  (check-same "(defn f [x] [(meta [x]) (meta {:a x}) (meta ^:m [x]) (meta (fn [])) '(a [b]) (meta 'c) #{x} (keys {:b x :a x})])" [1])
  (check-same "(defmacro names [] (list 'quote (sort (keys &env)))) (defn f [a] (let [b (inc a)] (names)))" [1])
  (check-same "(defn f [let fn when nth] (when (nth let) fn))" [1 2 vector inc])
  (check-same "(defn f [n] (letfn [(e? [n] (or (zero? n) (o? (dec n)))) (o? [n] (and (pos? n) (e? (dec n))))] (e? n)))" [4] [5])
  (check-same "(defn f ([] (f {})) ([{:keys [a] :or {a 1} :as m} & [b]] #?(:clj (#(list a m b %&) @(atom \\))) :cljs 0)))" [] [{:a 2} 3]))

(deftest finds-a-function-that-is-declared-again
  (check-same "(defn f [x] (inc x))\n(declare f)" [1]))

(deftest reports-a-function-that-grows-too-large
  (let [v (load-text (str "(defn f [x] " (str/join " " (repeat 2500 "(inc x)")) ")"))]
    (is (re-find #"limit on the size" (:problem (definitions/recording-copy [:root v] @v nil))))))

(deftest reports-a-function-whose-names-have-changed-their-meaning
  (let [v (load-text "(defmacro m [x] `(first ~x)) (defn f [] (fn [xs] (m xs)))")]
    (load-text "(defmacro m [x] `(last ~x))")
    (is (re-find #"has changed since" (:problem (definitions/recording-copy [:root v] @v nil))))))

(deftest puts-back-the-identical-function
  (let [v (load-text "(defmulti m identity) (defmethod m :a [_] (inc 1)) (defn f ^long [^long x] (+ x (long (m :a))))")
        caller (load-text "(fn [] (f 1))")
        places [[:root v] [:method (ns-resolve 'subject 'm) :a]]
        originals (mapv probes/occupant places)
        told (atom 0)
        recording (track/recording)]
    (add-watch v ::told (fn [& _] (swap! told inc)))
    (let [held (mapv #(probes/acquire! % :test) places)]
      (is (= 3 (binding [track/*recording* recording] (caller)) (caller)))
      (is (= [nil nil] (map (comp :problem probes/copy-of) held)))
      (run! #(probes/release! % :test) held))
    (remove-watch v ::told)
    (is (pos? (track/size recording)))
    (is (every? true? (map identical? originals (map probes/occupant places))))
    (is (zero? @told))))

(deftest runs-on-at-the-limit
  (let [v (load-text "(defn f [n] (reduce (fn [a b] (+ a b)) (range n)))")
        recording (track/recording 100)]
    (is (= 499500 (binding [track/*recording* recording] ((:function (definitions/recording-copy [:root v] @v nil)) 1000))))
    (is (= [:steps 100] [(track/ending recording) (track/size recording)]))))

(def ^:private templates
  "Forms that give a number. E stands for another such form, and V and W for new locals."
  '[(+ E E) (- E) (* E E) (quot E E) (long E) (int E) (double E) (Math/abs (long E)) (max E E)
    (if (< E E) E E) (or (when (pos? E) E) E) (cond (zero? E) E (neg? E) 7 :else E) (case (long E) 0 E (1 2) E E)
    (let [V E W E] E) (let [[V {W :k}] [E {:k E}]] E) (if-let [V (get {:a E} :a)] E 0) (as-> E V E E)
    (loop [V 0 W 1] (if (< V 3) (recur (inc V) E) W)) ((fn [V W] (if (pos? V) (recur (dec V) E) W)) 2 0)
    (-> E inc (- E)) (cond-> E (pos? E) dec) (some->> E (+ 1) -) (do (print E) E)
    (try E (catch ArithmeticException _ E)) (try E (finally (print E))) (if (neg? E) (throw (ex-info "negative" {})) E)
    (reduce + (for [V [1 2] W (range V)] E)) (first (map (fn [V] E) (iterate inc 0))) (do (dotimes [V 2] (print E)) E)
    (letfn [(g [V] E)] (g 1)) (deref (delay E)) (.length (str E)) (aget (long-array [E]) 0) ((fn ^double [^long V] (double E)) 2)])

(defn- generate [^Random random depth locals]
  (let [pick #(nth % (.nextInt random (count %)))]
    (if (zero? (long depth))
      (pick (into [0 1 -2 2.5] (concat locals locals)))
      (let [names {'V (symbol (str "v" depth)) 'W (symbol (str "w" depth))}
            template (pick templates)
            ;; A new local is in scope in the last part of its form.
            fill (fn fill [form scope]
                   (cond (= form 'E) (generate random (- (long depth) (inc (.nextInt random (min 2 (long depth))))) scope)
                         (seq? form) (let [inner (if (#{'let 'loop 'fn 'for 'dotimes 'as-> 'g} (first form))
                                                   (into scope (keep names) (flatten (butlast form)))
                                                   scope)]
                                       (apply list (conj (mapv #(fill % scope) (butlast form)) (fill (last form) inner))))
                         (vector? form) (with-meta (mapv #(fill % scope) form) (meta form))
                         (map? form) (into {} (for [[k v] form] [(fill k scope) (fill v scope)]))
                         (names form) (with-meta (names form) (meta form))
                         :else form))]
        (fill template locals)))))

(defn check-generated [seed]
  (let [printed (binding [*print-meta* true] (pr-str (generate (Random. seed) 4 '[a b])))
        code (str "(defn f [a ^long b] " (-> printed (str/replace #"\^\{:line[^}]*\} " "") (str/replace " (" "\n(")) ")")]
    ;; Some programs recur with the wrong primitive type, which no compiler takes.
    (when (try (binding [*err* (StringWriter.)] (load-text code)) (catch Exception _))
      (check-same code [1 2] [0 0] [-1.5 -3] [Long/MAX_VALUE 1])
      true)))

(deftest generated-programs-are-equal-with-and-without-recording
  (is (< 50 (count (filter check-generated (range 60))))))
