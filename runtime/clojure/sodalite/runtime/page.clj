(ns sodalite.runtime.page
  "Describes a bounded part of any value as a tree of nodes (ValueData in lib/model/value.ts).
  Each node's object goes on the page's list, so that the rest can be fetched later."
  (:require [clojure.core.protocols :as protocols]
            [clojure.main :as main]
            [clojure.string :as str]
            [sodalite.runtime.explain :as explain]
            [sodalite.runtime.images :as images]
            [sodalite.runtime.limits :as limits]
            [sodalite.runtime.printing :as printing])
  (:import [clojure.lang Agent IDeref IPending IRef MultiFn PersistentQueue Volatile]
           [java.util ArrayList Collection HashMap IdentityHashMap Map Map$Entry]))

(set! *warn-on-reflection* true)

(def ^:private short-string "What is shown of a string once the page is full." 100)

(defn open
  "The user's own *print-length* and *print-level* hold too, where they are tighter."
  [size objects]
  (let [{:keys [items depth nodes characters millis] :as limit} (limits/pages (keyword (or size "first")))]
    (assoc limit
           :items (min items (or *print-length* items))
           :depth (min depth (or *print-level* depth))
           :nodes (volatile! nodes)
           :characters (volatile! characters)
           :deadline (+ (System/currentTimeMillis) (long millis))
           :objects objects
           :ancestors (IdentityHashMap.)
           :facts (HashMap.))))

(defn- fact
  "Caches a lookup for the duration of one page."
  [{:keys [^Map facts]} key compute]
  (when-not (.containsKey facts key) (.put facts key (compute)))
  (.get facts key))

(defn- implements? [page protocol method value]
  (or (contains? (meta value) method)
      (fact page [method (class value)]
            #(not (identical? (find-protocol-impl protocol value) (get-in protocol [:impls Object]))))))

(defn- own-printer?
  "True when something other than clojure.core prints this value."
  [page value]
  (let [declared (:type (meta value))
        dispatch (if (keyword? declared) declared (class value))]
    (fact page [:printer dispatch]
          ;; A record that is also a ref has no single method, and is shown as a record.
          #(let [method (try (get-method print-method dispatch) (catch IllegalArgumentException _))]
             (and method (not (str/starts-with? (.getName (class method)) "clojure.core$")))))))

(defn- text-limit [{:keys [string characters]}]
  (max short-string (min string @characters)))

(defn- text-node [page kind [^String text cut?]]
  (let [split-pair? (and cut? (Character/isHighSurrogate (.charAt text (dec (.length text)))))]
    (vswap! (:characters page) - (.length text))
    {:kind kind :content (cond-> text split-pair? (subs 0 (dec (.length text)))) :cut (or cut? nil)}))

(defn- string-node [page ^String text offset]
  (let [end (min (.length text) (+ (long offset) (long (text-limit page))))
        cut? (< end (.length text))]
    (assoc (text-node page :string [(subs text offset end) cut?]) :total (when cut? (.length text)))))

(declare node)

(defn- error-node [^Throwable failure]
  (let [cause (main/root-cause failure)]
    {:kind :error
     :text (printing/clip (str (.getSimpleName (class cause)) ": " (ex-message cause)) 1000)}))

(defn- size [coll]
  (cond (counted? coll) (count coll)
        (instance? clojure.lang.ISeq coll) nil
        (instance? Map coll) (.size ^Map coll)
        (or (instance? Collection coll) (.isArray (class coll))) (count coll)))

(defn- children
  "Describes a collection's items. An exception on the first page fails the evaluation; on a later
  page it is shown in place of the item."
  [{:keys [items nodes deadline] :as page} coll keyed? depth offset]
  (let [navigable? (implements? page protocols/Navigable `protocols/nav coll)
        child (fn [k v] (node page v (inc depth) (when navigable? [coll k])))
        found (ArrayList.)
        room (if (and (< depth (:depth page)) (pos? @nodes)) items 0)
        lazy? (seq? coll)]
    (try
      (loop [remaining (if (and (zero? room) lazy? (not (counted? coll)))
                         [::unrealised]
                         (nthnext coll offset))
             taken 0]
        (if (and remaining
                 (< taken room)
                 (or (not lazy?) (zero? taken) (< (System/currentTimeMillis) (long deadline))))
          (let [item (first remaining)]
            (if keyed?
              (let [k (.getKey ^Map$Entry item)]
                (.addAll found [(node page k (inc depth) nil) (child k (.getValue ^Map$Entry item))]))
              (.add found (child (when (vector? coll) (+ offset taken)) item)))
            (recur (next remaining) (inc taken)))
          {:children (vec found) :cut (when remaining true) :total (when remaining (size coll))}))
      (catch Exception failure
        (if (and (pos? offset) (not keyed?) (not (instance? InterruptedException failure)))
          {:children (conj (vec found) (error-node failure))}
          (throw failure))))))

(defn- shared-namespace [{:keys [items]} m]
  (when (and *print-namespace-maps* (map? m) (<= 1 (count m) items) (every? qualified-ident? (keys m)))
    (let [namespaces (into #{} (map namespace) (keys m))]
      (when-not (next namespaces) (first namespaces)))))

(defn- collection-shape [page value]
  (cond
    (record? value) {:kind :record :tag (.getName (class value))}
    (or (map? value) (instance? Map value))
    (let [shared (shared-namespace page value)]
      {:kind :map :keyNamespace shared :open (some->> shared (format "#:%s{"))})
    (instance? PersistentQueue value) {:kind :list :open "#queue [" :close "]"}
    (or (set? value) (instance? java.util.Set value)) {:kind :set}
    (or (vector? value) (instance? java.util.RandomAccess value)) {:kind :vector}
    (or (sequential? value) (instance? Collection value)) {:kind :list}
    (.isArray (class value)) {:kind :vector :open "#array [" :tag (.getSimpleName (class value))}))

(defn- object-prefix [value]
  (format "#object[%s 0x%x " (.getName (class value)) (System/identityHashCode value)))

(defn- ref-state
  "Gives [status value], and never waits."
  [reference]
  (cond
    (and (instance? IPending reference) (not (realized? reference))) [:pending nil]
    (and (instance? Agent reference) (agent-error reference)) [:failed @reference]
    :else (try [:ready @reference] (catch Exception failure [:failed failure]))))

(defn- wrapper [page shape content depth]
  (if (< depth (:depth page))
    (assoc shape :children [(node page content (inc depth) nil)])
    (assoc shape :children [] :cut true)))

(defn- object-node [page value]
  (let [description (binding [*print-length* (or *print-length* 100), *print-level* (or *print-level* 4)]
                      (try (str value) (catch Exception failure (:text (error-node failure)))))]
    {:kind :object
     :tag (.getName (class value))
     :text (str (object-prefix value)
                (pr-str (printing/clip (str description) (min 1000 (text-limit page))))
                "]")}))

(defn- function-name [function]
  (if (instance? MultiFn function)
    "multimethod"
    (-> (.getName (class function)) (str/replace #"\$eval\d+(?=\$)|__\d+" "") main/demunge)))

(defn- composite [page value depth offset]
  (let [shape (collection-shape page value)]
    (cond
      (own-printer? page value) (text-node page :text (printing/printed value offset (text-limit page)))
      (tagged-literal? value) (wrapper page {:kind :tagged :tag (str (:tag value))} (:form value) depth)
      (instance? Throwable value) (wrapper page {:kind :tagged :tag "error"} (Throwable->map value) depth)
      (reader-conditional? value) {:kind :text :text (printing/brief value 1000)}
      :else
      (or (when (pos? @(:characters page))
            (when-let [{:keys [content] :as image} (images/image value)]
              ;; Weighed lightly, so that a handful of images fit on a page.
              (vswap! (:characters page) - (quot (count content) 32))
              (assoc image :kind :image :text (str (object-prefix value) (:tag image) "]"))))
          (when shape
            (merge shape (children page value (#{:map :record} (:kind shape)) depth offset)))
          (when (or (instance? IRef value) (instance? Volatile value)
                    (and (instance? IDeref value) (instance? IPending value)))
            (let [[status content] (ref-state value)]
              (wrapper page
                       {:kind :ref :tag (.getName (class value))
                        :open (str (object-prefix value) "{:status " status ", :val ") :close "}]"}
                       content depth)))
          (when (or (fn? value) (instance? MultiFn value))
            {:kind :function :text (str "#function[" (function-name value) "]")})
          (object-node page value)))))

(defn- scalar [value]
  (cond
    (nil? value) {:kind :nil :text "nil"}
    (boolean? value) {:kind :boolean :text (str value)}
    (instance? Long value) {:kind :number :text (str value)}
    (keyword? value) {:kind :keyword :text (printing/clip (str value) 10000)}
    (symbol? value) {:kind :symbol :text (printing/clip (str value) 10000)}
    (char? value) {:kind :character :text (pr-str value) :content (str value)}
    (var? value) {:kind :var :text (str value)}
    (class? value) {:kind :class :text (.getName ^Class value)}
    (instance? java.util.regex.Pattern value) {:kind :regex :text (printing/brief value 10000)}
    (or (float? value) (rational? value)) {:kind :number :text (printing/brief value 100000)}))

(defn- links [page value kind origin]
  (not-empty
   (cond-> []
     (and (= kind :var) (bound? value)) (conj :value)
     (seq (meta value)) (conj :metadata)
     (and (some? value)
          (not= kind :ref)
          (implements? page protocols/Datafiable `protocols/datafy value)) (conj :datafy)
     (#{:object :text} kind) (conj :bean)
     origin (conj :nav))))

(defn- remember! [{:keys [^ArrayList objects]} value origin]
  (locking objects
    (.add objects [value origin])
    (dec (.size objects))))

(defn node
  "`origin` is the [collection key] that `nav` needs. `offset` skips what an earlier page had."
  ([page value depth origin] (node page value depth origin 0))
  ([{:keys [^Map ancestors] :as page} value depth origin offset]
   (vswap! (:nodes page) dec)
   (let [{:keys [kind] :as described}
         (or (scalar value)
             (when (string? value) (string-node page value offset))
             (when (.containsKey ancestors value)
               {:kind :cycle :text (str "#cycle[" (.getName (class value)) "]")})
             (do (.put ancestors value true)
                 (try (composite page value depth offset)
                      (finally (.remove ancestors value)))))]
     (if (and (#{:nil :boolean :number} kind) (not origin))
       described
       (assoc described
              :id (remember! page value origin)
              :links (links page value kind origin)
              :viewer (let [viewer (:portal.viewer/default (meta value))]
                        (when (ident? viewer) (name viewer)))
              :specProblems (when (explain/explain-data? value)
                              (doall (explain/problems value nil))))))))
