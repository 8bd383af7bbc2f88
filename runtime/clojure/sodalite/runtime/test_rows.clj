(ns sodalite.runtime.test-rows
  "Tells the rows of an `are` apart. They all report its first line, so a row is known by its assertion."
  (:require [clojure.string :as str]
            [clojure.template :as template]
            [sodalite.runtime.printing :as printing]))

(set! *warn-on-reflection* true)

(defn digest
  "The same for an assertion each time that it is read, whatever names the reader makes up."
  [assertion]
  (let [text (binding [*print-length* nil, *print-level* nil, *print-namespace-maps* false]
               (printing/safely assertion 100000))]
    (str (hash (str/replace text #"__\d+(#|__auto__)| 0x\p{XDigit}+ " "")))))

(defn digests
  "The digest of each row's assertion, given the text of the whole form."
  [_client {:keys [code namespace]}]
  (binding [*ns* (or (some-> namespace symbol find-ns) *ns*)
            *read-eval* false]
    (let [[_ parameters expression & cells] (read-string {:read-cond :allow} code)]
      (mapv #(digest (template/apply-template parameters expression %))
            (when (seq parameters) (partition (count parameters) cells))))))
