(ns sodalite.runtime.evaluation
  "The eval, print and caught hooks that every protocol shares. Each takes a context:
  {:client :channel :request}, the request being the editor's description of one evaluation."
  (:require [sodalite.runtime.channel :as channel]
            [sodalite.runtime.failures :as failures]
            [sodalite.runtime.input :as input]
            [sodalite.runtime.jobs :as jobs]
            [sodalite.runtime.optional :as optional]
            [sodalite.runtime.sources :as sources]
            [sodalite.runtime.values :as values])
  (:import [clojure.lang Compiler]
           [java.io StringReader]))

(set! *warn-on-reflection* true)

(defn reply! [{:keys [channel request]} frame]
  (channel/send! channel (assoc frame :id (:id request))))

(defn- as-job [{:keys [client channel request]} work]
  (binding [*in* (input/reader client channel (:id request))]
    (jobs/run client channel (:id request) work)))

(defn- evaluator
  "`eval`, or one that sees the locals of the call that the request's :scope names."
  [{:keys [request] :as context}]
  (let [{:keys [note evaluate]} (some->> (:scope request) (optional/call 'sodalite.runtime.watch/scope))]
    (when note (reply! context {:type :note :text note}))
    (or evaluate eval)))

(defn- evaluate-form
  "Frames take their file name from *source-path*, and a bare symbol has no line of its own."
  [{{:keys [file line column]} :request :as context} form]
  (when file (sources/remember! *ns* file))
  (with-bindings {#'*file* (or file "NO_SOURCE_PATH")
                  #'*source-path* (if file (sources/file-name file) "NO_SOURCE_FILE")
                  Compiler/LINE (int (or line 1))
                  Compiler/COLUMN (int (or column 1))}
    ((evaluator context) form)))

(defn- load-contents [{:keys [file contents owner]}]
  (when (and file owner) (sources/remember! owner file))
  (Compiler/load (StringReader. contents)
                 (or file "NO_SOURCE_PATH")
                 (if file (sources/file-name file) "NO_SOURCE_FILE")))

(defn evaluate
  "A request with :contents loads them as a file, and its form is only a placeholder."
  [{:keys [request] :as context} form]
  (as-job context #(if (:contents request)
                     (load-contents request)
                     (evaluate-form context form))))

(defn- report-hits
  "Reports watch hits. Called before a result is sent, so that the editor has them when it shows
  it."
  [client]
  (optional/call 'sodalite.runtime.watch/report-hits! client))

(defn send-value [{:keys [client request] :as context} value]
  (let [held (as-job context #(values/hold-result client value (:page request)))]
    (report-hits client)
    (reply! context {:type :value :namespace (str *ns*) :data held})))

(defn send-failure [{:keys [client request] :as context} failure]
  (report-hits client)
  (reply! context (if (jobs/cancelled? client (:id request))
                    {:type :interrupted}
                    {:type :failure
                     :data (binding [*ns* (or (some-> (:owner request) symbol find-ns) *ns*)]
                             (failures/describe client failure (:file request)))})))
