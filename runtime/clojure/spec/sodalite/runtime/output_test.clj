(ns sodalite.runtime.output-test
  "Tests the copying of the process's streams, and the queue between them and an editor."
  (:require [clojure.string :as str]
            [clojure.test :refer [deftest is]]
            [sodalite.runtime.channel :as channel]
            [sodalite.runtime.client :as client]
            [sodalite.runtime.outbox :as outbox]
            [sodalite.runtime.streams :as streams])
  (:import [java.io ByteArrayOutputStream PrintStream]
           [java.nio.charset Charset]))

(deftest a-stuck-editor-holds-nothing-up-and-is-told-what-it-lost
  (let [[stuck gate told] (repeatedly promise)
        frames (atom [])
        editor (client/create "spec" (channel/open (fn [frame]
                                                     (deliver stuck true)
                                                     @gate
                                                     (swap! frames conj frame)
                                                     (when (str/includes? frame "output-dropped") (deliver told frame)))))
        box (outbox/of editor)
        line (apply str (repeat 1000 "x"))]
    (outbox/add-text! box :out "first")
    @stuck
    (dotimes [_ 5000] (outbox/add-text! box :out line))
    (dotimes [_ 23] (outbox/add-exception! box "worker" (Exception. "no")))
    (deliver gate true)
    (let [[_ lost exceptions] (re-find #"\"characters\":(\d+),\"exceptions\":(\d+)" (deref told 60000 ""))
          sent (reduce + (map #(count (second (re-find #"\"text\":\"(?:first)?(x*)" %))) @frames))]
      (is (= [5000000 "3"] [(+ sent (Long/parseLong lost)) exceptions])))
    (client/detach! editor)))

(deftest a-stream-that-cannot-be-wrapped-inside-is-replaced-and-put-back
  (let [before System/out
        terminal (ByteArrayOutputStream.)
        own (proxy [PrintStream] [terminal])
        copied (StringBuilder.)]
    (System/setOut own)
    (try
      (let [undo (streams/copy-system-stream! :out #(.append copied ^String %))]
        (.print System/out "once")
        (undo)
        (.print System/out " more")
        (is (identical? own System/out)))
      (finally (System/setOut before)))
    (is (= ["once more" "once"] [(str terminal) (str copied)]))))

(deftest a-character-may-arrive-in-pieces
  (let [decode (#'streams/decoder (Charset/forName "UTF-8"))
        data (.getBytes "a\u20ac\ud83d\ude00" "UTF-8")]
    (is (= "a\u20ac\ud83d\ude00" (str/join (map #(decode data % 1) (range (alength data))))))))
