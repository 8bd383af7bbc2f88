(ns sodalite.runtime.hints-test
  "Tests the explanations of common errors."
  (:require [clojure.string :as str]
            [clojure.test :refer [are deftest]]
            [sodalite.runtime.hints :as hints]))

(declare undefined)

(defn greet ([name] name) ([name title] (str/join [title name])))

(defn- hint-for [form]
  (binding [*ns* (the-ns 'sodalite.runtime.hints-test)]
    (try (eval form)
         (catch Throwable failure
           (hints/hint (last (take-while some? (iterate ex-cause failure))))))))

(deftest explains-the-classic-puzzlers
  (are [form start] (str/starts-with? (hint-for 'form) start)
    (1 2) "A number was called as a function."
    @[1] "A vector was dereferenced."
    @nil "nil was dereferenced."
    (inc (identity "1")) "A string was used where a number"
    (inc (identity nil)) "nil was used where a number"
    (swap! {} inc) "A map was given to swap!"
    (assoc 1 :a {}) "A number was used where a map"
    (greet) "greet takes [name] or [name title]."
    (inc 1 2) "inc takes [x]."
    (when) "when takes [test & body]."
    (prnitln 1) "Did you mean println"
    (upper-case "a") "Did you mean clojure.string/upper-case?"
    (nothing-like-it) "Nothing in sodalite.runtime.hints-test has this name"
    (str/jion []) "Did you mean join?"
    (json/write 1) "Add json to the :require"
    (doall (map [1] inc)) "A function was used where a sequence"
    (let [[a] {:a 1}] a) "This was indexed"
    (hash-map :a) "Keys and values"
    (undefined) "It is declared"
    (reduce and []) "A macro cannot"
    (require 'no.such) "A file's path"
    (loop [] (inc (recur))) "recur must"
    (* Long/MAX_VALUE (identity 2)) "+', -'"
    ((fn again [] (inc (again)))) "Look for a recursion"))

(deftest adds-nothing-to-other-errors
  (are [form] (nil? (hint-for 'form))
    (/ 1 0)
    ((fn [x] x))
    (throw (Exception.))))
