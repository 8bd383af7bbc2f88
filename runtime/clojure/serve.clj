;; Jack-in with plain Java runs this: a socket REPL on a free port of the loopback address.
(ns sodalite-serve
  (:require [clojure.core.server :as server]
            [clojure.main :as main])
  (:import [clojure.lang LineNumberingPushbackReader]
           [java.io File IOException PushbackReader]
           [java.net ServerSocket]))

(def ^:private tls-handshake 22)

(defn- input-unless-from-browser
  "Any web page can make a browser send a request here, and the forms in it would run. Gives a
  reader of all that the client sends, or nil when that starts as HTTP or TLS."
  [^LineNumberingPushbackReader in]
  (let [start (.read in)]
    (when-not (contains? #{-1 tls-handshake} start)
      (.unread in start)
      (if-not (re-matches #"[\w!#$%&'*+.^`|~-]" (str (char start)))
        in
        (let [line (.readLine in)]
          (when-not (re-find #"^\S+ \S+ HTTP/\d" line)
            (LineNumberingPushbackReader.
             (doto (PushbackReader. in (inc (count line)))
               (.unread (char-array (str line "\n")))))))))))

(defn repl
  "The usual socket REPL. Clients wait for its prompt, so their input is checked at the first read."
  []
  (let [admitted? (volatile! false)]
    (binding [*in* *in*]
      (main/repl :init server/repl-init
                 :read (fn [prompt exit]
                         (when-let [in (and (not @admitted?) (input-unless-from-browser *in*))]
                           (vreset! admitted? true)
                           (set! *in* in))
                         (if @admitted? (server/repl-read prompt exit) exit))))))

(let [^ServerSocket socket (server/start-server {:name "sodalite" :address "127.0.0.1" :port 0
                                                 :accept `repl :server-daemon false})
      port-file (File. ".socket-repl-port")]
  (try
    (spit port-file (.getLocalPort socket))
    (.deleteOnExit port-file)
    ;; A folder that is read-only needs no port file.
    (catch IOException _))
  (println "Socket REPL started on port" (.getLocalPort socket))
  @(promise))
