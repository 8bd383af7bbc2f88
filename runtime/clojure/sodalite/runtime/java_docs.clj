(ns sodalite.runtime.java-docs
  "Finds the line that declares a Java class or member, and the address of its Javadoc."
  (:require [clojure.string :as str]
            [sodalite.runtime.java-sources :as java-sources]
            [sodalite.runtime.sources :as sources])
  (:import [java.io File]
           [java.lang.reflect Constructor Executable Field Member]
           [java.util Properties]
           [java.util.regex Matcher Pattern]
           [java.util.zip ZipFile]))

(set! *warn-on-reflection* true)

(defn- blank [text]
  (str/replace text #"[^\n]" " "))

(defn- code-only
  "The text with blanks in place of its comments and literals."
  [text]
  (str/replace text #"(?s)/\*.*?\*/|//[^\n]*|\"\"\".*?\"\"\"|\"(?:[^\"\\\n]++|\\.)*+\"|'(?:[^'\\\n]++|\\.)*+'" blank))

(defn- find-outermost
  "The offset of the first match's group that is in the block that starts at `from`, and not in
  any bracket within it."
  [^String code from pattern]
  (let [^Matcher matcher (re-matcher pattern code)
        step (fn [depth at] (case (.charAt code (int at)) (\{ \() (inc depth) (\} \)) (dec depth) depth))]
    (loop [from (long from), depth 0]
      (when (.find matcher (int from))
        (let [start (.start matcher 1)
              depth (long (reduce #(if (neg? %1) (reduced %1) (step %1 %2)) depth (range from start)))]
          (cond (zero? depth) start
                (pos? depth) (recur (inc start) depth)))))))

(defn- body-of [^String code declaration]
  (inc (.indexOf code "{" (int declaration))))

(defn- nesting [^Class owner]
  (reverse (take-while some? (iterate #(.getEnclosingClass ^Class %) owner))))

(defn- class-offset [code owner]
  (reduce (fn [outer ^Class inner]
            (or (find-outermost code (if outer (body-of code outer) 0)
                                (re-pattern (str "\\b(?:class|interface|enum|record)\\s+("
                                                 (Pattern/quote (.getSimpleName inner)) ")\\b")))
                (reduced outer)))
          nil
          (nesting owner)))

(defn- member-pattern
  "A declaration follows a type or a modifier, where a use follows an operator, a dot or `new`."
  [^Member member]
  (let [named #(str "(?<![\\w.$])(" (Pattern/quote %) ")\\s*")]
    (re-pattern
     (condp instance? member
       Field (if (.isEnumConstant ^Field member)
               (str (named (.getName member)) "[,;({}]")
               (str "[\\w>\\],]\\s+" (named (.getName member)) "[=;,]"))
       Constructor (str "(?<!new\\s)" (named (.getSimpleName (.getDeclaringClass member))) "\\(")
       (str "[\\w>\\]]\\s+" (named (.getName member)) "\\(")))))

(defn source-of
  "Where a class is declared, or a member of it. Of several overloads, that is the first."
  [^Class owner member]
  (let [file-name (str (.getSimpleName ^Class (first (nesting owner))) ".java")]
    (when-let [file (java-sources/locate (.getName owner) file-name)]
      (let [^String code (code-only (or (sources/read-source nil {:file file}) ""))
            declaration (class-offset code owner)
            offset (or (when (and member declaration)
                         (find-outermost code (body-of code declaration) (member-pattern member)))
                       declaration
                       0)]
        {:file file
         :line (inc (count (re-seq #"\n" (subs code 0 offset))))
         :column (- (long offset) (.lastIndexOf code "\n" (int (dec (long offset)))))}))))

(defn- jdk-javadoc [class-name module]
  (let [version (System/getProperty "java.specification.version")]
    (when (re-find #"^(javax?|org\.(w3c|xml|ietf))\." class-name)
      (if module
        (str "https://docs.oracle.com/en/java/javase/" version "/docs/api/" module "/")
        "https://docs.oracle.com/javase/8/docs/api/"))))

(defn- library-javadoc
  "A jar that holds several artifacts does not say which of them a class is from."
  [^File jar]
  (let [poms (filter #(re-matches #"META-INF/maven/.*/pom\.properties" %) (java-sources/entry-names jar))]
    (when (= 1 (count poms))
      (with-open [opened (ZipFile. jar)]
        (let [pom (doto (Properties.) (.load (.getInputStream opened (.getEntry opened (first poms)))))
              parts (map #(.getProperty pom % "") ["groupId" "artifactId" "version"])]
          (when (every? #(re-matches #"\w[\w.+-]*" %) parts)
            (str "https://javadoc.io/doc/" (str/join "/" parts) "/")))))))

(defn- anchor [^Member member]
  (if (instance? Executable member)
    (let [types (str/join "," (map #(str/replace (.getTypeName ^Class %) "$" ".") (.getParameterTypes ^Executable member)))]
      (str (if (instance? Constructor member) "%3Cinit%3E" (.getName member))
           "(" (str/replace (cond-> types (.isVarArgs ^Executable member) (str/replace #"\[\]$" "...")) "[]" "%5B%5D") ")"))
    (.getName member)))

(defn links
  "The link to the Javadoc of a class or of a member of it, where its address can be told."
  [^Class owner member]
  (let [class-name (.getName owner)
        {:keys [jar jdk module]} (java-sources/origin class-name)]
    (when-let [root (cond jdk (jdk-javadoc class-name module)
                          (and jar (not (str/starts-with? class-name "clojure."))) (library-javadoc jar))]
      [{:label "Javadoc"
        :url (str root (str/escape class-name {\. "/" \$ "."}) ".html" (some->> member anchor (str "#")))}])))
