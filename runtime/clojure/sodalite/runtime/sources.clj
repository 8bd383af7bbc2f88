(ns sodalite.runtime.sources
  "Finds the file that a stack frame or a var came from."
  (:require [clojure.java.io :as io]
            [clojure.string :as str]
            [sodalite.runtime.java-sources :as java-sources])
  (:import [java.io File]))

(set! *warn-on-reflection* true)

(def ^:private evaluated
  ;; {[namespace-name file-name] path}. A frame keeps only the file's name.
  (atom {}))

(defn file-name [^String path]
  (subs path (inc (max (.lastIndexOf path "/") (.lastIndexOf path "\\")))))

(defn defined-in?
  "True if a var came from a file with the same name as `path`, or from no file when that is nil."
  [v path]
  (= (file-name (str (:file (meta v)))) (file-name (or path "NO_SOURCE_PATH"))))

(defn remember! [namespace path]
  (swap! evaluated assoc [(str namespace) (file-name path)] path))

(defn evaluated-in
  "The files from which an editor has evaluated code in a namespace."
  [namespace]
  (for [[[owner] path] @evaluated :when (= owner (str namespace))] path))

(defn absolute? [path]
  (re-find #"^(/|\\\\|[A-Za-z]:[/\\]|file:|jar:)" path))

(defn resolve-path
  "An absolute path or a URL for what *file* was bound to."
  [path]
  (when (and (string? path) (not (#{"" "NO_SOURCE_PATH" "NO_SOURCE_FILE"} path)))
    (cond (absolute? path) path
          (io/resource path) (str (io/resource path))
          (.isFile (io/file path)) (.getAbsolutePath (io/file path)))))

(defn owning-namespaces
  "A function's class is namespace$name, and a record's or type's is namespace.Name."
  [owner]
  (let [prefix (first (str/split owner #"\$"))
        munged (hash-set prefix (str/replace prefix #"\.[^.]*$" ""))]
    (->> (all-ns)
         (filter #(munged (namespace-munge %)))
         (sort-by #(- (count (str %)))))))

(defn- from-namespace [namespace owner file]
  (let [own-name (some-> (second (str/split owner #"\$")) (str/replace #"__\d+$" ""))
        in-file (filter #(some-> (:file (meta (val %))) str file-name (= file)) (ns-interns namespace))
        path-of #(some-> % val meta :file resolve-path)]
    (or (path-of (first (filter #(= own-name (munge (str (key %)))) in-file)))
        (get @evaluated [(str namespace) file])
        (some path-of in-file))))

(defn- beside-namespace
  "The file may also sit one folder deeper, which is where `load` conventionally finds parts."
  [owner file]
  (let [path (str/replace (first (str/split owner #"\$")) "." "/")
        folders (take 3 (iterate #(str/replace % #"/?[^/]*$" "") path))]
    (some #(some-> (io/resource (str % (when (seq %) "/") file)) str)
          (cons (second folders) folders))))

(defn- by-name-alone
  "Finds a file by its name alone, unless several known files have that name."
  [file]
  (let [paths (into #{}
                    (comp (filter #(and (string? %) (= file (file-name %)))) (distinct) (keep resolve-path))
                    (concat (vals @evaluated)
                            (for [namespace (all-ns), [_ v] (ns-interns namespace)] (:file (meta v)))))]
    (when-not (next paths) (first paths))))

(defn locate
  "The path or URL of a source, given as a path or, with the class that owns it, as a name."
  [_client {:keys [file owner]}]
  (cond
    (contains? #{nil "NO_SOURCE_FILE"} file) nil
    (not= file (file-name file)) (resolve-path file)
    (nil? owner) (or (resolve-path file) (by-name-alone file))
    (re-find #"\.(java|kt|scala|groovy)$" file) (java-sources/locate owner file)
    :else (or (some #(from-namespace % owner file) (owning-namespaces owner))
              (beside-namespace owner file))))

(def ^:private max-source-bytes (* 8 1024 1024))

(defn read-source
  "The text of a source file that the editor cannot reach. It never goes to the network."
  [_client {:keys [file]}]
  (if (re-find #"^(jar:)?file:/(//)?[^/]" file)
    (try (slurp (io/as-url file) :encoding "UTF-8") (catch java.io.IOException _))
    (let [local (File. ^String file)]
      (when (and (.isFile local) (<= (.length local) (long max-source-bytes)))
        (slurp local :encoding "UTF-8")))))
