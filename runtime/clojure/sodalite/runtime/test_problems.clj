(ns sodalite.runtime.test-problems
  "Describes a test report that counted as a failure or an error for the editor."
  (:require [clojure.string :as str]
            [sodalite.runtime.causes :as causes]
            [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.diff :as diff]
            [sodalite.runtime.failures :as failures]
            [sodalite.runtime.printing :as printing]
            [sodalite.runtime.sources :as sources]
            [sodalite.runtime.test-rows :as rows]
            [sodalite.runtime.values :as values]
            [sodalite.runtime.workers :as workers]))

(set! *warn-on-reflection* true)

(def ^:private max-text 1000)
(def ^:private compare-ms 3000)

(defn- source-of-frame [^StackTraceElement frame]
  (when (pos? (.getLineNumber frame))
    (when-let [file (sources/locate nil {:owner (.getClassName frame) :file (.getFileName frame)})]
      {:file file :line (.getLineNumber frame)})))

(defn- in-test-body?
  "True for the test's function and the anonymous ones in it, such as those that macros make."
  [test ^String owner]
  (when-let [^String own (some-> test meta :test class .getName)]
    (and (.startsWith owner own) (re-matches #"(\$(fn|iter)__[\d_]+)*" (subs owner (.length own))))))

(defn- places
  "The :source of an assertion or of an exception, and if that is in a helper, its :caller in the test.
  clojure.test itself gives only a file's name, and for an error that is the file that threw."
  [namespace test failure thrown?]
  (let [owner #(.getClassName ^StackTraceElement %)
        frames (causes/trace failure)
        prefix (str (namespace-munge namespace) "$")
        innermost (fn [wanted?] (some #(when (wanted? (owner %)) (source-of-frame %)) frames))
        in-namespace (innermost #(str/starts-with? % prefix))
        in-test (innermost #(in-test-body? test %))
        ;; An assertion is in the first of the project's frames that is past clojure.test's reporting.
        asserting (when (and in-test (not thrown?))
                    (->> (drop-while #(not (str/starts-with? (owner %) "clojure.test$do_report")) frames)
                         (remove #(re-find #"^(clojure\.(core|lang|test\$)|java\.)" (owner %)))
                         (keep source-of-frame)
                         (remove #(classpath/library-path? (:file %)))
                         first))
        source (or asserting in-namespace)]
    {:source source :caller (when (not= source in-test) in-test)}))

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
        {:keys [source caller]} (places namespace test (if uncaught? actual (Throwable.)) uncaught?)
        text #(if (string? %) (printing/clip % max-text) (printing/safely % max-text))]
    (merge {:name (if test (symbol test) (str namespace))
            :kind (if (= kind :fail) :failure :error)
            :source (or source (some-> test source-of-test))
            :caller caller
            :digest (when (and (contains? report :expected) (not uncaught?)) (rows/digest expected))
            :contexts (mapv text (remove nil? (concat contexts (when-not uncaught? [message]))))
            :assertion (when (and (contains? report :expected) (not uncaught?)) (printing/safely expected max-text))
            :printed printed}
           (values-in client report printed))))
