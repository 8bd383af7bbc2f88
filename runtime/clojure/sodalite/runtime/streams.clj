(ns sodalite.runtime.streams
  "Copies what the process prints, which still goes where it went. Each public function takes `copy`,
  a function of some text that must not wait, and gives a function that puts things back."
  (:require [sodalite.runtime.channel :as channel])
  (:import [clojure.lang Reflector Var]
           [java.io FilterOutputStream OutputStream PrintStream PrintWriter Writer]
           [java.nio ByteBuffer CharBuffer]
           [java.nio.charset Charset CodingErrorAction]))

(set! *warn-on-reflection* true)

(def ^:private ^ThreadLocal passing
  "Set while a thread passes on what is being copied, since *out* ends in System.out."
  (ThreadLocal.))

(defmacro uncopied
  "Runs the body without copying what it prints. True unless this thread was doing so already."
  [& body]
  `(let [^ThreadLocal flag# @#'passing
         outer# (.get flag#)]
     (.set flag# true)
     (try ~@body (finally (.set flag# outer#)))
     (nil? outer#)))

(defn- call [target method & args]
  (Reflector/invokeInstanceMethod target method (object-array args)))

(defn- charset-of
  "A PrintStream tells its charset only from Java 18."
  ^Charset [stream property]
  (try (call stream "charset")
       (catch Exception _
         (try (Charset/forName (System/getProperty property))
              (catch Exception _ (Charset/defaultCharset))))))

(defn- decoder
  "A function from bytes to text. It keeps an unfinished character for its next call."
  [^Charset charset]
  (let [coder (doto (.newDecoder charset)
                (.onMalformedInput CodingErrorAction/REPLACE)
                (.onUnmappableCharacter CodingErrorAction/REPLACE))
        unfinished (volatile! (byte-array 0))]
    (fn [^bytes data offset length]
      (let [^bytes before @unfinished
            in (ByteBuffer/allocate (+ (alength before) (int length)))
            out (CharBuffer/allocate (* 2 (.capacity in)))]
        (-> in (.put before) (.put data (int offset) (int length)) .flip)
        (.decode coder in out false)
        (.get in ^bytes (vreset! unfinished (byte-array (.remaining in))))
        (str (.flip out))))))

(defn- copying-stream
  "Its PrintStream lets one thread in at a time."
  ^OutputStream [^OutputStream target charset copy]
  (let [decode (decoder charset)
        write (fn [^bytes data offset length]
                (when (uncopied (.write target data (int offset) (int length)))
                  (copy (decode data offset length))))]
    (proxy [OutputStream] []
      (write
        ([x] (let [^bytes data (if (integer? x) (byte-array 1 (unchecked-byte x)) x)]
               (write data 0 (alength data))))
        ([data offset length] (write data offset length)))
      (flush [] (uncopied (.flush target)))
      (close [] (.close target)))))

(defn- quiet-unsafe
  "sun.misc.Unsafe, up to Java 23. Later versions print a warning when it is used."
  []
  (when (< (Double/parseDouble (System/getProperty "java.specification.version")) 24)
    (.get (doto (.getDeclaredField (Class/forName "sun.misc.Unsafe") "theUnsafe") (.setAccessible true)) nil)))

(defn- wrap-inside!
  "Wraps the stream that a PrintStream writes to, which also reaches the loggers that already hold
  that PrintStream. Nil where the JVM does not allow it."
  [stream wrap]
  (try
    (when-let [unsafe (and (= PrintStream (class stream)) (quiet-unsafe))]
      (let [offset (call unsafe "objectFieldOffset" (.getDeclaredField FilterOutputStream "out"))
            exchange! #(call unsafe "compareAndSwapObject" stream offset %1 %2)
            original (call unsafe "getObjectVolatile" stream offset)
            wrapped (wrap original)]
        (when (and original (exchange! original wrapped))
          #(exchange! wrapped original))))
    (catch Exception _)))

(defn copy-system-stream!
  "`stream` is :out or :err. What the program installs later is left alone."
  [stream copy]
  (let [[current install!] (case stream
                             :out [(fn [] System/out) #(System/setOut %)]
                             :err [(fn [] System/err) #(System/setErr %)])
        original (current)
        charset (charset-of original (str "sun.std" (name stream) ".encoding"))]
    (or (wrap-inside! original #(copying-stream % charset copy))
        (let [replacement (PrintStream. (copying-stream original charset copy) true (.name charset))]
          (install! replacement)
          #(when (identical? replacement (current)) (install! original))))))

(defn copy-root-writer!
  "For *out* or *err*, whose root may not lead to today's System.out, and may lose characters there."
  [^Var v copy]
  (let [^Writer original (.getRawRoot v)
        write (fn [^String text] (when (uncopied (.write original text)) (copy text)))
        ^Writer writer (proxy [Writer] []
                         (write
                           ([x] (write (channel/written-text x)))
                           ([x offset length] (write (channel/written-text x offset length))))
                         (flush [] (uncopied (.flush original)))
                         (close [] (.close original)))
        ;; Clojure casts *err* to a PrintWriter.
        replacement (if (instance? PrintWriter original) (PrintWriter. writer true) writer)]
    (.bindRoot v replacement)
    (fn []
      (alter-var-root v #(if (identical? % replacement) original %)))))
