(ns sodalite.runtime.origins
  "Remembers the text that running code was compiled from, since a file may have changed since.
  Each evaluation and each load has a class loader of its own, which the loaders of its functions
  descend from. An origin, {:text :file :line :column :bindings}, lives as long as that loader."
  (:require [clojure.java.io :as io]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.sources :as sources])
  (:import [clojure.lang Compiler DynamicClassLoader RT Var]
           [java.io File]
           [java.nio.file Files]
           [java.util Collections Map WeakHashMap]))

(set! *warn-on-reflection* true)

(def ^:private ^Map origins (Collections/synchronizedMap (WeakHashMap.)))

(def ^:private max-file-bytes (* 2 1024 1024))

(defn- compiler-bindings []
  {#'*unchecked-math* *unchecked-math* #'*assert* *assert*})

(defn evaluating
  "Calls `work`, which compiles the code of an editor's request."
  [{:keys [code contents file line column]} work]
  (let [loader (RT/makeClassLoader)]
    (.put origins loader {:text (or contents code) :file file :bindings (compiler-bindings)
                          :line (when-not contents line) :column (when-not contents column)})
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
  "The origin in a required file, unless that was written after the JVM started. An absolute path
  does not count: it is also what a var has when an editor evaluated just its form."
  [path]
  (when-let [file (when (and (string? path) (not (sources/absolute? path))) (local-file path))]
    (when (< (.lastModified file) (.getStartTime (java.lang.management.ManagementFactory/getRuntimeMXBean)))
      {:text (text-in file) :file path})))

(defn- parent [^ClassLoader loader]
  (when (instance? DynamicClassLoader loader) (.getParent loader)))

(defn of
  "The origins that a function may have, the innermost load first."
  [function]
  (keep #(.get origins %) (take-while some? (iterate parent (.getClassLoader (class function))))))

(defn- loading-from-disk?
  "True in a form of a file that Clojure or clj-reload is reading, unless that form is a `require`."
  []
  (let [frames (map #(str (.getClassName ^StackTraceElement %) "." (.getMethodName ^StackTraceElement %))
                    (.getStackTrace (Throwable.)))
        [inner outer] (split-with #(not= % "clojure.lang.Compiler.load") frames)]
    (and (not-any? #(re-find #"^clojure\.core\$load_lib\." %) inner)
         (some->> (second outer)
                  (re-find #"^clojure\.lang\.(RT\.loadResourceScript|Compiler\.loadFile)$|^clj_reload\.")))))

(def ^:private subscribers (atom {}))

(defn on-load!
  "Calls `subscriber` with the namespace and origin of each file that loads, before the rest of it is read."
  [k subscriber]
  (swap! subscribers assoc k subscriber))

(defn- note-load!
  "Runs when an `ns` form marks its namespace as loaded, two loaders below that of its file."
  [& _]
  (try
    (when-let [file (and (loading-from-disk?) (local-file *file*))]
      (let [origin {:text (text-in file) :file *file* :bindings (compiler-bindings)}]
        (.putIfAbsent origins (parent (parent (RT/baseLoader))) origin)
        (doseq [subscriber (vals @subscribers)] (subscriber *ns* origin))))
    ;; The program's own load must not fail for this.
    (catch Exception _)))

(defn note-earlier-loads!
  "Notes, and gives, the origins of the unchanged files that were required for a namespace."
  [namespace]
  (vec (for [[path vars] (group-by (comp :file meta) (vals (ns-interns namespace)))
             :let [origin (unchanged path)]
             :when origin]
         (do (doseq [^Var v vars
                     :let [root (.getRawRoot v)
                           loader (when (fn? root) (parent (.getClassLoader (class root))))]
                     :when (and loader (.endsWith (.getName (class root)) (str "$" (munge (str (.-sym v))))))]
               (.putIfAbsent origins loader origin))
             origin))))

(defn start!
  "Notes the files that load while an editor is there."
  [client]
  (let [libraries @#'clojure.core/*loaded-libs*
        watch-key (Object.)]
    (add-watch libraries watch-key note-load!)
    (client/on-detach! client ::loads #(remove-watch libraries watch-key))))
