(ns sodalite.runtime.cljs-completion
  "Completes ClojureScript names from the compiler's state. The editor adds the locals, and asks
  the runtime for the members of JavaScript objects."
  (:require [clojure.string :as str]
            [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.cljs-names :as cljs-names]
            [sodalite.runtime.completion :as completion]
            [sodalite.runtime.names :as names]))

(set! *warn-on-reflection* true)

(def ^:private special-forms
  ["catch" "def" "do" "finally" "if" "new" "ns" "quote" "recur" "set!" "throw" "try" "var"])

(def ^:private on-classpath
  (delay (set (cljs-names/names-in (classpath/entries)))))

(defn- var-candidate [env text full-name]
  [text (fn []
          (let [info (cljs-names/var-called env full-name)]
            {:kind (cljs-names/kind info)
             :owner (namespace full-name)
             :signatures (names/signatures info)
             :summary (names/summary info)}))])

(defn- namespace-candidate [env text target]
  [text (fn [] {:kind :namespace
                :owner (when (not= text target) target)
                :summary (names/summary (cljs-names/namespace-doc env (symbol target)))})])

(defn- known-keywords
  "The keywords in compiled code. The JVM's own table would have the compiler's too."
  [env]
  (into #{}
        (comp (remove (comp cljs-names/own-namespace? key))
              (mapcat (comp :seen :cljs.analyzer/constants val))
              (filter keyword?)
              (map symbol))
        (:cljs.analyzer/namespaces env)))

(defn- qualified [{:keys [env] :as scope} qualifier start private?]
  (let [match? (completion/matcher start)]
    (when-let [target (cljs-names/namespace-named scope qualifier)]
      (for [local (cljs-names/interns env target private?) :when (match? (name local))]
        (var-candidate env (str qualifier "/" local) (symbol (str target) (str local)))))))

(defn- unqualified [{:keys [env mappings aliases]} prefix]
  (let [match? (completion/matcher prefix)
        namespaces (cond-> (map str (cljs-names/namespaces env))
                     (str/includes? prefix ".") (concat @on-classpath))]
    (concat (for [[local full-name] mappings :when (match? (name local))]
              (var-candidate env (name local) full-name))
            (for [text special-forms :when (match? text)]
              (completion/plain text :special-form))
            (for [[alias target] (assoc aliases "js" "js") :when (match? alias)]
              (namespace-candidate env alias target))
            (for [text (distinct namespaces) :when (match? text)]
              (namespace-candidate env text text)))))

(defn- javascript-object
  "The path to the object in the runtime that a qualifier names, if it names a JavaScript library."
  [{:keys [env] :as scope} qualifier]
  (let [target (names/unaliased scope qualifier)]
    (cond (cljs-names/analyzed env (symbol target)) nil
          (re-find #"^goog(\.|$)|^module\$|^shadow\.js\.shim\." target) target
          ;; ClojureScript's own compiler keeps a Node module in the namespace that requires it.
          (contains? (:node-module-index env) target)
          (str (munge (:name scope)) "." ((find-var 'cljs.analyzer/munge-node-lib) target)))))

(defn complete
  "Gives {:items}, or {:object path} when only the runtime knows the qualifier's members."
  [{:keys [env]} {:keys [context private] prefix :text}]
  (let [scope (cljs-names/scope env context)
        [qualifier start] (names/split prefix)
        keyword? (str/starts-with? prefix ":")]
    (if-let [object (and qualifier (not keyword?) (javascript-object scope qualifier))]
      {:object object}
      {:items (completion/best prefix (cond keyword? (completion/keywords scope prefix (known-keywords env))
                                            qualifier (qualified scope qualifier start private)
                                            :else (unqualified scope prefix)))})))
