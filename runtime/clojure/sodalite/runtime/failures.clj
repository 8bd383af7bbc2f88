(ns sodalite.runtime.failures
  "Describes a Throwable for the editor: causes, phase, place, frames, hint and spec problems.
  A detail that cannot be had is left out, so that nothing replaces the user's own exception."
  (:require [sodalite.runtime.causes :as causes]
            [sodalite.runtime.explain :as explain]
            [sodalite.runtime.hints :as hints]
            [sodalite.runtime.holds :as holds]
            [sodalite.runtime.optional :as optional]
            [sodalite.runtime.printing :as printing]
            [sodalite.runtime.sources :as sources]
            [sodalite.runtime.values :as values]
            [sodalite.runtime.workers :as workers])
  (:import [java.io LineNumberReader StringReader]))

(set! *warn-on-reflection* true)

(def ^:private max-causes 32)
(def ^:private max-message 10000)
(def ^:private spec-problems-ms 3000)

(defn- or-nil [work]
  (:value (workers/attempt work nil)))

(defn- wrapper?
  "True for a cause that the compiler or REPL added only to give the phase and location."
  [failure]
  (or (causes/data-entry failure :clojure.error/phase)
      (instance? clojure.lang.LispReader$ReaderException failure)))

(defn- context
  "The data of the innermost wrapper, which is nearest the fault when loads are nested."
  [failures]
  (let [wrappers (map causes/data (filter wrapper? (pop failures)))]
    (assoc (last (filter :clojure.error/line wrappers))
           :clojure.error/source (last (keep :clojure.error/source wrappers))
           :clojure.error/phase (or (last (keep :clojure.error/phase wrappers))
                                    (causes/data-entry (first failures) :clojure.error/phase)))))

(defn- end-counts-as-line?
  "From Java 16, the end of the text ends a line."
  []
  (let [in (LineNumberReader. (StringReader. "a"))]
    (dotimes [_ 2] (.read in))
    (pos? (.getLineNumber in))))

(defn- read-past-line?
  "The reader knows that a token is bad only when it has read what follows. If that ended the line,
  it is on the next one, in column 0 after a newline and in column 1 at the end of the text."
  [{:clojure.error/keys [phase line column]}]
  (and (= phase :read-source)
       (> (long line) 1)
       (or (= column 0) (and (= column 1) (end-counts-as-line?)))))

(defn- place [{:clojure.error/keys [phase source line column] :as context} file]
  (when (and (pos-int? line) phase (not= phase :execution))
    (when-let [path (or (sources/resolve-path source) (when (= phase :read-source) file))]
      (if (read-past-line? context)
        {:file path :line (dec (long line))}
        {:file path :line line :column (when (pos-int? column) column)}))))

(defn- frames [client trace node]
  (let [locate (memoize (fn [owner file] (or-nil #(sources/locate nil {:owner owner :file file}))))
        locals (or-nil #(optional/call 'sodalite.runtime.watch/locals-in-trace client trace node))]
    (mapv (fn [^StackTraceElement frame index]
            (let [owner (.getClassName frame)
                  file (.getFileName frame)]
              [owner (.getMethodName frame) file (.getLineNumber frame)
               (when-not (re-find #"^(sodalite\.runtime|nrepl\.)" owner) (locate owner file))
               (get locals index)]))
          trace
          (range))))

(defn- spec-problems [failures context]
  (when-let [failure (last (filter #(causes/data-entry % :clojure.spec.alpha/problems) failures))]
    (let [data (causes/data failure)
          called (or (second (re-find #"^Call to (?:#')?(\S+) did not conform" (str (causes/message failure))))
                     (:clojure.error/symbol context))]
      (:value (workers/attempt #(when (explain/explain-data? data)
                                  (explain/problems data (some-> called symbol name symbol)))
                               spec-problems-ms)))))

(defn- cause [node failure]
  (let [{:keys [children cut] :as data} (some-> (causes/data failure) node)]
    {:type (.getName (class failure))
     :message (printing/clip (str (causes/message failure)) max-message)
     :data (when (or cut (not= [] children)) data)}))

(defn- details [client failure file node]
  (let [failures (causes/chain failure)
        context (or-nil #(context failures))
        outer (reverse (remove wrapper? (take (dec (long max-causes)) (pop failures))))
        root (peek failures)
        phase (:clojure.error/phase context)
        source (or-nil #(place context file))
        elsewhere? (and source (not= file (:file source)))]
    {:causes (mapv #(cause node %) (cons root outer))
     :phase (if (keyword? phase) phase :execution)
     :source source
     :trace (vec (or-nil #(frames client (first (filter seq (map causes/trace (rseq failures)))) node)))
     ;; The names in a required file are not those of *ns*.
     :hint (or-nil #(binding [*ns* (when-not elsewhere? *ns*)] (hints/hint root)))
     :specProblems (spec-problems failures context)}))

(defn describe
  "A failure as `helper.failure` in the editor takes it. `file` is where the code was read from."
  [client failure file]
  (values/with-hold client nil #(details client failure file %)))

(defn held
  "Describes an exception that is part of a value. Its nodes join that value's hold."
  [client handle]
  (holds/within-hold (:holds client) handle #(binding [*ns* nil] (details client %1 nil %2))))
