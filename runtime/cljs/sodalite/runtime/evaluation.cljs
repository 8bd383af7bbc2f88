(ns sodalite.runtime.evaluation
  "Runs the forms of one request in turn, and sends their values or the first failure."
  (:require [sodalite.runtime.client :as client]
            [sodalite.runtime.failures :as failures]
            [sodalite.runtime.guard :as guard]
            [sodalite.runtime.promises :as promises]
            [sodalite.runtime.recent :as recent]
            [sodalite.runtime.values :as values]))

(defn- fail! [client {:keys [id remembers]} thrown details]
  (when remembers (recent/remember-error! thrown))
  (client/send! client {:type :failure :id id :data (merge (failures/describe client thrown) details)})
  false)

(defn- show!
  "Sends a value. Gives false, perhaps as a promise, if it is a lazy sequence that threw."
  [client {:keys [id page] :as request} {:keys [value namespace]}]
  (let [outcome (guard/attempt #(values/hold-soon client {:size page :role :result} value) nil)]
    (if (contains? outcome :failure)
      (fail! client request (:failure outcome) {:phase :print-eval-result})
      (promises/then (:value outcome)
                     (fn [data]
                       (client/send! client {:type :value :id id :namespace namespace :data data})
                       true)))))

(defn run
  "`step` evaluates the next form. It gives {:value v :namespace name}, {:failure thrown}, nil after
  the last form, or a promise of one of those. Of a file, only the last value is sent."
  [client {:keys [id remembers isFile] :as request} step]
  (let [latest (atom nil)
        running (:running client)
        report! (fn [outcome]
                  (cond
                    (not (@running id)) false
                    (nil? outcome) (promises/then (when @latest (show! client request @latest)) (constantly false))
                    (contains? outcome :failure) (fail! client request (:failure outcome) nil)
                    :else (do (when remembers (recent/remember! (:value outcome)))
                              (if isFile (some? (reset! latest outcome)) (show! client request outcome)))))
        finish! (fn []
                  (swap! running disj id)
                  (client/send! client {:type :done :id id}))]
    (swap! running conj id)
    (letfn [(go-on []
              (let [more? (promises/then (step) report!)]
                (cond (promises/promise? more?) (.then more? #(if % (go-on) (finish!))
                                                       #(do (fail! client request % nil) (finish!)))
                      more? (recur)
                      :else (finish!))))]
      (go-on))))

(defn cancel
  "Drops the forms of a request that have yet to run."
  [client {:keys [id]}]
  (swap! (:running client) disj id)
  nil)

(defn with-long-traces
  "V8 keeps ten frames, which often end before the user's own."
  [work]
  (let [limit (.-stackTraceLimit js/Error)]
    (when (number? limit) (set! (.-stackTraceLimit js/Error) (max limit 60)))
    (try (work)
         (finally (when (and (number? limit) (= (max limit 60) (.-stackTraceLimit js/Error)))
                    (set! (.-stackTraceLimit js/Error) limit))))))

(defn run-scripts
  "Runs compiled forms. `evaluate` is JavaScript's `eval`, in the scope that the REPL gives to code."
  [client {:keys [scripts] :as request} evaluate]
  (let [remaining (atom scripts)]
    (with-long-traces
      #(run client request
            (fn []
              (when-let [script (first @remaining)]
                (swap! remaining rest)
                (guard/attempt (fn [] (evaluate script)) nil)))))))
