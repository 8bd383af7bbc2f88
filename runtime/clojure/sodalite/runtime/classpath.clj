(ns sodalite.runtime.classpath
  "Lists the classes and namespaces on the classpath, and tells the project's from libraries'."
  (:require [clojure.java.io :as io]
            [clojure.string :as str]
            [sodalite.runtime.names :as names]
            [sodalite.runtime.sources :as sources])
  (:import [java.io File]
           [java.net URI URL URLClassLoader]
           [java.nio.file FileSystems FileVisitOption Files]
           [java.util.jar JarEntry JarFile]))

(set! *warn-on-reflection* true)

(def ^:private max-files-in-folder 50000)

(defn entries
  "The jars and folders on the classpath, and those added to a class loader since."
  []
  (let [property #(some-> (System/getProperty %) (str/split (re-pattern File/pathSeparator)))
        loaders (take-while some? (iterate #(.getParent ^ClassLoader %) (clojure.lang.RT/baseLoader)))
        added (for [loader loaders
                    :when (instance? URLClassLoader loader)
                    ^URL url (.getURLs ^URLClassLoader loader)
                    :when (= "file" (.getProtocol url))]
                url)]
    (distinct (map #(.getAbsoluteFile (io/as-file %))
                   (concat (mapcat property ["java.class.path" "sun.boot.class.path"]) added)))))

(defn in-jar [^File jar]
  (try
    (with-open [opened (JarFile. jar)]
      (mapv #(.getName ^JarEntry %) (enumeration-seq (.entries opened))))
    (catch java.io.IOException _)))

(defn in-folder [^File folder]
  (let [wanted? #(not (re-find #"^(\.|node_modules$)" (.getName ^File %)))]
    (->> (tree-seq #(.isDirectory ^File %) #(filter wanted? (.listFiles ^File %)) folder)
         (drop 1)
         (take max-files-in-folder)
         (map #(str/replace (str (.relativize (.toPath folder) (.toPath ^File %))) "\\" "/")))))

(defn- in-java
  "Java 8 has no such file system. Its classes are on the boot classpath."
  []
  (try
    (let [modules (.getPath (FileSystems/getFileSystem (URI. "jrt:/")) "/modules" (make-array String 0))]
      (with-open [paths (Files/walk modules (make-array FileVisitOption 0))]
        (into [] (keep #(second (re-matches #"/modules/java\.[^/]+/(javax?/.*)" (str %))))
              (iterator-seq (.iterator paths)))))
    (catch RuntimeException _)))

(defn- class-name [resource]
  (when-let [[_ path] (re-matches #"([\w/]+/[A-Z][A-Za-z0-9]*)\.class" resource)]
    (str/replace path "/" ".")))

(defn- namespace-name [resource]
  (when-let [[_ path] (re-matches #"([\w/]+)\.cljc?" resource)]
    (when-not (= path "project")
      (str/replace (str/replace path "/" ".") "_" "-"))))

(defn- build-index [entries]
  (let [resources (concat (mapcat #(if (.isDirectory ^File %) (in-folder %) (in-jar %)) entries) (in-java))]
    {:classes (into [] (comp (keep class-name) (distinct)) resources)
     :namespaces (into #{} (keep namespace-name) resources)}))

(def ^:private last-index (atom nil))

(defn index
  "The names of the classes and namespaces on the classpath, computed again when a library is added."
  []
  (let [now (entries)]
    @(second (swap! last-index #(if (= now (first %)) % [now (delay (build-index now))])))))

(defn library-path? [path]
  (re-find #"^jar:|[/\\]\.gitlibs[/\\]" (str path)))

(defn project-namespace-names
  "The names of the namespaces now in the classpath's folders, loaded or not."
  []
  (->> (entries)
       (filter #(and (.isDirectory ^File %) (not (library-path? %))))
       (mapcat in-folder)
       (keep namespace-name)
       distinct))

(defn resource-of
  "The URL of the file that `require` would load."
  ([namespace] (resource-of namespace ".clj"))
  ([namespace extension]
   (let [path (str/replace (namespace-munge namespace) "." "/")]
     (some #(some-> (io/resource (str path %)) str) [extension ".cljc"]))))

(defn files-of
  "The paths or URLs of a namespace's sources, the main one first."
  [namespace]
  (->> (some-> (find-ns (symbol (str namespace))) ns-interns vals)
       (map (comp :file meta))
       distinct
       (keep sources/resolve-path)
       (cons (resource-of namespace))
       (remove nil?)
       (map #(if (str/starts-with? % "file:") (str (io/as-file (io/as-url %))) %))
       distinct))

(defn project-namespaces
  "The loaded namespaces that are not from a library, each as [namespace files]."
  []
  (for [namespace (sort-by str (names/visible-namespaces))
        :let [files (files-of namespace)]
        :when (not-any? library-path? files)]
    [namespace files]))
