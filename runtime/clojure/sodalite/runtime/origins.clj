(ns sodalite.runtime.origins
  "Remembers the text that running code was compiled from, since a file may have changed since.
  Each evaluation and each load has a class loader of its own, which the loaders of its functions
  descend from. An origin, {:text :file :line :column :bindings}, lives as long as that loader."
  (:require [clojure.java.io :as io]
            [sodalite.runtime.channel :as channel]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.sources :as sources])
  (:import [clojure.lang Compiler DynamicClassLoader RT Var]
           [java.io File]
           [java.nio.file Files]
           [java.util Collections Map WeakHashMap]))

(set! *warn-on-reflection* true)

(defonce ^:private ^Map origins (Collections/synchronizedMap (WeakHashMap.)))

(def ^:private max-file-bytes (* 2 1024 1024))

(defn- compiler-bindings []
  {#'*unchecked-math* *unchecked-math* #'*assert* *assert*})

(defn evaluating
  "Calls `work`, which compiles the code of an editor's request."
  [{:keys [code contents file line column]} work]
  (let [loader (RT/makeClassLoader)]
    (.put origins loader {:text (or contents code) :file file :bindings (compiler-bindings)
                          :line (when-not contents line) :column (when-not contents column)
                          :sent-file? (some? contents)})
    (with-bindings* {Compiler/LOADER loader} work)))

(defn- local-file ^File [path]
  (let [^String found (sources/resolve-path path)]
    (when (and found (not (.startsWith found "jar:")))
      (let [file (io/file (if (.startsWith found "file:") (io/as-url found) found))]
        (when (and (.isFile file) (< (.length file) (long max-file-bytes))) file)))))

(defn- text-in
  "Not `slurp`, which the program's tests may have replaced."
  [^File file]
  (String. (Files/readAllBytes (.toPath file)) "UTF-8"))

(defn unchanged
  "The origin in a file, unless that was written after the JVM started."
  [path]
  (when-let [file (local-file path)]
    (when (< (.lastModified file) (.getStartTime (java.lang.management.ManagementFactory/getRuntimeMXBean)))
      {:text (text-in file) :file path})))

(defn- parent [^ClassLoader loader]
  (when (instance? DynamicClassLoader loader) (.getParent loader)))

(defn of
  "The origins that a function may have, the innermost load first."
  [function]
  (keep #(.get origins %) (take-while some? (iterate parent (.getClassLoader (class function))))))

(defn- note-load!
  "Runs when a library is marked as loaded. An `ns` form does that two loaders below its file's."
  [& _]
  (try
    (let [^StackTraceElement caller (second (drop-while #(not= "runInTransaction" (.getMethodName ^StackTraceElement %))
                                                        (.getStackTrace (Throwable.))))
          loader (parent (parent (RT/baseLoader)))
          outer (.get origins (parent loader))]
      (when (and (re-find #"\$eval\d+$" (.getClassName caller))
                 (not (and (:sent-file? outer) (= *file* (:file outer)))))
        (when-let [file (local-file *file*)]
          (.putIfAbsent origins loader {:text (text-in file) :file *file*
                                        :bindings (compiler-bindings)}))))
    ;; The program's own load must not fail for this.
    (catch Exception _)))

(defn- note-earlier-loads! []
  (let [origin-in (memoize unchanged)]
    (doseq [namespace (all-ns)
            ^Var v (vals (ns-interns namespace))
            :let [root (.getRawRoot v)
                  loader (when (fn? root) (.getClassLoader (class root)))]
            :when (and (instance? DynamicClassLoader loader)
                       (.endsWith (.getName (class root)) (str "$" (munge (str (.-sym v))))))]
      (some->> (origin-in (:file (meta v))) (.putIfAbsent origins (parent loader))))))

(defn start!
  "Keeps the text of the project's loaded files, and of those that load while an editor is there."
  [client]
  (let [libraries @#'clojure.core/*loaded-libs*
        watch-key (Object.)]
    (add-watch libraries watch-key note-load!)
    (client/on-detach! client ::loads #(remove-watch libraries watch-key))
    (.start (.newThread ^java.util.concurrent.ThreadFactory channel/daemon-threads
                        #(try (note-earlier-loads!) (catch Exception _))))))
