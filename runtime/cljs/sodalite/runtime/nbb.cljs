(ns sodalite.runtime.nbb
  "The entry points for nbb, and its evaluation of forms. nbb's own would print every value whole, and
  has one namespace and one *1 for all requests. Frames go to the editor as the output of the request
  that attached it."
  (:require ["node:async_hooks" :refer [AsyncResource]]
            ["node:vm" :as vm]
            [nbb.core :as nbb]
            [sci.core :as sci]
            [sodalite.runtime.calls :as calls]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.console :as console]
            [sodalite.runtime.evaluation :as evaluation]
            [sodalite.runtime.guard :as guard]
            [sodalite.runtime.promises :as promises]
            [sodalite.runtime.recent :as recent]))

(def ^:private reading {:features #{:org.babashka/nbb :cljs} :read-cond :allow})

(defn- in-place
  "Calls `work` in a namespace and a file, and gives a promise of {:value v :place place}. A `try`
  here would make the interpreter leave its call stack out of errors."
  [{:keys [ns file] :as place} work]
  (.then (js/Promise.resolve)
         #(binding [*ns* ns, nbb/*file* file, *print-newline* true]
            (let [value (work)]
              {:value value :place (assoc place :ns *ns*)}))))

(defn- awaited? [value]
  (and (promises/promise? value) (unchecked-get value "__nbb_await_promise_result")))

(defn- after-await
  "Waits as nbb does for `(await p)` and `(def x (await p))`, which `require` and `load-file` use too."
  [{:keys [value] :as outcome}]
  (cond
    (awaited? value) (.then value #(assoc outcome :value %))
    (and (var? value) (awaited? @value)) (.then @value #(do (alter-var-root value (constantly %)) outcome))
    :else outcome))

(defn- evaluate-form [place form]
  (case (when (seq? form) (first form))
    do (reduce (fn [earlier part] (.then earlier #(evaluate-form (:place %) part)))
               (js/Promise.resolve {:value nil :place place})
               (rest form))
    ;; Only nbb's loader knows how to require files and npm packages.
    ns (-> (in-place place #(nbb/load-string (binding [*print-meta* true, *print-length* nil, *print-level* nil]
                                               (pr-str form))))
           (.then #(:value %))
           (.then (fn [_] {:value nil :place (assoc place :ns (find-ns (second form)))})))
    (.then (in-place place #(sci/eval-form (nbb/get-sci-ctx) form)) after-await)))

(defn- settled
  "A script wants the outcome of a promise, and has no view in which to show it later."
  [{:keys [value] :as outcome} {:keys [page]}]
  (if (and (= page "whole") (promises/promise? value))
    (.then value (constantly outcome))
    outcome))

(defn- located
  "nbb's loader does not say where a form that it could not load stands."
  [thrown {:keys [file]} form]
  (if (and (seq? form) ('#{ns require} (first form)) (not (:phase (ex-data thrown))))
    (ex-info (str (ex-message thrown))
             (merge {:type :sci/error :phase "analysis" :file file} (select-keys (meta form) [:line :column]))
             thrown)
    thrown))

(defn- evaluate [client {:keys [id code file namespace] :as request}]
  (if-let [ns (find-ns (symbol namespace))]
    (let [reader (sci/reader code)
          place (atom {:ns ns :file file})
          run-form (fn [{form :value}]
                     (when-not (= :sci.core/eof form)
                       (-> (evaluate-form @place form)
                           (.then #(settled % request))
                           (.then #(assoc % :namespace (str (:ns (reset! place (:place %)))))
                                  (fn [thrown] {:failure (located thrown @place form)})))))]
      (evaluation/run client request
                      #(-> (in-place @place (fn [] (sci/parse-next (nbb/get-sci-ctx) reader reading)))
                           (.then run-form (fn [thrown] {:failure thrown})))))
    (client/send! client {:type :no-namespace :id id})))

(defn load-module [_client {:keys [source]}]
  (.then (nbb/load-string source) (constantly nil)))

(defn- attach
  "With `sees-streams?`, the editor also reads the process's standard output and error."
  [id sees-streams? before]
  (let [write *print-fn*
        ;; nbb finds the request that output belongs to by the asynchronous context.
        send (.bind AsyncResource #(write %))]
    (recent/save! before)
    (js/setImmediate recent/restore!)
    (guard/use-node! vm)
    (calls/attach! id
                   ;; Node aborts if code is ended inside another asynchronous context.
                   #(if (guard/limited?) (js/queueMicrotask (fn [] (send %))) (send %))
                   (fn []
                     [(console/listen! "uncaughtException" #(console/report-uncaught! %1 false))
                      (console/listen! "unhandledRejection" #(console/report-uncaught! %1 true))
                      (console/watch-console! (constantly (if sees-streams? :editor :both)))]))))

(defn- receive [id json]
  (recent/save! [*1 *2 *3])
  (js/setImmediate (fn []
                     (recent/restore!)
                     (binding [*print-newline* true] (calls/receive id json evaluate))))
  nil)

(calls/publish! #js {:attach attach :receive receive})
