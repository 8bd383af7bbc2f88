(ns sodalite.runtime.completion-test
  "Tests completion, and that it runs none of the user's code."
  (:require [clojure.test :refer [deftest is]]
            [sodalite.runtime.completion :as completion]
            [sodalite.runtime.docs :as docs]))

(defn- offered
  ([prefix] (offered prefix {}))
  ([prefix more]
   (map :text (completion/complete nil (merge {:prefix prefix :context {:namespace "not.loaded"}} more)))))

(deftest closest-matches-come-first
  (is (= ["map" "map?" "mapv"] (take 3 (offered "map"))))
  (is (= "with-out-str" (first (offered "w-o-s"))))
  (is (= 100 (count (offered "")))))

(deftest a-prefix-is-text-and-no-pattern
  (is (= ["*ns*"] (offered "*ns")))
  (is (empty? (offered "a-(\\E[")))
  (is (= ["/"] (offered "/"))))

(deftest a-declared-namespace-need-not-exist
  (let [context {:namespace "not.loaded"
                 :aliases [["s" "clojure.string"]]
                 :refers [["glue" "clojure.string" "join"] ["glum" "no.such" "var"]]
                 :imports ["java.util.UUID" "no.such.UUIDs"]}]
    (is (= ["s/join"] (offered "s/jo" {:context context})))
    (is (= ["glue"] (offered "glu" {:context context})))
    (is (= ["UUID/randomUUID"] (offered "UUID/ran" {:context context})))
    (is (nil? (find-ns 'not.loaded)))))

(def receiver (StringBuilder.))

(deftest a-var-gives-the-class-of-its-value
  (is (= [".reverse"] (offered ".rev" {:receiver {:var "sodalite.runtime.completion-test/receiver"}}))))

(def forced (atom []))
(def lazy (map #(swap! forced conj %) [:lazy]))
(def delayed (delay (swap! forced conj :delayed)))

(deftest no-value-is-forced
  (let [context {:namespace "sodalite.runtime.completion-test"}]
    (doseq [text ["lazy" "delayed"]]
      (is (some #{text} (offered text {:context context})))
      (is (docs/describe nil {:text text :context context}))))
  (is (empty? @forced)))

(defn- define-class-with-initialiser
  "Its static initialiser sets a system property of the class's name."
  [^clojure.lang.DynamicClassLoader loader class-name]
  (let [writer (doto (clojure.asm.ClassWriter. clojure.asm.ClassWriter/COMPUTE_MAXS)
                 (.visit 52 1 (.replace ^String class-name "." "/") nil "java/lang/Object" nil))]
    (.visitEnd (.visitField writer 9 "FIELD" "I" nil nil))
    (doto (.visitMethod writer 8 "<clinit>" "()V" nil nil)
      (.visitCode)
      (.visitLdcInsn class-name)
      (.visitLdcInsn "initialised")
      (.visitMethodInsn 184 "java/lang/System" "setProperty"
                        "(Ljava/lang/String;Ljava/lang/String;)Ljava/lang/String;" false)
      (.visitInsn 177)
      (.visitMaxs 0 0)
      (.visitEnd))
    (.defineClass loader class-name (.toByteArray writer) nil)))

(deftest no-class-is-initialised
  (let [loader (clojure.lang.DynamicClassLoader.)
        defined (define-class-with-initialiser loader "spec.Touchy")]
    (is (= ["spec.Touchy/FIELD"] (offered "spec.Touchy/F")))
    (is (= :class (:kind (docs/describe nil {:text "spec.Touchy" :context {:imports ["spec.Touchy"]}}))))
    (is (= :field (:kind (docs/describe nil {:text "spec.Touchy/FIELD" :context {}}))))
    (is (nil? (System/getProperty "spec.Touchy")))
    (Class/forName (.getName ^Class defined) true loader)
    (is (= "initialised" (System/getProperty "spec.Touchy")))))

(deftest completes-qualified-methods-where-clojure-has-them
  (let [offered (fn [prefix] (map :text (completion/complete nil {:context {} :prefix prefix})))]
    (is (= (if (resolve 'clojure.core/stream-seq!) [["String/.toUpperCase"] ["String/new"]] [[] []])
           (map offered ["String/.toUp" "String/ne"])))))
