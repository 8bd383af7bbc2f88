(ns sodalite.runtime.images
  "Recognises images, without loading AWT into a program that does not use it."
  (:import [clojure.lang Reflector]
           [java.io ByteArrayOutputStream]
           [java.nio.charset StandardCharsets]
           [java.util Base64]))

(set! *warn-on-reflection* true)

(def ^:private max-bytes (* 8 1024 1024))

(def ^:private signatures
  [["image/png" #"^\x89PNG\r\n"]
   ["image/jpeg" #"^\xff\xd8\xff"]
   ["image/gif" #"^GIF8[79]a"]
   ["image/webp" #"(?s)^RIFF....WEBP"]])

(defn- media-type [^bytes data]
  (let [head (String. data 0 (int (min 12 (alength data))) StandardCharsets/ISO_8859_1)]
    (some (fn [[type pattern]] (when (re-find pattern head) type)) signatures)))

(defn buffered-image? [value]
  (loop [type (class value)]
    (and type (or (= "java.awt.image.BufferedImage" (.getName ^Class type))
                  (recur (.getSuperclass ^Class type))))))

(defn- png-bytes [image]
  (let [out (ByteArrayOutputStream.)]
    (Reflector/invokeStaticMethod "javax.imageio.ImageIO" "write" (object-array [image "png" out]))
    (.toByteArray out)))

(defn image
  "Gives {:tag media-type :content base64} for a BufferedImage or the bytes of an image file."
  [value]
  (when-let [^bytes data (cond (bytes? value) value
                               (buffered-image? value) (png-bytes value))]
    (when-let [type (and (<= (alength data) (long max-bytes)) (media-type data))]
      {:tag type :content (.encodeToString (Base64/getEncoder) data)})))
