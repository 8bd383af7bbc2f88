(ns sodalite.runtime.host
  "What the portable `page` and `holds` need from the JVM. The public functions here are the whole
  list that a host for another platform must have.

  `cache` is an atom with a map, which lasts for one page. The functions from `inert?` on may throw
  or block, as `page` calls them through `attempt`."
  (:require [clojure.main :as main]
            [clojure.string :as str]
            [sodalite.runtime.causes :as causes]
            [sodalite.runtime.explain :as explain]
            [sodalite.runtime.images :as images]
            [sodalite.runtime.links :as links]
            [sodalite.runtime.printing :as printing]
            [sodalite.runtime.workers :as workers])
  (:import [clojure.lang Agent Delay IDeref IPending LongRange MultiFn PersistentQueue]
           [java.util Collection Map Map$Entry]
           [java.util.concurrent ExecutionException Future]))

(set! *warn-on-reflection* true)

(defn now
  "The time in whole milliseconds."
  []
  (workers/now))

(defn print-settings
  "The user's printer settings."
  []
  {:length *print-length* :level *print-level* :meta? *print-meta* :namespace-maps? *print-namespace-maps*})

(defn attempt
  "Calls `work`, and gives {:value v}, or {:failure thrown}, or neither if `millis` have passed.
  With nil there is no limit. A platform that cannot leave running code ignores `millis`."
  [work millis]
  (workers/attempt work millis))

(defn type-name [value]
  (.getName (class value)))

(defn lazy?
  "True for a sequence whose items are computed as they are read."
  [value]
  (or (and (seq? value) (not (counted? value))) (instance? clojure.core.Eduction value)))

(defn whole-characters
  "A text that was cut, without half a surrogate pair at its end."
  [^String text]
  (let [end (dec (.length text))]
    (if (and (>= end 0) (Character/isHighSurrogate (.charAt text end))) (subs text 0 end) text)))

(defn- printer
  "The print-method of a value. There is none for a record that is also a ref."
  [value]
  (let [declared (links/meta-entry value :type)]
    (try (get-method print-method (if (keyword? declared) declared (class value)))
         (catch IllegalArgumentException _))))

(defn- own-printer?
  "True when something other than clojure.core prints this value."
  [value]
  (some-> (printer value) type-name (str/starts-with? "clojure.core$") not))

(def ^:private inert-types
  #{clojure.lang.PersistentVector clojure.lang.PersistentArrayMap clojure.lang.PersistentHashMap
    clojure.lang.PersistentHashSet clojure.lang.PersistentList clojure.lang.PersistentList$EmptyList
    clojure.lang.PersistentTreeMap clojure.lang.PersistentTreeSet clojure.lang.MapEntry
    clojure.lang.Atom LongRange})

(def ^:private inert-objects
  "Common in rows of data, where a change of thread for each would be felt."
  #{Object StackTraceElement java.io.File java.net.URI java.util.Date java.util.UUID java.time.Instant
    java.time.LocalDate java.time.LocalDateTime java.time.OffsetDateTime java.time.ZonedDateTime})

(defn inert?
  "True when describing this value, though not its items, runs none of the program's code. It then
  needs no time limit. Always false is a correct answer."
  [value _cache]
  (if (or (contains? inert-types (class value)) (record? value) (instance? clojure.lang.AFunction value))
    (and (or (nil? (meta value)) (contains? inert-types (class (meta value))))
         (not (own-printer? value))
         (not *print-meta*)
         (not (explain/explain-data? value)))
    (and (or (contains? inert-objects (class value)) (.isArray (class value)) (images/buffered-image? value))
         (str/starts-with? (type-name (printer value)) "clojure."))))

(defn scalar
  "The node of a value that has no parts and is no string, such as {:kind :keyword :text \":a\"}.
  Otherwise nil."
  [value]
  (cond
    (nil? value) {:kind :nil :text "nil"}
    (boolean? value) {:kind :boolean :text (str value)}
    (instance? Long value) {:kind :number :text (str value)}
    (keyword? value) {:kind :keyword :text (printing/clip (str value) 10000)}
    (symbol? value) {:kind :symbol :text (printing/clip (str value) 10000)}
    (char? value) {:kind :character :text (printing/brief value 20) :content (str value)}
    (var? value) {:kind :var :text (str value)}
    (class? value) {:kind :class :text (.getName ^Class value)}
    (instance? java.util.regex.Pattern value) {:kind :regex :text (printing/brief value 10000)}
    (or (float? value) (rational? value)) {:kind :number :text (printing/brief value 100000)}))

(defn- object-prefix [value]
  (str "#object[" (type-name value) " 0x" (Integer/toHexString (System/identityHashCode value)) " "))

(defn- object-shape [value]
  {:kind :object :tag (type-name value) :text (str (object-prefix value) "...]")})

(defn- collection-shape [value]
  (cond
    (record? value) {:kind :record :tag (type-name value)}
    (map? value) {:kind :map :lifts-namespace? true}
    (instance? Map value) {:kind :map}
    (instance? PersistentQueue value) {:kind :list :open "#queue [" :close "]"}
    (or (set? value) (instance? java.util.Set value)) {:kind :set}
    (or (vector? value) (instance? java.util.RandomAccess value)) {:kind :vector}
    (or (seq? value) (instance? java.util.List value) (lazy? value)) {:kind :list :lazy? (lazy? value)}
    (.isArray (class value)) {:kind :vector :open "#array [" :tag (.getSimpleName (class value))}
    (or (sequential? value) (instance? Collection value)) {:kind :list :fallback (object-shape value)}))

(defn- ref-state
  "[status content], or only [status]. Does not wait for a reference that says that it is pending."
  [reference]
  (cond
    (and (future? reference) (future-cancelled? reference)) [:cancelled]
    (and (future? reference) (not (future-done? reference))) [:pending]
    (and (instance? IPending reference) (not (realized? reference))) [:pending]
    (and (instance? Agent reference) (agent-error reference)) [:failed @reference]
    :else (try [:ready @reference]
               (catch ExecutionException wrapper
                 [:failed (or (when (future? reference) (ex-cause wrapper)) wrapper)])
               (catch Throwable failure [:failed failure]))))

(defn- ref-shape [reference]
  (let [[status content :as state] (ref-state reference)
        tag (type-name reference)
        label (cond (future? reference) "#future["
                    (instance? Delay reference) "#delay["
                    (str/starts-with? tag "clojure.core$promise$") "#promise[")]
    (merge {:kind :ref :tag tag :content content}
           (cond (nil? label) {:open (str (object-prefix reference) "{:status " status ", :val ") :close "}]"}
                 (next state) {:open (str label status " ") :close "]"}
                 :else {:text (str label status "]")}))))

(defn- function-name [function]
  (if (instance? MultiFn function)
    "multimethod"
    (-> (type-name function) (str/replace #"\$eval\d+(?=\$)|__\d+" "") main/demunge)))

(defn shape
  "How to show a value that is no scalar. By :kind:

  :list :vector :set :map :record  A collection, read with `items`. It may have :tag, :open and
      :close as in a node; :lazy?; :navigable?; :lifts-namespace? for a map that may print as
      #:a{...}; and a :fallback shape for when its items cannot be read.
  :tagged :ref  A wrapper round its :content, with :tag, and perhaps :open and :close. With
      :text it has no content, and is a finished node.
  :text         Shown by `printed`.
  :object       A node whose :text stands until `object-text` has given a better one.
  any other     A finished node."
  [value cache]
  (cond
    (or (own-printer? value) (number? value) (reader-conditional? value) (instance? StackTraceElement value))
    {:kind :text}
    (tagged-literal? value) {:kind :tagged :tag (str (:tag value)) :content (:form value)}
    (instance? Throwable value) {:kind :tagged :tag "error" :content (causes/as-map value)}
    :else
    (or (some-> (collection-shape value) (assoc :navigable? (links/navigable? value cache)))
        (when (or (instance? IDeref value) (instance? Future value)) (ref-shape value))
        (when (or (fn? value) (instance? MultiFn value))
          {:kind :function :text (str "#function[" (function-name value) "]")})
        (object-shape value))))

(defn image
  "The node of an image, or nil."
  [value]
  (when-let [{:keys [tag] :as found} (images/image value)]
    (assoc found :kind :image :text (str (object-prefix value) tag "]"))))

(defn items
  "A collection as something that `seq` takes."
  [coll]
  coll)

(defn entry
  "An item of a map as [key value]."
  [^Map$Entry item]
  [(.getKey item) (.getValue item)])

(defn- range-size
  "Before Clojure 1.12, `count` walks a range that is longer than an int can count."
  [numbers]
  (let [[start end step] (for [field-name ["start" "end" "step"]]
                           (bigint (.get (doto (.getDeclaredField LongRange field-name) (.setAccessible true))
                                         numbers)))]
    (quot (+ (- end start) (if (pos? step) (dec step) (inc step))) step)))

(defn size
  "The number of a collection's items, or nil if they would have to be walked."
  [coll]
  (cond (instance? LongRange coll) (range-size coll)
        (counted? coll) (count coll)
        (seq? coll) nil
        (instance? Map coll) (.size ^Map coll)
        (or (instance? Collection coll) (.isArray (class coll))) (count coll)))

(defn printed
  "`limit` characters of what `pr` prints, from `offset` on, as [text cut?]."
  [value offset limit]
  (printing/printed value offset limit *print-meta*))

(defn failure-text
  "One line about what was thrown."
  [failure]
  (causes/summary failure))

(defn object-text
  "How an object with no parts is printed, with about `limit` characters of its own description."
  [value limit]
  (let [outcome (binding [*print-length* (or *print-length* 100), *print-level* (or *print-level* 4)]
                  (attempt #(str value) nil))
        description (or (some-> (:failure outcome) failure-text) (:value outcome))]
    (str (object-prefix value) (printing/brief (some-> description (printing/clip limit)) (* 8 limit)) "]")))

(defn meta-prefix
  "What *print-meta* puts before a value, such as \"^{:a 1} \", or nil."
  [value]
  (when-let [metadata (not-empty (meta value))]
    (let [tag (when (= 1 (count metadata)) (links/meta-entry value :tag))
          [text cut?] (printed (or tag metadata) 0 10000)]
      (str "^" text (when cut? "...") " "))))

(defn links
  "Which of :value, :metadata and :datafy `follow` can give for a value."
  [value cache]
  (links/offered value cache))

(defn follow
  "The value behind a link: \"value\", \"metadata\", \"datafy\", \"bean\" for an object's properties,
  or \"nav\", for which `origin` is the [collection key] that the value came from."
  [link value origin]
  (links/follow link value origin))

(defn notes
  "More keys for a value's node: the :viewer that it asks for, :isError and :specProblems."
  [value]
  (let [viewer (or (links/meta-entry value :kindly/kind)
                   (links/meta-entry value :portal.viewer/default)
                   (when (meta value)
                     (some #(when (true? (links/meta-entry value %)) %)
                           [:kind/vega-lite :kind/vega :kind/table :kind/hiccup :kind/md :kind/code])))]
    (cond-> nil
      (instance? Throwable value) (assoc :isError true)
      (ident? viewer) (assoc :viewer (name viewer))
      (explain/explain-data? value) (assoc :specProblems (explain/problems value nil)))))
