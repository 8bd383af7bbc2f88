(ns sodalite.runtime.slots
  "Reads and writes the places where a program keeps its definitions. A slot is named, not held, so
  that it still means the same place after its namespace was removed and loaded again:
  [:var ns name], [:meta ns name], [:import ns name], [:class name],
  [:method ns name dispatch-value] or [:impl ns name class]."
  (:require [clojure.string :as str]
            [sodalite.runtime.fields :as fields]
            [sodalite.runtime.optional :as optional])
  (:import [clojure.lang APersistentMap APersistentVector Atom DynamicClassLoader MultiFn Namespace
            PersistentArrayMap PersistentHashMap Var]
           [java.lang.ref Reference SoftReference]
           [java.util ArrayDeque IdentityHashMap Map]
           [java.util.regex Pattern]))

(set! *warn-on-reflection* true)

(def ^:private ^Map class-cache
  "Where the compiler looks up the classes of records and types by name."
  (let [field (.getDeclaredField ^Class DynamicClassLoader "classCache")]
    (.setAccessible field true)
    (.get field nil)))

(defn- var-at ^Var [namespace name]
  (when-let [^Namespace found (find-ns namespace)]
    (.findInternedVar found name)))

(defn- root [^Var v]
  (when (and v (.hasRoot v)) (.getRawRoot v)))

(defn- plain-map? [value]
  (or (instance? PersistentArrayMap value) (instance? PersistentHashMap value)))

(defn- protocol? [value]
  (and (plain-map? value) (contains? value :on-interface)))

(defn- table
  "The methods of a multimethod, or the implementations of a protocol."
  [value]
  (cond (instance? MultiFn value) (methods value)
        (protocol? value) (:impls value)))

(defn- unprobed
  "While a function is being recorded, a probe stands in its slot."
  [value]
  (or (optional/call 'sodalite.runtime.debug-probes/unprobed value) value))

(defn value-of [[kind namespace name entry]]
  (case kind
    :var (unprobed (root (var-at namespace name)))
    :meta (meta (var-at namespace name))
    :import (some-> ^Namespace (find-ns namespace) (.getMapping name))
    :class (some-> ^Reference (.get class-cache namespace) .get)
    (:method :impl) (unprobed (get (table (root (var-at namespace name))) entry))))

(defn put! [[kind namespace name entry] value]
  (case kind
    :var (let [v (var-at namespace name)
               metadata (meta v)]
           ;; Binding a root clears the mark of a macro.
           (.bindRoot v value)
           (reset-meta! v metadata))
    :meta (reset-meta! (var-at namespace name) value)
    :import (.importClass ^Namespace (the-ns namespace) name value)
    :class (.put class-cache namespace (SoftReference. value))
    :method (.addMethod ^MultiFn (root (var-at namespace name)) entry value)
    :impl (extend entry (root (var-at namespace name)) value)))

(defn- tables []
  (for [namespace (all-ns)
        [name v] (ns-interns namespace)
        :let [value (root v)]
        [entry implementation] (table value)]
    [[(if (protocol? value) :impl :method) (ns-name namespace) name entry] (unprobed implementation)]))

(defn own
  "{slot value} for a namespace's vars and classes. A protocol's vars are left out, because they
  follow from its implementations."
  [namespace]
  (let [own-class? (partial re-matches (re-pattern (str (Pattern/quote (namespace-munge namespace)) "\\.[^.$]+")))]
    (into {}
          (comp cat (map (juxt identity value-of)))
          [(for [[name v] (ns-interns namespace)
                 :when (not (or (:protocol (meta v)) (protocol? (root v))))
                 kind [:var :meta]]
             [kind namespace name])
           (for [[name ^Class imported] (ns-imports namespace)
                 :when (own-class? (.getName imported))]
             [:import namespace name])
           (for [name (.keySet class-cache) :when (own-class? name)]
             [:class name])])))

(defn snapshot
  "{slot value} for all that a top block of the namespace is likely to define."
  [namespace]
  (into (own namespace) (tables)))

(defn without-trace
  "Calls `compile`, and then undoes what the compiler does before any code runs: it interns vars,
  gives them metadata and defines classes."
  [namespace compile]
  (let [mappings (ns-map namespace)
        before (own namespace)]
    (try
      (compile)
      (finally
        (doseq [[name now] (ns-interns namespace)
                :let [earlier (get mappings name)]
                :when (not (or (identical? earlier now) (.hasRoot ^Var now)))]
          (ns-unmap namespace name)
          (when (var? earlier) (.refer ^Namespace (the-ns namespace) name earlier)))
        (doseq [[[kind name :as slot] now] (own namespace)
                :let [earlier (get before slot)]
                :when (and (#{:meta :class} kind) (not (identical? earlier now)))]
          (cond earlier (put! slot earlier)
                (= kind :class) (.remove class-cache name)))))))

(defn share-extensions!
  "Gives a class that was defined again the protocols and methods that its forerunner had."
  [earlier now]
  (doseq [[slot implementation] (doall (tables))
          :let [same (assoc slot 3 now)]
          :when (and (identical? earlier (peek slot)) (nil? (value-of same)))]
    (put! same implementation)))

(def ^:private max-objects 2000)

(defn- parts
  "What an object holds, as far as that can be had without running the program's code."
  [object]
  (cond (or (fn? object) (record? object) (str/includes? (.getName (class object)) "$reify"))
        (fields/closed-over object)
        (plain-map? object) (take max-objects (vals ^APersistentMap object))
        (or (instance? APersistentVector object) (list? object)) (take max-objects object)
        (instance? Atom object) [@object]))

(defn reaches?
  "True when `object`, or something that it closes over or contains, passes the test."
  [test object]
  (let [seen (IdentityHashMap.)
        waiting (ArrayDeque.)]
    (some->> object (.add waiting))
    (loop []
      (when-some [one (when (< (.size seen) (long max-objects)) (.poll waiting))]
        (or (test one)
            (do (when-not (.put seen one true)
                  (doseq [part (parts one) :when (some? part)] (.add waiting part)))
                (recur)))))))

(defn holders
  "The names of the vars that hold a function of a namespace itself, and not through its var."
  [namespace function]
  (let [home (the-ns namespace)
        uses? #(or (= home %)
                   (some #{home} (vals (ns-aliases %)))
                   (some (fn [^Var v] (= home (.-ns v))) (vals (ns-refers %))))]
    (for [user (filter uses? (all-ns))
          [name v] (ns-interns user)
          :when (reaches? #(identical? function %) (root v))]
      (str user "/" name))))
