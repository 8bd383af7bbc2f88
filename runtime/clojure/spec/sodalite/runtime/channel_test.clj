(ns sodalite.runtime.channel-test
  "Tests the order and batching of frames, and closing a channel."
  (:require [clojure.test :refer [deftest is]]
            [sodalite.runtime.channel :as channel]))

(deftest gathers-output-and-sends-it-before-a-later-frame
  (let [frames (atom [])
        channel (channel/open #(swap! frames conj %))
        [out err] (map #(channel/writer channel % (constantly nil)) [:out :err])]
    (channel/between-frames channel
      (binding [*out* out] (print "a") (print \b))
      (.write ^java.io.Writer err "c")
      (channel/send! channel {:type :done}))
    (is (= ["{\"type\":\"output\",\"stream\":\"out\",\"text\":\"ab\"}"
            "{\"type\":\"output\",\"stream\":\"err\",\"text\":\"c\"}"
            "{\"type\":\"done\"}"]
           @frames))))

(deftest sends-output-that-nobody-flushes
  (let [frame (promise)]
    (.write (channel/writer (channel/open frame) :out (constantly nil)) "a")
    (is (deref frame 60000 nil))))

(deftest closes-when-the-editor-has-gone
  (let [channel (channel/open (fn [_] (throw (java.io.IOException.))))]
    (channel/send! channel {})
    (is (channel/closed? channel))))
