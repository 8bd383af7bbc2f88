(ns sodalite.runtime.host
  "What the portable `page` and `holds` need from babashka. The JVM's host documents each function.
  A native image allows little reflection, so this keeps to clojure.core.")

(defn now []
  (System/currentTimeMillis))

(defn print-settings []
  {:length *print-length* :level *print-level* :namespace-maps? true})

(defn attempt
  "babashka cannot stop a thread, so there is no time limit. The hint keeps its call stack."
  [work _millis]
  (try {:value (work)}
       (catch ^:sci/error Throwable failure {:failure failure})))

(defn type-name [value]
  (let [kind (type value)]
    (if (class? kind) (.getName ^Class kind) (str kind))))

(defn lazy? [value]
  (and (seq? value) (not (counted? value))))

(defn whole-characters [text]
  (if (<= 0xd800 (int (nth text (dec (count text)) \space)) 0xdbff)
    (subs text 0 (dec (count text)))
    text))

(defn inert? [_value _cache]
  false)

(defn scalar [value]
  (cond
    (nil? value) {:kind :nil :text "nil"}
    (boolean? value) {:kind :boolean :text (str value)}
    (number? value) {:kind :number :text (pr-str value)}
    (keyword? value) {:kind :keyword :text (str value)}
    (symbol? value) {:kind :symbol :text (str value)}
    (char? value) {:kind :character :text (pr-str value) :content (str value)}
    (var? value) {:kind :var :text (pr-str value)}))

(defn shape [value _cache]
  (cond
    (keyword? (:type (meta value))) {:kind :text}
    (record? value) {:kind :record :tag (type-name value)}
    (map? value) {:kind :map :lifts-namespace? true}
    (set? value) {:kind :set}
    (vector? value) {:kind :vector}
    (seq? value) {:kind :list :lazy? (lazy? value)}
    (instance? clojure.lang.Atom value)
    {:kind :ref :tag "clojure.lang.Atom" :content @value
     :open (str "#object[clojure.lang.Atom 0x" (format "%x" (System/identityHashCode value)) " {:status :ready, :val ")
     :close "}]"}
    :else {:kind :text}))

(defn image [_value])

(defn items [coll]
  coll)

(defn entry [item]
  [(key item) (val item)])

(defn size [coll]
  (when (and (counted? coll) (not (seq? coll))) (count coll)))

(defn printed [value offset limit]
  (let [text (binding [*print-length* (or *print-length* 100), *print-level* (or *print-level* 8)]
               (pr-str value))
        end (min (count text) (+ offset limit))]
    [(subs text (min offset end) end) (< end (count text))]))

(defn failure-text [failure]
  (let [cause (or (when (= :sci/error (:type (ex-data failure))) (ex-cause failure)) failure)]
    (str (re-find #"[^.]*$" (type-name cause)) ": " (ex-message cause))))

(defn object-text [value limit]
  (first (printed value 0 limit)))

(defn meta-prefix [_value])

(defn links [value _cache]
  (cond-> []
    (var? value) (conj :value)
    (seq (meta value)) (conj :metadata)))

(defn follow [link value _origin]
  (case link
    "value" @value
    "metadata" (meta value)
    "bean" (bean value)))

(defn notes [value]
  (let [viewer (:portal.viewer/default (meta value))]
    (when (ident? viewer) {:viewer (name viewer)})))
