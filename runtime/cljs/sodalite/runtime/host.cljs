(ns sodalite.runtime.host
  "What the portable `page` and `holds` need from JavaScript, compiled or in nbb. The JVM's host
  documents each function."
  (:require [sodalite.runtime.errors :as errors]
            [sodalite.runtime.guard :as guard]
            [sodalite.runtime.objects :as objects]
            [sodalite.runtime.promises :as promises]))

(defn now []
  (js/Date.now))

(defn print-settings []
  {:length *print-length* :level *print-level* :meta? *print-meta* :namespace-maps? *print-namespace-maps*})

(defn attempt [work millis]
  (guard/attempt work millis))

(defn clip [text limit]
  (if (> (count text) limit) (str (subs text 0 limit) "...") text))

(defn- brief [value length level]
  (binding [*print-length* (min length (or *print-length* length))
            *print-level* (min level (or *print-level* level))]
    (pr-str value)))

(defn- record-tag
  "The tag that a record prints, or nil if it has a printer of its own."
  [value]
  (second (re-find #"^#([^\s{]+)\{"
                   (binding [*print-length* 0, *print-level* 1, *print-meta* false] (pr-str value)))))

(defn type-name
  "nbb's own classes have minified names, so those that can be part of a cycle are named here."
  [value]
  (cond (nil? value) "nil"
        (instance? Atom value) "cljs.core.Atom"
        (volatile? value) "cljs.core.Volatile"
        (delay? value) "cljs.core.Delay"
        (record? value) (or (record-tag value) "record")
        (map? value) "map"
        (vector? value) "vector"
        (set? value) "set"
        (sequential? value) "seq"
        :else (objects/class-name value)))

(defn lazy? [value]
  (and (sequential? value) (not (counted? value))))

(defn whole-characters [text]
  (.replace text #"[\ud800-\udbff]$" ""))

(def ^:private inert-types
  (js/Set. (into-array (map type [[] (subvec [0] 0) {} (hash-map) (sorted-map) #{} (sorted-set) () (list 0)
                                  (first {0 0}) (range 1) (atom nil) #js []]))))

(defn inert? [value _cache]
  (or (.has inert-types (type value)) (fn? value)))

#?(:org.babashka/nbb (deftype Sample []))

(defn- namespace? [value]
  #?(:org.babashka/nbb (identical? (type value) (type *ns*))
     :cljs (instance? Namespace value)))

(defn- own-class-name
  "The name of a type that `deftype` or `defrecord` made, if `value` is one."
  [value]
  #?(:org.babashka/nbb (when (identical? (type value) (type Sample)) (str value))
     :cljs (when (and (fn? value) (unchecked-get value "cljs$lang$type"))
             (.replace (pr-str value) "/" "."))))

(defn scalar [value]
  (cond
    (nil? value) {:kind :nil :text "nil"}
    (boolean? value) {:kind :boolean :text (str value)}
    (number? value) {:kind :number :text (pr-str value)}
    (keyword? value) {:kind :keyword :text (clip (str value) 10000)}
    (symbol? value) {:kind :symbol :text (clip (str value) 10000)}
    (var? value) {:kind :var :text (str value)}
    (instance? js/RegExp value) {:kind :regex :text (clip (pr-str value) 10000)}
    (objects/failed-read value) {:kind :error :text (errors/summary (:failure value))}
    (identical? value (js/Object value))
    (cond (namespace? value) {:kind :object :text (str "#namespace[" (ns-name value) "]")}
          (own-class-name value) {:kind :class :text (own-class-name value)})
    (identical? js/Symbol (type value)) {:kind :object :text (str "#object[" (.toString value) "]")}
    :else {:kind :number :text (str (clip (.toString value) 100000) "N")}))

(defn- protocol-method
  "A value's implementation of a method of clojure.core.protocols, which need not be loaded."
  [value protocol method arity]
  (or (get (meta value) (symbol "clojure.core.protocols" method))
      (when-let [own (unchecked-get value (str "clojure$core$protocols$" protocol "$" method "$arity$" arity))]
        (.bind own value))))

(defn- collection-shape [value]
  (cond
    (record? value) (if-let [tag (record-tag value)] {:kind :record :tag tag} {:kind :text})
    (map? value) {:kind :map :lifts-namespace? true}
    (instance? PersistentQueue value) {:kind :list :open "#queue [" :close "]"}
    (set? value) {:kind :set}
    (vector? value) {:kind :vector}
    (lazy? value) {:kind :list :lazy? true}
    (sequential? value) {:kind :list}))

(defn- ref-shape [value status content]
  {:kind :ref :tag (type-name value) :content content :close "}]"
   :open (str "#object[" (type-name value) " {" (when status (str ":status " status ", ")) ":val ")})

(defn- function-name
  "The compiler names a function shop$cart$total. In nbb, names are minified or missing."
  [function]
  #?(:org.babashka/nbb (str (:name (meta function) "fn"))
     :cljs (let [parts (vec (.split (str (unchecked-get function "name")) "$"))]
             (cond (next parts) (demunge (str (.join (into-array (pop parts)) ".") "/" (peek parts)))
                   (seq (first parts)) (demunge (first parts))
                   :else "fn"))))

(defmulti ^:private a-multimethod identity)

(defn- object-shape [value]
  {:kind :object :tag (type-name value) :text (str "#object[" (type-name value) "]")})

(defn shape [value _cache]
  (cond
    (tagged-literal? value) {:kind :tagged :tag (str (:tag value)) :content (:form value)}
    (errors/error? value) {:kind :tagged :tag "error" :content (errors/as-map value)}
    (promises/promise? value) (let [{:keys [status content]} (promises/state value)]
                                (ref-shape value status content))
    (or (instance? Atom value) (volatile? value)) (ref-shape value nil @value)
    (delay? value) (if (realized? value) (ref-shape value :ready @value) (ref-shape value :pending nil))
    (identical? (type value) (type a-multimethod)) {:kind :function :text "#function[multimethod]"}
    (fn? value) {:kind :function :text (str "#function[" (function-name value) "]")}
    :else
    (or (when-let [found (collection-shape value)]
          (cond-> (assoc found :navigable? (some? (protocol-method value "Navigable" "nav" 3)))
            ;; A type may claim to be a collection, and yet only print.
            (not (or (inert? value nil) (seq? value))) (assoc :fallback {:kind :text})))
        (when (or (inst? value) (satisfies? IPrintWithWriter value)) {:kind :text})
        (objects/shape value)
        (object-shape value))))

(defn image [_value])

(defn- clojure-collection? [value]
  (or (map? value) (record? value) (set? value) (vector? value) (sequential? value)))

(defn items [coll]
  (if (clojure-collection? coll) coll (objects/items coll)))

(defn entry [item]
  [(nth item 0) (nth item 1)])

(defn size [coll]
  (cond (not (clojure-collection? coll)) (objects/size coll)
        (counted? coll) (count coll)))

(defn printed [value offset limit]
  (let [end (+ offset limit)
        text (binding [*print-meta* false] (brief value end 12))]
    [(subs text (min offset (count text)) (min end (count text))) (> (count text) end)]))

(defn failure-text [failure]
  (errors/summary failure))

(defn- own-description [value]
  (if (and (exists? js/Element) (instance? js/Element value))
    (.-outerHTML (.cloneNode value false))
    (let [text (str value)]
      (when-not (.startsWith text "[object ") text))))

(defn object-text [value limit]
  (let [outcome (attempt #(own-description value) nil)
        description (if (contains? outcome :failure) (failure-text (:failure outcome)) (:value outcome))]
    (str "#object[" (type-name value) (when description (str " " (pr-str (clip description limit)))) "]")))

(defn meta-prefix [value]
  (when-let [metadata (not-empty (meta value))]
    (str "^" (clip (binding [*print-meta* false] (brief metadata 100 4)) 1000) " ")))

(defn links [value _cache]
  (cond-> []
    (var? value) (conj :value)
    (seq (meta value)) (conj :metadata)
    (and (not (errors/error? value)) (not (instance? Atom value))
         (protocol-method value "Datafiable" "datafy" 1)) (conj :datafy)
    (and (not (or (clojure-collection? value) (var? value) (symbol? value)))
         (not (satisfies? IPrintWithWriter value))
         (= :record (:kind (objects/shape value)))) (conj :bean)))

(defn follow [link value [coll k]]
  (case link
    "value" @value
    "metadata" (meta value)
    "datafy" ((protocol-method value "Datafiable" "datafy" 1) value)
    "nav" ((protocol-method coll "Navigable" "nav" 3) coll k value)
    "properties" (objects/properties value)))

(def ^:private kindly-flags [:kind/vega-lite :kind/vega :kind/table :kind/hiccup :kind/md :kind/code])

(defn notes [value]
  (when-let [entries (meta value)]
    (let [viewer (or (:kindly/kind entries)
                     (:portal.viewer/default entries)
                     (first (filter #(true? (get entries %)) kindly-flags)))]
      (when (ident? viewer) {:viewer (name viewer)}))))
