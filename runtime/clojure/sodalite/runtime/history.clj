(ns sodalite.runtime.history
  "Notes what each namespace was last made from, so that `changes` can tell what a file's text would
  change. Time is a counter, on which 0 is before any editor came. A namespace has:

  :loads  {file-name {:text :at :before :failed?}}, or {:entries} once `changes` has loaded the file.
          :before is each var's metadata when the load began. A `def` replaces that. :failed? is
          absent when we did not see the load end.
  :forms  {key {:form :at}}, the definitions evaluated singly.
  :names  {symbol {:defined :affected}}, when each var, or else what it uses, last changed."
  (:require [clojure.java.io :as io]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.origins :as origins]
            [sodalite.runtime.sources :as sources]
            [sodalite.runtime.workers :as workers])
  (:import [java.util Collections Map WeakHashMap]))

(set! *warn-on-reflection* true)

;; Keyed by the namespace object, so one that is removed and made again starts afresh.
(defonce ^:private ^Map histories (Collections/synchronizedMap (WeakHashMap.)))
(defonce ^:private clock (atom 0))

(defn tick! []
  (swap! clock inc))

(defn of [namespace]
  (.get histories namespace))

(defn update! [namespace change & args]
  (locking histories
    (.put histories namespace (apply change (of namespace) args))))

(defn head
  "The unqualified name of a form's operator."
  [form]
  (when (and (seq? form) (symbol? (first form)))
    (name (first form))))

(defn form-key
  "What a form is about. A later form with the same key replaces it."
  [form]
  (let [operator (head form)
        subject (when operator (second form))]
    (cond (= operator "with-test") (recur subject)
          (= operator "defmethod") [operator subject (nth form 2 nil)]
          (and (symbol? subject) (re-find #"^def" operator)) ["def" subject]
          :else [operator subject])))

(defn note-form!
  "Notes a form that was evaluated by itself, if it defines something."
  [namespace form]
  (let [operator (head form)]
    (cond
      (nil? operator) nil
      (re-find #"^(def|extend|use-fixtures$|with-test$|set-test$)" operator)
      (update! namespace assoc-in [:forms (form-key form)] {:form form :at (tick!)})
      (#{"do" "let" "letfn"} operator) (run! #(note-form! namespace %) (rest form)))))

(defn- var-metadata [namespace]
  (into {} (map (fn [[local v]] [local (meta v)])) (some-> namespace ns-interns)))

(defn loading
  "Calls `load!`, which loads `text` into the named namespace, and notes that."
  [namespace-name file-name text load!]
  (let [before (var-metadata (find-ns namespace-name))
        note! #(some-> (find-ns namespace-name)
                       (update! assoc-in [:loads file-name] {:text text :at (tick!) :before before :failed? %}))]
    (try
      (let [value (load!)]
        (note! false)
        value)
      (catch Throwable failure
        (note! true)
        (throw failure)))))

(defn- loading-from-disk?
  "True in a form of a file that Clojure or clj-reload is reading, unless that form is a `require`."
  []
  (let [frames (map #(str (.getClassName ^StackTraceElement %) "." (.getMethodName ^StackTraceElement %))
                    (.getStackTrace (Throwable.)))
        [inner outer] (split-with #(not= % "clojure.lang.Compiler.load") frames)]
    (and (not-any? #(re-find #"^clojure\.core\$load_lib\." %) inner)
         (some->> (second outer)
                  (re-find #"^clojure\.lang\.(RT\.loadResourceScript|Compiler\.loadFile)$|^clj_reload\.")))))

(defn- note-load!
  "Runs when an `ns` form marks its namespace as loaded, which is before the rest of its file."
  [& _]
  (try
    (when-let [^String path (and (loading-from-disk?) (sources/resolve-path *file*))]
      (when-not (.startsWith path "jar:")
        (update! *ns* assoc-in [:loads (sources/file-name path)]
                 {:text (slurp (if (.startsWith path "file:") (io/as-url path) (io/file path)) :encoding "UTF-8")
                  :at (tick!)
                  :before (var-metadata *ns*)})))
    ;; The program's own load must not fail for this.
    (catch Exception _)))

(defn note-earlier-loads!
  "Notes the files that were required for a namespace, unless they were written since the JVM started.
  An absolute path does not count: it is also what a var has when an editor evaluated just its form."
  [namespace]
  (doseq [path (into #{} (comp (map (comp :file meta)) (filter string?)) (vals (ns-interns namespace)))
          :let [place [:loads (sources/file-name path)]]
          :when (not (or (sources/absolute? path) (get-in (of namespace) place)))
          :let [{:keys [text]} (origins/unchanged path)]
          :when text]
    (update! namespace update-in place #(or % {:text text :at 0}))))

(defn start!
  "Notes what is loaded now, and what loads from any source while an editor is there."
  [client]
  (let [libraries @#'clojure.core/*loaded-libs*
        watch-key (Object.)]
    (add-watch libraries watch-key note-load!)
    (client/on-detach! client ::loads #(remove-watch libraries watch-key))
    (workers/spawn #(doseq [namespace (all-ns)]
                      (workers/attempt (fn [] (note-earlier-loads! namespace)) nil)))))
