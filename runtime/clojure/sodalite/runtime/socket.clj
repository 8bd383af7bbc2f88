(ns sodalite.runtime.socket
  "The helper over a socket REPL or a prepl. Each connection reads requests as EDN and writes
  frames as marked lines. One serves calls; the others evaluate, through clojure.main/repl."
  (:require [clojure.edn :as edn]
            [clojure.main :as main]
            [sodalite.runtime.anchor :as anchor]
            [sodalite.runtime.calls :as calls]
            [sodalite.runtime.channel :as channel]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.evaluation :as evaluation]
            [sodalite.runtime.fields :as fields]
            [sodalite.runtime.jobs :as jobs])
  (:import [clojure.lang Compiler DynamicClassLoader LineNumberingPushbackReader]
           [java.io PrintWriter Reader StringReader Writer]))

(set! *warn-on-reflection* true)

(defn- open-channel []
  (let [^Writer out *out*]
    (channel/open
     (fn [frame]
       ;; A prepl prints what is written here inside a map, with the writing thread's settings.
       (binding [*print-length* nil, *print-level* nil, *print-dup* false, *print-meta* false]
         (.write out (str "\n#sodalite " frame "\n"))
         (.flush out)
         (when (and (instance? PrintWriter out) (.checkError ^PrintWriter out))
           (throw (java.io.IOException. "The editor has gone"))))))))

(defn- next-request [in]
  (try (edn/read {:eof nil} in)
       (catch Exception _)
       (finally (anchor/restore!))))

(defn silence-prepl-taps
  "Returns an object that removes a prepl's tap when that prepl prints it. The tap prints values in
  full, and so hangs on an infinite one. A prepl holds its own lock while it prints, which
  distinguishes its tap from those of other prepls."
  []
  (reify Object
    (toString [_]
      (doseq [tap (some-> (resolve 'clojure.core/tapset) deref deref)
              :when (.startsWith (.getName (class tap)) "clojure.core.server$")
              :when (some #(Thread/holdsLock %) (mapcat fields/closed-over (fields/closed-over tap)))]
        (remove-tap tap))
      "")))

(defn serve-calls [id]
  (force evaluation/preparation)
  (let [client (calls/start! id (open-channel))
        loader (.getContextClassLoader (Thread/currentThread))]
    (reset! (:loader client) (cond-> loader (not (instance? DynamicClassLoader loader)) DynamicClassLoader.))
    (try
      (loop []
        (when-let [call (next-request *in*)]
          (calls/dispatch! client call)
          (recur)))
      (finally (client/detach! client)))))

(defn- code-reader [{:keys [code line column]}]
  (doto (LineNumberingPushbackReader.
         (StringReader. (str (apply str (repeat (dec (or column 1)) " ")) code)))
    (.setLineNumber (int (or line 1)))))

(defn- begin
  "Enters the request's namespace. Gives the reader of its code, or nil if that is not loaded."
  [{:keys [request] :as context}]
  (if-let [namespace (find-ns (symbol (:namespace request)))]
    (do (set! *ns* namespace)
        (code-reader request))
    (do (evaluation/reply! context {:type :no-namespace})
        nil)))

(defn- next-form
  "Gives `end` when the request has no more to run. A read error drops the rest of its code."
  [{:keys [client request]} reader end]
  (let [^Reader code @reader]
    (vreset! reader nil)
    (if (or (nil? code) (jobs/cancelled? client (:id request)))
      end
      (let [form (read {:read-cond :allow :eof end} code)]
        (vreset! reader code)
        form))))

(defn- with-shared-loader
  "Calls `work` with the class loader that all of an editor's connections share, so that each sees a
  library that was added on another. If the work installs a loader, that one is shared from then on."
  [{{:keys [loader]} :client} work]
  (let [thread (Thread/currentThread)
        shared @loader]
    (.setContextClassLoader thread shared)
    (try (with-bindings* {Compiler/LOADER shared} work)
         (finally (let [installed (.getContextClassLoader thread)]
                    (when (instance? DynamicClassLoader installed)
                      (compare-and-set! loader shared installed)))))))

(defn serve-evaluations [id]
  (let [in *in*
        base {:client (client/by-id id) :channel (open-channel)}
        current (volatile! nil)
        reader (volatile! nil)
        read-hook (fn [prompt exit]
                    (let [form (if @current (next-form @current reader exit) exit)]
                      (if-not (identical? form exit)
                        form
                        (do (some-> @current (evaluation/reply! {:type :done}))
                            (if-let [request (next-request in)]
                              (do (vreset! current (assoc base :request request))
                                  (vreset! reader (begin @current))
                                  (recur prompt exit))
                              exit)))))]
    ;; Reading no code compiles what the first request needs.
    (with-shared-loader base #(next-form base (volatile! (code-reader {:code ""})) nil))
    (run! deref @evaluation/preparation)
    (channel/send! (:channel base) {:type :ready})
    (main/repl :read read-hook
               :eval (fn [form] (with-shared-loader base #(evaluation/evaluate @current form)))
               :print (fn [value] (with-shared-loader base #(evaluation/send-value @current value)))
               :caught (fn [failure] (with-shared-loader base #(evaluation/send-failure @current failure)))
               :prompt (fn [])
               :need-prompt (constantly false)
               :flush (fn []))))
