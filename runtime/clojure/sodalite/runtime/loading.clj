(ns sodalite.runtime.loading
  "Loads a file's text that the editor sent: {:file :contents :owner}, the owner being its namespace."
  (:require [clojure.string :as str]
            [sodalite.runtime.history :as history]
            [sodalite.runtime.sources :as sources])
  (:import [clojure.lang Compiler LineNumberingPushbackReader LispReader$ReaderException]
           [java.io StringReader]))

(set! *warn-on-reflection* true)

(defn source-name [file]
  (if file (sources/file-name file) "NO_SOURCE_FILE"))

(defn- conditionals?
  "Reader conditionals are refused only where `require` would refuse them, and so not in a fiddle."
  [{:keys [file owner]}]
  (not (and owner file (str/ends-with? file ".clj"))))

(defn each-form
  "Reads the forms one by one, with the bindings of a load, and calls `act` with each and with its
  [first last] lines. Gives the last answer."
  [{:keys [file contents] :as request} act]
  (let [in (LineNumberingPushbackReader. (StringReader. contents))
        end (Object.)
        options (cond-> {:eof end} (conditionals? request) (assoc :read-cond :allow))]
    (binding [*ns* *ns*
              *file* (or file "NO_SOURCE_PATH")
              *source-path* (source-name file)
              *read-eval* true
              *data-readers* *data-readers*
              *unchecked-math* *unchecked-math*
              *warn-on-reflection* *warn-on-reflection*]
      (loop [answer nil]
        (let [form (try (read options in)
                        (catch LispReader$ReaderException failure
                          (throw (ex-info nil {:clojure.error/phase :read-source} failure))))
              ;; Only a list knows its line. Anything else has just been read to its end.
              last-line (.getLineNumber in)
              line (or (:line (meta form)) (cond-> last-line (<= (.getColumnNumber in) 1) dec))]
          (if (identical? form end)
            answer
            (recur (with-bindings* {Compiler/LINE (int line) Compiler/COLUMN (int 1)}
                     #(act form [line last-line])))))))))

(defn load-whole [{:keys [file contents owner] :as request}]
  (let [load! #(if (and (conditionals? request) (not (some-> file (str/ends-with? ".cljc"))))
                 (each-form request (fn [form _lines] (eval form)))
                 (Compiler/load (StringReader. contents) (or file "NO_SOURCE_PATH") (source-name file)))]
    (if owner
      (history/loading (symbol owner) (source-name file) contents load!)
      (load!))))
