(ns sodalite.runtime.members
  "The public members of classes. Reflection lists them without initialising the class."
  (:require [clojure.string :as str])
  (:import [java.lang.reflect Constructor Executable Field Member Method Modifier]))

(set! *warn-on-reflection* true)

(defn- type-name
  "An array is written as Clojure 1.12 writes it, which reads as one symbol."
  [^Class type]
  (loop [type type, dimensions 0]
    (if (.isArray type)
      (recur (.getComponentType type) (inc dimensions))
      (str (re-find #"[^.]*$" (.getName type)) (when (pos? dimensions) (str "/" dimensions))))))

(defn- static? [^Member member]
  (Modifier/isStatic (.getModifiers member)))

(defn- listed
  "A member may mention a class that is not on the classpath."
  [list-members]
  (try (vec (list-members)) (catch LinkageError _ [])))

(defn- methods-and-fields [^Class owner]
  (listed #(concat (.getMethods owner) (.getFields owner))))

(defn statics [owner]
  (filter static? (methods-and-fields owner)))

(defn instance-members [owner]
  (remove static? (methods-and-fields owner)))

(defn constructors [^Class owner]
  (listed #(.getConstructors owner)))

(defn member-name [^Member member]
  (.getName member))

(defn kind [member]
  (if (instance? Field member) :field :method))

(defn written
  "An instance member's name as it is written in a call."
  [member]
  (str (if (instance? Field member) ".-" ".") (member-name member)))

(defn- signature [^Executable member]
  (let [receiver (when (and (instance? Method member) (not (static? member))) ["this"])]
    (str "[" (str/join " " (concat receiver (map type-name (.getParameterTypes member)))) "]")))

(defn signatures [members]
  (->> (filter #(instance? Executable %) members)
       (sort-by (juxt #(.getParameterCount ^Executable %) signature))
       (map signature)
       distinct))

(defn declaration
  "One line, such as `.charAt [this int] → char`."
  [member]
  (let [label (if (static? member) (member-name member) (written member))]
    (condp instance? member
      Constructor (signature member)
      Field (str label " → " (type-name (.getType ^Field member)))
      (str label " " (signature member) " → " (type-name (.getReturnType ^Method member))))))

(defn declarations [members]
  (str/join "\n" (sort (distinct (map declaration members)))))
