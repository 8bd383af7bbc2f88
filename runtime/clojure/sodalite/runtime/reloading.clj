(ns sodalite.runtime.reloading
  "Reloads one namespace, or the project."
  (:require [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.failures :as failures]
            [sodalite.runtime.names :as names]))

(set! *warn-on-reflection* true)

(defonce ^:private tracker-is-sound
  ;; Not before the first refresh, nor after one that failed.
  (atom false))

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
    (cond (= mode "simple") (when (some-> namespace classpath/resource-of)
                              (require (symbol namespace) :reload)
                              {:reloaded [namespace]})
          (classpath/resource-of 'clojure.tools.namespace.repl) (with-tools-namespace)
          :else (in-place))
    (catch Throwable failure
      {:reloaded [] :failure (failures/describe client failure nil)})))
