(ns sodalite.runtime.ahead
  "Does, while the user is still reading, what would make the first error, completion or doc slow. It
  holds no lock that an evaluation takes, loads no library, and changes nothing in the program."
  (:require [sodalite.runtime.channel :as channel]
            [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.completion :as completion]
            [sodalite.runtime.docs :as docs]
            [sodalite.runtime.evaluation :as evaluation]
            [sodalite.runtime.failures :as failures]
            [sodalite.runtime.stubs :as stubs]
            [sodalite.runtime.workers :as workers]))

(set! *warn-on-reflection* true)

(defn- thrown-by [form]
  (:failure (workers/attempt #(binding [*ns* (the-ns 'clojure.core)] (eval form)) nil)))

(defn- about [k text]
  {:context {:namespace "clojure.core"} k text})

(defn- steps
  "The likeliest first. A call compiles what it needs, and has the JVM load the classes of its closures."
  [context]
  (concat [#(completion/complete nil (about :prefix "ma"))
           #(docs/describe nil (about :text "map"))
           #(evaluation/send-failure context (thrown-by '(throw (ex-info "" {:name [1]}))))
           #(evaluation/send-failure context (thrown-by 'mapp))
           #(evaluation/send-value context [#'map "a" :name {1.5 #{'a}} (map inc [1]) inc (Object.)])]
          stubs/stubs
          [classpath/index]
          (map (fn [prefix] #(completion/complete nil (about :prefix prefix)))
               [":re" "clojure.core/ma" "java.util.Ma" ".get" "Math/a"])
          [#(docs/signatures nil (about :text "Math/abs"))]))

(defn rehearse
  "The work is not this call's job, which is stopped by force when the editor leaves."
  [{:keys [channel]} _args]
  @(evaluation/rehearse (fn [context]
                          (run! #(when-not (channel/closed? channel) (workers/attempt % nil)) (steps context)))))

(defn sample-failure
  "For the editor to rehearse its own part with."
  [client _args]
  (failures/describe client (thrown-by '(/ 1 0)) nil))
