(ns sodalite.runtime.reloading
  "Reloads one namespace, or the project, and calls the functions that stop and start the system."
  (:require [clojure.java.io :as io]
            [sodalite.runtime.causes :as causes]
            [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.failures :as failures]
            [sodalite.runtime.names :as names])
  (:import [clojure.lang LineNumberingPushbackReader LispReader$ReaderException LispReader$Resolver]))

(set! *warn-on-reflection* true)

(defonce ^:private tracker-is-sound
  ;; Not before the first refresh, nor after one that failed.
  (atom false))

(defonce ^:private last-failed (atom false))

(defn- with-tools-namespace []
  (let [tool #(requiring-resolve (symbol "clojure.tools.namespace.repl" %))
        sound? (first (reset-vals! tracker-is-sound false))
        refresh (tool (if sound? "refresh" "refresh-all"))
        _ (when-not sound? (some-> (tool "clear") (apply [])))
        before (set (all-ns))
        outcome (refresh)]
    (when (instance? Throwable outcome) (throw outcome))
    (reset! tracker-is-sound true)
    {:reloaded (sort (map str (remove before (names/visible-namespaces))))}))

(defonce ^:private started-late
  ;; clj-reload sees only what changes after its `init`.
  (atom false))

(defn- start-clj-reload!
  "Leaves it as it is if the project has set it up."
  []
  (when-not (find-ns 'clj-reload.core)
    (require 'clj-reload.core)
    (reset! started-late true))
  (when (some-> (names/var-in "clj-reload.core" "*config*") deref :dirs nil?)
    ((names/var-in "clj-reload.core" "init")
     {:dirs (mapv str (filter #(and (.isDirectory ^java.io.File %) (not (classpath/library-path? %)))
                              (classpath/entries)))})
    (reset! started-late true)))

(defn- log-briefly
  "Its log would print each exception with the whole trace."
  [& parts]
  (apply println (map #(if (instance? Throwable %) (causes/summary %) %) parts)))

(def ^:private any-name
  "Lets a file be read outside its namespace."
  (reify LispReader$Resolver
    (currentNS [_] 'user)
    (resolveClass [_ sym] sym)
    (resolveAlias [_ sym] sym)
    (resolveVar [_ sym] sym)))

(defn- read-failure
  "Why a loaded file of the project cannot be read, if there is such a file."
  []
  (some (fn [file]
          (when-let [cause (try (with-open [in (LineNumberingPushbackReader. (io/reader file))]
                                  (binding [*read-eval* false, *suppress-read* true, *reader-resolver* any-name]
                                    (while (not= ::end (read {:eof ::end :read-cond :allow} in)))))
                                (catch LispReader$ReaderException failure failure))]
            (let [{:clojure.error/keys [line column]} (ex-data cause)]
              (ex-info nil {:clojure.error/phase :read-source :clojure.error/source file
                            :clojure.error/line line :clojure.error/column column}
                       cause))))
        (keep (comp first second) (classpath/project-namespaces))))

(defn- with-clj-reload []
  (start-clj-reload!)
  (let [options {:throw false :log-fn log-briefly :only (if @started-late :loaded :changed)}
        {:keys [loaded exception]} (try ((names/var-in "clj-reload.core" "reload") options)
                                        ;; Version 1.0 throws nil for a file that it cannot read.
                                        (catch NullPointerException failure (throw (or (read-failure) failure))))]
    (reset! started-late false)
    (when exception (throw exception))
    {:reloaded (map str loaded)}))

(defn- in-place
  "Reloads namespaces by marking them as not loaded, so that `require` loads each once, in
  dependency order."
  []
  (let [loaded-libs @#'clojure.core/*loaded-libs*
        own (filterv classpath/resource-of (map (comp ns-name first) (classpath/project-namespaces)))]
    (dosync (alter loaded-libs #(apply disj % own)))
    (try
      (run! require own)
      (finally (dosync (alter loaded-libs into own))))
    {:reloaded own
     :note "without tools.namespace, so deleted definitions remain"}))

(defn refresh
  "Nil when the simple mode finds no file for the namespace."
  [client {:keys [mode namespace]}]
  (try
    (let [done (cond (= mode "simple") (when (some-> namespace classpath/resource-of)
                                         (require (symbol namespace) :reload)
                                         {:reloaded [namespace]})
                     (classpath/resource-of 'clj-reload.core) (with-clj-reload)
                     (classpath/resource-of 'clojure.tools.namespace.repl) (with-tools-namespace)
                     :else (in-place))]
      (reset! last-failed false)
      done)
    (catch Throwable failure
      (reset! last-failed true)
      {:reloaded [] :failure (failures/describe client failure nil)})))

(defn namespace-known?
  "Whether a function's namespace is loaded, or can be."
  [_client {:keys [function]}]
  (let [[namespace] (names/split function)]
    (boolean (or (find-ns (symbol namespace)) (classpath/resource-of namespace)))))

(defn call-hook
  "Calls a function by its full name, which is looked up only now, as a refresh replaces its var.
  With `stops` it is skipped if it is not loaded, or was lost in a refresh that failed."
  [client {:keys [function stops]}]
  (let [[namespace local] (names/split function)
        loaded? #(find-ns (symbol namespace))]
    (try
      (when-not (or stops (loaded?)) (require (symbol namespace)))
      (let [v (names/var-in namespace local)]
        (cond (and v (bound? v)) (do (v) {:status :called})
              (and stops (or @last-failed (not (loaded?)))) {:status :skipped}
              :else {:status :missing}))
      (catch Throwable failure
        {:status :failed :failure (failures/describe client failure nil)}))))
