(ns sodalite.runtime.docs-test
  "Tests looking up documentation."
  (:require [clojure.test :refer [are deftest is]]
            [sodalite.runtime.docs :as docs]
            [sodalite.runtime.names :as names]))

(defn- describe [text]
  (docs/describe nil {:text text :context {:namespace "sodalite.runtime.docs-test"}}))

(deftest each-kind-of-name
  (are [text kind] (= kind (:kind (describe text)))
    "map" :function
    "/" :function
    "clojure.core//" :function
    "when" :macro
    "*out*" :var
    "let" :special-form
    "catch" :special-form
    "clojure.set" :namespace
    "String" :class
    "String." :class
    "String/new" :class
    "String/.trim" :method
    "Long/MAX_VALUE" :field
    "." :special-form))

(deftest what-names-nothing
  (are [text] (nil? (describe text))
    "nope" "no.such/name" "no.Such" "String/nope" ".nope" ":no/spec" "::no/spec" ":" "a/" "a//b" "../.."))

(alter-meta! (def odd nil) merge {:doc 42 :arglists :many :file 7 :line "x" :deprecated "1.0"})

(deftest metadata-may-be-anything
  (is (= {:remarks ["deprecated"] :signatures nil :text nil}
         (select-keys (describe "odd") [:remarks :signatures :text]))))

(deftest a-summary-is-the-first-sentence
  (are [doc summary] (= summary (names/summary {:doc doc}))
    "Adds them\n  all up. Then more." "Adds them all up."
    "Takes a name, e.g. java.io.File" "Takes a name, e.g. java.io.File"))
