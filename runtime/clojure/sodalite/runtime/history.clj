(ns sodalite.runtime.history
  "Notes what each namespace was last made from, so that `changes` can tell what a file's text would
  change. Time is a counter, on which 0 is before any editor came. A namespace has:

  :loads  {file-name {:text :at :before :failed?}}, or {:entries} once `changes` has loaded the file.
          :before is each var's metadata when the load began. A `def` replaces that. :failed? is
          absent when we did not see the load end.
  :forms  {key {:form :at}}, the definitions evaluated singly.
  :names  {symbol {:defined :affected}}, when each var, or else what it uses, last changed."
  (:require [sodalite.runtime.origins :as origins]
            [sodalite.runtime.sources :as sources]
            [sodalite.runtime.workers :as workers])
  (:import [java.util Collections Map WeakHashMap]))

(set! *warn-on-reflection* true)

;; Keyed by the namespace object, so one that is removed and made again starts afresh.
(def ^:private ^Map histories (Collections/synchronizedMap (WeakHashMap.)))
(def ^:private clock (atom 0))

(defn tick! []
  (swap! clock inc))

(defn of [namespace]
  (.get histories namespace))

(defn update! [namespace change & args]
  (locking histories
    (.put histories namespace (apply change (of namespace) args))))

(defn operator [form]
  (when (seq? form) (first form)))

(defn head
  "The unqualified name of a form's operator."
  [form]
  (when (and (seq? form) (symbol? (first form)))
    (name (first form))))

(defn form-key
  "What a form is about. A later form with the same key replaces it."
  [form]
  (let [word (head form)
        subject (when word (second form))]
    (cond (= word "with-test") (recur subject)
          (= word "defmethod") [word subject (nth form 2 nil)]
          (and (symbol? subject) (re-find #"^def" word)) ["def" subject]
          :else [word subject])))

(defn note-form!
  "Notes a form that was evaluated by itself, if it defines something."
  [namespace form]
  (let [word (head form)]
    (cond
      (nil? word) nil
      (re-find #"^(def|extend|use-fixtures$|with-test$|set-test$)" word)
      (update! namespace assoc-in [:forms (form-key form)] {:form form :at (tick!)})
      (#{"do" "let" "letfn"} word) (run! #(note-form! namespace %) (rest form)))))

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

(defn- note-load! [namespace {:keys [file text]}]
  (update! namespace assoc-in [:loads (sources/file-name file)]
           {:text text :at (tick!) :before (var-metadata namespace)}))

(defn note-earlier-loads!
  "Notes the files that were required for a namespace, unless they were written since the JVM started."
  [namespace]
  (doseq [{:keys [file text]} (origins/note-earlier-loads! namespace)]
    (update! namespace update-in [:loads (sources/file-name file)] #(or % {:text text :at 0}))))

(defn- note-all-earlier-loads! []
  (doseq [namespace (all-ns)]
    (workers/attempt #(note-earlier-loads! namespace) nil)))

(def ^:private scan-delay-ms "The first result comes before the scan, which would slow it." 300)

(defn start!
  "Notes what is loaded now, and what loads from any source while an editor is there."
  [_client]
  (origins/on-load! ::loads note-load!)
  (workers/spawn #(do (Thread/sleep (long scan-delay-ms)) (note-all-earlier-loads!))))
