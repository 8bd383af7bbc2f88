(ns sodalite.runtime.test-problems
  "Describes one of clojure.test's :fail and :error reports for the editor."
  (:require [clojure.string :as str]
            [sodalite.runtime.diff :as diff]
            [sodalite.runtime.failures :as failures]
            [sodalite.runtime.printing :as printing]
            [sodalite.runtime.sources :as sources]
            [sodalite.runtime.values :as values]))

(set! *warn-on-reflection* true)

(def ^:private max-text 1000)

(defn- source-in-trace
  "The innermost frame in the tests' namespace. clojure.test itself gives only a file's name, and
  for an error that is the file that threw."
  [namespace ^Throwable trace]
  (let [prefix (str (namespace-munge namespace) "$")]
    (some (fn [^StackTraceElement frame]
            (when (and (str/starts-with? (.getClassName frame) prefix) (pos? (.getLineNumber frame)))
              (when-let [file (sources/locate nil {:owner (.getClassName frame) :file (.getFileName frame)})]
                {:file file :line (.getLineNumber frame)})))
          (.getStackTrace trace))))

(defn- source-of-test [test]
  (let [{:keys [file line]} (meta test)]
    (when-let [path (sources/resolve-path file)]
      {:file path :line line})))

(defn- compared
  "For an (= ...) assertion, the first two adjacent operands that differed."
  [{:keys [actual]}]
  (when (and (seq? actual) (= 'not (first actual)) (seq? (second actual)))
    (let [[operator & operands] (second actual)]
      (when (contains? '#{= clojure.core/=} operator)
        (let [pairs (partition 2 1 operands)]
          (if (next pairs)
            (first (remove #(apply = %) pairs))
            (first pairs)))))))

(defn- values-in [client {:keys [type actual] :as report}]
  (if-let [[expected actual :as pair] (when (= type :fail) (compared report))]
    (merge {:expected (values/hold client expected) :actual (values/hold client actual)}
           (when (or (every? coll? pair) (every? string? pair))
             (diff/describe expected actual)))
    (if (instance? Throwable actual)
      {:failure (failures/describe client actual nil)}
      {:actual (values/hold client actual)})))

(defn describe
  "Describes a report. Call it on the reporting thread. `test` is nil outside any test."
  [client {:keys [type expected actual message] :as report} {:keys [namespace test contexts]}]
  (let [uncaught? (and (= type :error) (nil? expected) (instance? Throwable actual))
        text #(if (string? %) (printing/clip % max-text) (printing/brief % max-text))]
    (merge {:name (if test (symbol test) (str namespace))
            :source (or (source-in-trace namespace (if uncaught? actual (Throwable.))) (some-> test source-of-test))
            :contexts (mapv text (remove nil? (concat contexts (when-not uncaught? [message]))))
            :assertion (when-not uncaught? (printing/brief expected max-text))}
           ;; A lazy value may throw only now.
           (try (values-in client report)
                (catch Exception failure {:failure (failures/describe client failure nil)})))))
