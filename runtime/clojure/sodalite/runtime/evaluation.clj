(ns sodalite.runtime.evaluation
  "The eval, print and caught hooks that every protocol shares. Each takes a context:
  {:client :channel :request}, the request being the editor's description of one evaluation."
  (:require [sodalite.runtime.causes :as causes]
            [sodalite.runtime.channel :as channel]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.failures :as failures]
            [sodalite.runtime.history :as history]
            [sodalite.runtime.input :as input]
            [sodalite.runtime.jobs :as jobs]
            [sodalite.runtime.loading :as loading]
            [sodalite.runtime.optional :as optional]
            [sodalite.runtime.origins :as origins]
            [sodalite.runtime.sources :as sources]
            [sodalite.runtime.stubs :as stubs]
            [sodalite.runtime.values :as values]
            [sodalite.runtime.workers :as workers])
  (:import [clojure.lang Compiler]))

(set! *warn-on-reflection* true)

(defn reply! [{:keys [channel request]} frame]
  (channel/send! channel (assoc frame :id (:id request))))

(defn- named-scope [context scope]
  (if-let [[_ module argument] (re-matches #"([a-z-]+):(.*)" scope)]
    (optional/call (symbol (str "sodalite.runtime." module) "scope") context argument)
    (optional/call 'sodalite.runtime.watch/scope scope)))

(defn- scope
  "What the request's :scope asks for: a :note, an :evaluate in place of `eval`, a :load in place of
  loading a whole file, and an :around that is given the work of evaluating and of printing.
  \"module:argument\" names the module that answers."
  [context]
  (some->> (:scope (:request context)) (named-scope context)))

(defn- as-job [{:keys [client channel request] :as context} work]
  (binding [*in* (input/reader client channel (:id request))]
    (jobs/run client channel (:id request)
              #(if-let [around (:around (scope context))] (around work) (work)))))

(defn- evaluator
  "`eval`, or one that sees the locals of the call that the request's :scope names."
  [context]
  (let [{:keys [note evaluate]} (scope context)]
    (when note (reply! context {:type :note :text note}))
    (or evaluate eval)))

(defn- evaluate-form
  "Frames take their file name from *source-path*, and a bare symbol has no line of its own."
  [{{:keys [file line column]} :request :as context} form]
  (when file (sources/remember! *ns* file))
  (with-bindings {#'*file* (or file "NO_SOURCE_PATH")
                  #'*source-path* (loading/source-name file)
                  Compiler/LINE (int (or line 1))
                  Compiler/COLUMN (int (or column 1))}
    (let [namespace *ns*
          value ((evaluator context) form)]
      (history/note-form! namespace form)
      value)))

(defn- load-contents [{{:keys [file owner] :as request} :request :as context}]
  (when (and file owner) (sources/remember! owner file))
  ((:load (scope context) loading/load-whole) request))

(defn evaluate
  "A request with :contents loads them as a file, and its form is only a placeholder."
  [{:keys [request] :as context} form]
  (as-job context (fn []
                    (origins/evaluating request #(if (:contents request)
                                                   (load-contents context)
                                                   (evaluate-form context form))))))

(defn- report-hits
  "Reports watch hits. Called before a result is sent, so that the editor has them when it shows
  it."
  [client]
  (optional/call 'sodalite.runtime.watch/report-hits! client))

(defn send-value [{:keys [client request] :as context} value]
  (let [held (or (when-not (:scope request) (values/without-hold value))
                 (as-job context #(values/hold-result client value (:page request))))]
    (report-hits client)
    ;; An interrupt can cut a lazy sequence short without any exception coming this far.
    (reply! context (if (jobs/cancelled? client (:id request))
                      (do (client/release client {:holds [(:hold held)]}) {:type :interrupted})
                      {:type :value :namespace (str *ns*) :data held}))))

(defn- failure-frame [{:keys [client channel request]} failure]
  (try
    {:type :failure
     :data (jobs/run client channel (:id request)
                     #(binding [*ns* (or (some-> (:owner request) symbol find-ns) *ns*)]
                        (failures/describe client failure (:file request))))}
    (catch Throwable _
      (if (jobs/cancelled? client (:id request))
        {:type :interrupted}
        ;; Memory or stack may have run out. The exception is still the answer.
        (let [root (causes/root failure)]
          {:type :failure
           :data {:causes [{:type (.getName (class root)) :message (str (causes/message root))}] :trace []}})))))

(defn send-failure
  "Describing the failure is a job of its own, so that it can be interrupted."
  [{:keys [client] :as context} failure]
  (report-hits client)
  (reply! context (failure-frame context failure)))

(defn rehearse
  "Calls `work` on another thread, with a context that has no editor, just to have the helper compiled.
  Gives a promise of its end."
  [work]
  (let [ended (promise)]
    (workers/spawn #(binding [stubs/*ahead?* true]
                      (try (let [channel (channel/open identity)]
                             (work {:client (client/create "" channel) :channel channel :request {}}))
                           (finally (deliver ended nil)))))
    ended))

(def preparation
  "Forced while an editor is attached, it has the hooks compiled on other threads. Their promises are
  awaited before the editor may evaluate, which would compile the same functions again."
  (delay [(rehearse #(evaluate % nil)) (rehearse #(send-value % nil))]))
