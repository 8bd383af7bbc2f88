(ns sodalite.runtime.limits
  "The limits of runtime/page-limits.json, for when the helper is loaded from a classpath, as in its
  tests. The editor does not send this file: it sends a namespace that holds the same table."
  (:require [clojure.edn :as edn]
            [clojure.java.io :as io]
            [clojure.string :as str]))

(def pages
  "The file holds only names and numbers, so it is EDN once its keys are keywords."
  (-> (java.net.URL. (io/resource "sodalite/runtime/limits.clj") "../../../page-limits.json")
      slurp
      (str/replace #"\"(\w+)\":" ":$1")
      edn/read-string))
