(ns sodalite.runtime.implementations
  "Says what implements a protocol or a multimethod, and which files may define that or a spec.
  Compiled code does not know its lines, so the editor reads those files."
  (:require [clojure.string :as str]
            [sodalite.runtime.classpath :as classpath]
            [sodalite.runtime.names :as names]
            [sodalite.runtime.printing :as printing]
            [sodalite.runtime.sources :as sources]
            [sodalite.runtime.usages :as usages])
  (:import [clojure.lang MultiFn Var]))

(set! *warn-on-reflection* true)

(defn- protocol? [^Var v]
  (let [root (.getRawRoot v)]
    (and (map? root) (not (sorted? root)) (contains? root :on-interface))))

(defn- home-of
  "The namespace in which a function or a type was compiled."
  [^Class compiled]
  (first (sources/owning-namespaces (.getName compiled))))

(defn- methods-of [^MultiFn multimethod]
  (for [[value function] (.getMethodTable multimethod)]
    {:label (printing/brief value 200) :home (home-of (class function))}))

(defn- extenders-of
  "`deftype` imports its class, which is how the types that implement a protocol inline are found."
  [{:keys [impls ^Class on-interface]} method]
  (concat (for [[^Class extended functions] impls
                :let [function (if method (get functions (keyword method)) (first (vals functions)))]
                :when (or function (not method))]
            {:label (if extended (.getName extended) "nil") :home (some-> function class home-of)})
          (for [namespace (names/visible-namespaces)
                ^Class imported (vals (ns-imports namespace))
                :when (and (.isAssignableFrom on-interface imported)
                           (not (.isInterface imported))
                           (= namespace (home-of imported)))]
            {:label (.getName imported) :home namespace})))

(defn- subject [^Var v]
  (let [protocol (if (protocol? v) v (:protocol (meta v)))
        method (when-not (identical? v protocol) (name (symbol v)))]
    (cond (instance? MultiFn (.getRawRoot v))
          {:target v :loaded (methods-of (.getRawRoot v))}
          (and (var? protocol) (protocol? protocol))
          {:target protocol :method method :interface (:on-interface @protocol)
           :loaded (extenders-of @protocol method)})))

(defn- with-files [namespaces]
  (for [namespace (distinct (remove nil? namespaces))
        file (distinct (concat (classpath/files-of namespace) (sources/evaluated-in namespace)))]
    [namespace file]))

(defn- project-namespaces []
  (map first (classpath/project-namespaces)))

(defn of
  "Nil unless the name is that of a multimethod, a protocol or a protocol's method."
  [_client {:keys [context text]}]
  (when-let [{:keys [^Var target method interface loaded]} (some-> (names/var-named (names/scope context) text) subject)]
    {:method method
     :loaded (for [{:keys [home] :as one} loaded] (assoc one :home (some-> home str)))
     :files (for [[namespace file] (with-files (concat (project-namespaces) (map :home loaded) [(.ns target)]))]
              {:file file
               :namespace (str namespace)
               :spellings (map str (concat (usages/var-spellings target namespace)
                                           (some-> interface (usages/class-spellings namespace))))})}))

(defn- uses-spec? [namespace]
  (some #(= "clojure.spec.alpha" (str %)) (vals (ns-aliases namespace))))

(defn spec-files
  "The files that may hold a keyword's `s/def`, the likeliest first."
  [_client {:keys [text]}]
  (let [[qualifier local] (names/split (subs text 1))]
    (->> (concat [(some-> qualifier symbol find-ns)] (project-namespaces) (filter uses-spec? (names/visible-namespaces)))
         with-files
         (map second)
         distinct
         (filterv #(some-> (sources/read-source nil {:file %}) (str/includes? local))))))
