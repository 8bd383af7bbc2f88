(ns sodalite.runtime.failures
  "Describes what was thrown for the editor: its causes with their data, its phase and its trace."
  (:require [sodalite.runtime.errors :as errors]
            [sodalite.runtime.host :as host]
            [sodalite.runtime.values :as values]))

(def ^:private max-message 10000)

(def ^:private phases {"parse" :read-source, "analysis" :compile-syntax-check})

(defn- or-else
  "An error's properties may be getters of the program's, which may throw in turn."
  [fallback work]
  (:value (host/attempt work nil) fallback))

(defn- cause [node error]
  (let [message (or-else "Its message cannot be read" #(errors/message error))]
    {:type (or-else "" #(errors/type-name error))
     :message (subs message 0 (min max-message (count message)))
     :data (some-> (or-else nil #(errors/data error)) node)}))

(defn- place
  "The phase and source of an error that the interpreter found before it ran the code."
  [thrown]
  (when-let [{:keys [phase file line column]}
             (last (filter (comp phases :phase) (map ex-data (filter errors/interpreter-error? (errors/chain thrown)))))]
    {:phase (phases phase)
     :source (when (or file line) {:file file :line line :column column})}))

(defn describe
  "A failure as `helper.failure` in the editor takes it."
  [client thrown]
  (values/with-hold client nil
    (fn [node]
      (merge {:causes (mapv #(cause node %) (reverse (or-else [thrown] #(errors/own-chain thrown))))
              :phase :execution}
             (or (or-else nil #(place thrown))
                 {:jsTrace (or-else nil #(errors/trace thrown))})))))
