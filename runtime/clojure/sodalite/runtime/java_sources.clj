(ns sodalite.runtime.java-sources
  "Finds a Java class's source: on the classpath, in a sources jar, or in the JDK's src.zip."
  (:require [clojure.java.io :as io]
            [clojure.string :as str])
  (:import [java.io File]
           [java.lang.ref SoftReference]
           [java.net URL]
           [java.util.zip ZipEntry ZipFile]))

(set! *warn-on-reflection* true)

(def ^:private listings
  ;; {[archive modified] names}. A trace asks about one archive many times, and src.zip is large.
  (atom {}))

(defn entry-names [^File archive]
  (let [id [archive (.lastModified archive)]]
    (or (some-> ^SoftReference (get @listings id) .get)
        (let [found (try
                      (with-open [opened (ZipFile. archive)]
                        (into #{} (map #(.getName ^ZipEntry %)) (enumeration-seq (.entries opened))))
                      (catch java.io.IOException _ #{}))]
          (swap! listings assoc id (SoftReference. found))
          found))))

(defn origin
  "Where a class comes from: {:jar file}, {:jdk true :module name}, or nil for anywhere else."
  [class-name]
  (let [url (str (io/resource (str (str/replace class-name "." "/") ".class")))
        [_ module] (re-find #"^jrt:/([^/]+)/" url)
        [_ jar] (re-find #"^jar:(file:.*?)!/" url)]
    (cond module {:jdk true :module module}
          ;; Java 8 has no modules.
          (some-> jar (str/ends-with? "/lib/rt.jar")) {:jdk true}
          jar {:jar (io/as-file (URL. jar))})))

(defn- jdk-archives []
  (let [home (io/file (System/getProperty "java.home"))]
    [(io/file home "lib" "src.zip") (io/file (.getParentFile home) "src.zip")]))

(defn- sources-jars
  "Maven keeps the sources beside the jar. Gradle keeps each file in a folder named by its hash."
  [^File jar]
  (let [folder (.getParentFile jar)
        file-name (str/replace (.getName jar) #"\.jar$" "-sources.jar")]
    (map #(io/file % file-name)
         (cons folder (when (re-matches #"\p{XDigit}{30,}" (.getName folder))
                        (.listFiles (.getParentFile folder)))))))

(defn locate
  "The URL of the source file, such as `String.java`, that a class was compiled from."
  [class-name file-name]
  (let [path (str (str/replace (str/replace class-name #"[^.]*$" "") "." "/") file-name)
        {:keys [jar jdk module]} (origin class-name)
        entry (cond->> path module (str module "/"))]
    (or (some-> (io/resource path) str)
        (some (fn [^File archive]
                (when (and (.isFile archive) (contains? (entry-names archive) entry))
                  (str "jar:" (.toURI archive) "!/" entry)))
              (cond jdk (jdk-archives) jar (sources-jars jar))))))
