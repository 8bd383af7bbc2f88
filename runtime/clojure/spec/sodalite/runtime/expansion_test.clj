(ns sodalite.runtime.expansion-test
  "Tests macro expansion."
  (:require [clojure.test :refer [are deftest]]
            [sodalite.runtime.expansion :as expansion]))

(defn- expand [depth code]
  (let [context {:namespace "not.loaded" :aliases [["s" "clojure.string"] ["later" "not.yet"]]}]
    (:code (expansion/expand nil {:code code :depth depth :context context}))))

(deftest once
  (are [code expanded] (= expanded (expand "once" code))
    "(when a (when b c))" "(if a (do (when b c)))"
    "(if-not a b)" "(if-not a b nil)"
    "(-> ::later/k clojure.string/trim)" "(s/trim :not.yet/k)"
    "#?(:cljs 1 :clj (inc ::k))" "(inc :not.loaded/k)"))

(deftest fully
  (are [code expanded] (= expanded (expand "fully" code))
    "[(when a {:k (when b c)})]" "[(if a (do {:k (if b (do c))}))]"
    "'(when clojure.core/inc b)" "(quote (when clojure.core/inc b))"
    "(let [a (when b c) when list] (when a b))" "(let* [a (if b (do c)) when list] (when a b))"
    "(fn [and] (and a (or b)))" "(fn* ([and] (and a b)))"
    "(letfn [(or [a] (or a))] (or b))" "(letfn* [or (fn* or ([a] (or a)))] (or b))"
    "(try a (catch Exception or (or b)))" "(try a (catch Exception or (or b)))"
    "(reify Runnable (or [and] (and (or b))))" "(reify* [Runnable] (or [and] (and b)))"
    "(let [seq 1] (clojure.core/seq seq))" "(let* [seq 1] (clojure.core/seq seq))"
    "(.. p (and (when a b)))" "(. p (and (if a (do b))))"))
