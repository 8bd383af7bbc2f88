(ns sodalite.runtime.test-problems
  "Describes a test report that counted as a failure or an error for the editor."
  (:require [clojure.string :as str]
            [sodalite.runtime.causes :as causes]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.diff :as diff]
            [sodalite.runtime.failures :as failures]
            [sodalite.runtime.printing :as printing]
            [sodalite.runtime.sources :as sources]
            [sodalite.runtime.values :as values]
            [sodalite.runtime.workers :as workers]))

(set! *warn-on-reflection* true)

(def ^:private max-text 1000)
(def ^:private compare-ms 3000)

(defn- source-in-trace
  "The innermost frame in the tests' namespace. clojure.test itself gives only a file's name, and
  for an error that is the file that threw."
  [namespace failure]
  (let [prefix (str (namespace-munge namespace) "$")]
    (some (fn [^StackTraceElement frame]
            (when (and (str/starts-with? (.getClassName frame) prefix) (pos? (.getLineNumber frame)))
              (when-let [file (sources/locate nil {:owner (.getClassName frame) :file (.getFileName frame)})]
                {:file file :line (.getLineNumber frame)})))
          (causes/trace failure))))

(defn- source-of-test [test]
  (let [{:keys [file line]} (meta test)]
    (when-let [path (sources/resolve-path file)]
      {:file path :line line})))

(defn- intact?
  "False for a node with an error in it. A lazy sequence that has thrown looks shorter afterwards."
  [node]
  (not-any? #(= :error (:kind %)) (tree-seq :children :children node)))

(defn- within-time [work]
  (:value (workers/attempt work compare-ms)))

(defn without-colours [text]
  (str/replace text #"\u001b\[[\d;]*m" ""))

(defn- actual-in
  "Matcher libraries give an :actual that prints as a message, laid out and coloured for a terminal."
  [client actual printed]
  (let [{{:keys [kind content cut]} :root :as held} (values/hold client actual)]
    (if (and (= kind :text) (re-find #"\u001b|\n" content))
      (do (client/release client {:holds [(:hold held)]})
          {:printed (str (some-> printed (str "\n")) (str/trim (without-colours content)) (when cut "..."))})
      {:actual held})))

(defn- values-in
  "A library's own type of report gives :actual its own meaning, and has printed what matters."
  [client {:keys [type actual] :as report} printed]
  (if-let [[expected actual] (when (and (= type :fail) (seq? actual)) (within-time #(diff/compared actual)))]
    (let [held {:expected (values/hold client expected) :actual (values/hold client actual)}]
      (merge held
             (when (and (diff/worthwhile? expected actual) (every? (comp intact? :root) (vals held)))
               (within-time #(diff/describe expected actual)))))
    (cond (instance? Throwable actual) {:failure (failures/describe client actual nil)}
          (or (#{:fail :error} type) (and (contains? report :actual) (not printed)))
          (actual-in client actual printed))))

(defn describe
  "Describes a report that counted as `kind`, :fail or :error, and for which some text was `printed`.
  Call it on the reporting thread. `test` is nil outside any test."
  [client kind {:keys [type expected actual message] :as report} printed {:keys [namespace test contexts]}]
  (let [uncaught? (and (= type :error) (nil? expected) (instance? Throwable actual))
        text #(if (string? %) (printing/clip % max-text) (printing/safely % max-text))]
    (merge {:name (if test (symbol test) (str namespace))
            :kind (if (= kind :fail) :failure :error)
            :source (or (source-in-trace namespace (if uncaught? actual (Throwable.))) (some-> test source-of-test))
            :contexts (mapv text (remove nil? (concat contexts (when-not uncaught? [message]))))
            :assertion (when (and (contains? report :expected) (not uncaught?)) (printing/safely expected max-text))
            :printed printed}
           (values-in client report printed))))
