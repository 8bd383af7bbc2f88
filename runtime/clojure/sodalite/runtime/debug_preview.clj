(ns sodalite.runtime.debug-preview
  "Short text for a recorded value. It realises nothing and calls none of the program's code."
  (:require [clojure.main :as main]
            [clojure.string :as str]
            [sodalite.runtime.causes :as causes])
  (:import [clojure.lang EnumerationSeq IPending IRef ISeq IteratorSeq]))

(set! *warn-on-reflection* true)

(defn- own-class? [value]
  (.startsWith (.getName (class value)) "clojure."))

(defn- simple-name [value]
  (re-find #"[^.]*$" (.getName (class value))))

(defn- unrealised? [value]
  (or (and (instance? IPending value) (not (realized? value)))
      (instance? IteratorSeq value)
      (instance? EnumerationSeq value)))

(defn- atom-text [value room]
  (let [class-name (some-> value class .getName)]
    (cond (string? value) (pr-str (subs value 0 (min (count value) (long room))))
          (or (nil? value) (ident? value) (boolean? value) (char? value) (var? value) (class? value)) (pr-str value)
          (re-find #"^(java\.(lang|math)|clojure\.lang)\.(Long|Integer|Short|Byte|Double|Float|Big\w+|Ratio)$" class-name)
          (pr-str value)
          (re-find #"^java\.util\.(UUID|Date|regex\.Pattern)$" class-name) (pr-str value)
          (re-find #"^java\.(time\.\w+|io\.File|net\.URI)$" class-name) (str "#" (simple-name value) " \"" value \")
          (instance? Throwable value) (causes/summary value)
          (fn? value) (str "#fn " (str/replace (main/demunge class-name) #"--\d+|/eval\d+" ""))
          (instance? IRef value) (str "#" (str/lower-case (simple-name value)))
          :else (str "#" (simple-name value)))))

(defn- full? [{:keys [^StringBuilder out limit]}]
  (> (.length out) (long limit)))

(declare write!)

(defn- write-items! [{:keys [^StringBuilder out lazy?] :as writer} ^String open items ^String close write-item!]
  (.append out open)
  (loop [items items, first? true]
    (cond (full? writer) nil
          (and (seq? items) (or (unrealised? items) (not (own-class? items))))
          (do (vreset! lazy? true) (.append out (if first? "\u2026" " \u2026")))
          :else (when-let [^ISeq cell (seq items)]
                  (when-not first? (.append out " "))
                  (write-item! (.first cell))
                  (recur (.more cell) false))))
  (.append out close))

(defn- write! [{:keys [^StringBuilder out limit] :as writer} depth value]
  (let [item! #(write! writer (inc (long depth)) %)
        entry! (fn [[k v]] (item! k) (.append out " ") (item! v))]
    (cond (full? writer) nil
          (> (long depth) 40) (.append out "\u2026")
          (record? value) (write-items! writer (str "#" (simple-name value) "{") value "}" entry!)
          (not (and (coll? value) (own-class? value))) (.append out ^String (atom-text value limit))
          (map? value) (write-items! writer "{" value "}" entry!)
          (vector? value) (write-items! writer "[" value "]" item!)
          (set? value) (write-items! writer "#{" value "}" item!)
          :else (write-items! writer "(" value ")" item!))))

(defn- written [value limit]
  (doto {:out (StringBuilder.) :limit limit :lazy? (volatile! false)}
    (write! 0 value)))

(defn text ^String [value limit]
  (let [{:keys [^StringBuilder out] :as writer} (written value limit)]
    (if (full? writer) (str (.substring out 0 (int limit)) "\u2026") (str out))))

(def ^:private characters-on-a-page 20000)

(defn lazy?
  "True if showing a page of the value would realise a part of it."
  [value]
  (and (coll? value) @(:lazy? (written value characters-on-a-page))))
