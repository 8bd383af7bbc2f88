(ns sodalite.runtime.json-test
  "Tests the JSON writer."
  (:require [clojure.test :refer [are deftest]]
            [sodalite.runtime.json :as json]))

(deftest writes-data
  (are [data text] (= text (json/generate data))
    [1 1.5 true nil :a/b 'c] "[1,1.5,true,null,\"a/b\",\"c\"]"
    {:kept false :dropped nil} "{\"kept\":false}"
    ##NaN "null"
    "\"\\\n\t" "\"\\\"\\\\\\n\\u0009\""
    "é🐢" "\"\\u00e9\\ud83d\\udc22\""))
