(ns sodalite.runtime.failures
  "Describes a Throwable for the editor: causes, phase, place, frames, hint and spec problems."
  (:require [clojure.main :as main]
            [sodalite.runtime.explain :as explain]
            [sodalite.runtime.hints :as hints]
            [sodalite.runtime.optional :as optional]
            [sodalite.runtime.printing :as printing]
            [sodalite.runtime.sources :as sources]
            [sodalite.runtime.values :as values]))

(set! *warn-on-reflection* true)

(def ^:private max-causes 32)
(def ^:private max-message 10000)

(defn- chain
  "A throwable and its causes, outermost first."
  [failure]
  (into [] (comp (take-while some?) (take max-causes) (distinct)) (iterate ex-cause failure)))

(defn- wrapper?
  "True for an exception that the compiler or REPL added only to give the phase and location."
  [failure]
  (and (ex-cause failure)
       (or (:clojure.error/phase (ex-data failure))
           (instance? clojure.lang.LispReader$ReaderException failure))))

(defn- context
  "The data of the innermost wrapper, which is nearest the fault when loads are nested."
  [failures]
  (let [wrappers (map ex-data (filter wrapper? failures))]
    (assoc (last (filter :clojure.error/line wrappers))
           :clojure.error/source (last (keep :clojure.error/source wrappers))
           :clojure.error/phase (or (last (keep :clojure.error/phase wrappers))
                                    (:clojure.error/phase (ex-data (first failures)))
                                    :execution))))

(defn- place [{:clojure.error/keys [phase source line column]} file]
  (when (and (pos-int? line) (not= phase :execution))
    (when-let [path (or (sources/resolve-path source) (when (= phase :read-source) file))]
      {:file path :line line :column (when (pos-int? column) column)})))

(defn- frames [client ^Throwable failure node]
  (let [locate (memoize #(sources/locate nil {:owner %1 :file %2}))
        trace (.getStackTrace failure)
        locals (optional/call 'sodalite.runtime.watch/locals-in-trace client trace node)]
    (mapv (fn [^StackTraceElement frame index]
            (let [owner (.getClassName frame)
                  file (.getFileName frame)]
              [owner (.getMethodName frame) file (.getLineNumber frame)
               (when-not (re-find #"^(sodalite\.runtime|nrepl\.)" owner) (locate owner file))
               (get locals index)]))
          trace
          (range))))

(defn- spec-problems [failures context]
  (when-let [failure (last (filter #(explain/explain-data? (ex-data %)) failures))]
    (let [called (or (second (re-find #"^Call to (?:#')?(\S+) did not conform" (str (ex-message failure))))
                     (:clojure.error/symbol context))]
      (doall (explain/problems (ex-data failure) (some-> called symbol name symbol))))))

(defn- cause [node failure]
  {:type (.getName (class failure))
   :message (printing/clip (str (ex-message failure)) max-message)
   :data (when-let [data (not-empty (ex-data failure))]
           ;; The data may hold the very lazy sequence that is failing.
           (try (node data)
                (catch Exception problem
                  {:kind :error :text (str "Cannot print: " (ex-message (main/root-cause problem)))})))})

(defn describe
  "A failure as `helper.failure` in the editor takes it. `file` is where the code was read from."
  [client failure file]
  (let [failures (chain failure)
        context (context failures)
        causes (reverse (remove wrapper? (pop failures)))
        root (peek failures)]
    (values/with-hold client nil
      (fn [node]
        {:causes (mapv #(cause node %) (cons root causes))
         :phase (:clojure.error/phase context)
         :source (place context file)
         :trace (frames client (or (last (filter #(seq (.getStackTrace ^Throwable %)) failures)) root) node)
         :hint (hints/hint root)
         :specProblems (spec-problems failures context)}))))
