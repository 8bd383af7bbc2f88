(ns sodalite.runtime.printing
  "Printed text that is bounded, whatever the value and whoever wrote its printer."
  (:require [sodalite.runtime.channel :as channel]
            [sodalite.runtime.workers :as workers])
  (:import [java.io Writer]))

(set! *warn-on-reflection* true)

(defn writer
  "A writer that gives each piece of text to `write`."
  ^Writer [write]
  (proxy [Writer] []
    (write
      ([x] (write (channel/written-text x)))
      ([x start length] (write (channel/written-text x start length))))
    (flush [])
    (close [])))

(defn capture
  "Calls `print-to` with a writer, and keeps `limit` characters from `offset` on.
  Gives [text cut?]."
  [offset limit print-to]
  (let [text (StringBuilder.)
        to-skip (volatile! offset)
        ;; An Error, so that a printer's own `catch Exception` does not swallow it.
        full (delay (Error. "Enough was printed"))
        write (fn [^String piece]
                (let [skipped (min (long @to-skip) (.length piece))
                      end (min (.length piece) (+ skipped (- (long limit) (.length text))))]
                  (vswap! to-skip - skipped)
                  (.append text piece (int skipped) (int end))
                  (when (< end (.length piece)) (throw @full))))]
    (try
      (print-to (writer write))
      [(str text) false]
      (catch Error error
        (if (and (realized? full) (identical? error @full))
          [(str text) true]
          (throw error))))))

(defn printed
  "A piece of what `pr` prints, as [text cut?]."
  ([value offset limit] (printed value offset limit false))
  ([value offset limit meta?]
   ;; The length and level still count when a printer calls `pr-str`, out of the writer's sight.
   (binding [*print-length* (or *print-length* (+ offset limit))
             *print-level* (or *print-level* 50)
             *print-readably* true
             *print-dup* false
             *print-meta* meta?]
     (capture offset limit #(print-method value %)))))

(defn brief
  "What `pr` prints, ending in ... after `limit` characters."
  ^String [value limit]
  (let [[text cut?] (printed value 0 limit)]
    (cond-> text cut? (str "..."))))

(defn safely
  "Like `brief`, for a value of the program's, whose printing may throw or block."
  [value limit]
  (or (:value (workers/attempt #(brief value limit) 1000))
      (str "#unprintable[" (.getName (class value)) "]")))

(defn clip ^String [^String text limit]
  (if (> (.length text) (long limit)) (str (subs text 0 limit) "...") text))
