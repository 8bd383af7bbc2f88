(ns sodalite.runtime.console
  "Copies `js/console`, uncaught errors and unhandled rejections to the editors. Each `watch-` function
  gives a function that undoes it."
  (:require [sodalite.runtime.client :as client]
            [sodalite.runtime.errors :as errors]
            [sodalite.runtime.host :as host]
            [sodalite.runtime.page :as page]))

(def ^:private streams {"log" :out, "info" :out, "debug" :out, "warn" :err, "error" :err})
(def ^:private max-text 100000)

(def ^:private quiet? "True while calls of the console are not to be copied." (atom false))

(defn quietly
  "Calls `f`, and does not copy what it logs."
  [f & args]
  (let [before @quiet?]
    (reset! quiet? true)
    (try (apply f args) (finally (reset! quiet? before)))))

(defn printed-stack?
  "True for the text of an error that code evaluated here threw. Its frames mean nothing unmapped."
  [value]
  (and (string? value) (some? (re-find #"\n\s+at .*sodalite-repl-" value))))

(defn- part
  "An argument of the console's. A program may log all the time, so little of a value is read."
  [value]
  (cond
    (printed-stack? value) {:headline (.replace value #"\n\s+at [\s\S]*" "") :jsTrace {:stack value}}
    (string? value) (if (> (count value) max-text) (str (subs value 0 max-text) "...") value)
    (errors/error? value) {:headline (errors/summary value) :jsTrace (errors/trace value)}
    :else (let [small (assoc (page/open nil nil {:objects (atom []) :broken (atom [])}) :nodes (volatile! 200) :depth 5 :millis 100)]
            {:node (page/node small value 0 0)})))

(defn- copy!
  "Gives true if it succeeded. It never throws into the program."
  [stream arguments]
  (:value (quietly host/attempt
                   #(let [frame {:type :log :stream stream :parts (mapv part arguments)}]
                      (doseq [client (vals @client/clients)] (client/send! client frame))
                      true)
                   nil)))

(defn watch-console!
  "`destination` says where a call's arguments go: to the :editor, the :console, or :both."
  [destination]
  (let [hooks (vec (for [[method stream] streams
                         :let [original (unchecked-get js/console method)
                               on? (atom true)
                               hook (fn [& arguments]
                                      (let [to (if (and @on? (not @quiet?)) (destination arguments) :console)
                                            copied? (and (not= to :console) (copy! stream arguments))]
                                        (when-not (and copied? (= to :editor))
                                          (.apply original js/console (into-array arguments)))))]]
                     (do (unchecked-set js/console method hook)
                         (fn []
                           (reset! on? false)
                           ;; Another hook may have been put round this one, which then has to stay.
                           (when (identical? hook (unchecked-get js/console method))
                             (unchecked-set js/console method original))))))]
    (fn [] (doseq [undo hooks] (undo)))))

(defn watch-printing!
  "Keeps what `println` writes from coming a second time through the console. With `copies?`, it is
  sent from here. Otherwise the REPL sends it."
  [copies?]
  (let [on? (atom copies?)
        hook (fn [stream original]
               (when original
                 (fn [text]
                   (when @on?
                     (doseq [client (vals @client/clients)]
                       (client/send! client {:type :output :stream stream :text (str text)})))
                   (quietly original text))))
        [out err] [*print-fn* *print-err-fn*]
        [hooked-out hooked-err] [(hook :out out) (hook :err err)]]
    (set! *print-fn* hooked-out)
    (set! *print-err-fn* hooked-err)
    (fn []
      (reset! on? false)
      (when (identical? hooked-out *print-fn*) (set! *print-fn* out))
      (when (identical? hooked-err *print-err-fn*) (set! *print-err-fn* err)))))

(defn report-uncaught! [thrown rejection?]
  (copy! :err [(if rejection? "Unhandled rejection:" "Uncaught") thrown]))

(defn page?
  "True in a page or a worker."
  []
  (fn? (unchecked-get js/globalThis "addEventListener")))

(defn listen!
  "Listens to an event of Node's process, or else of the page."
  [event listener]
  (if (page?)
    (do (js/globalThis.addEventListener event listener)
        #(js/globalThis.removeEventListener event listener))
    (do (js/process.on event listener)
        #(js/process.off event listener))))

(defn watch-page!
  "Copies the uncaught errors of a page or a worker. Elsewhere it does nothing."
  []
  (let [undos (when (page?)
                [(listen! "error" #(report-uncaught! (or (.-error %) (.-message %)) false))
                 (listen! "unhandledrejection" #(report-uncaught! (.-reason %) true))])]
    (fn [] (doseq [undo undos] (undo)))))
