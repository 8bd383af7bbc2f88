(ns sodalite.runtime.objects
  "Reads JavaScript's own objects and collections as entries and items.")

(def ^:private max-inline "An instance with more fields than this shows them only when asked." 30)

(defn class-name [value]
  (let [prototype (js/Object.getPrototypeOf value)
        constructor (when prototype (unchecked-get prototype "constructor"))
        named (when constructor
                (or (unchecked-get constructor "cljs$lang$ctorStr") (unchecked-get constructor "name")))]
    (if (and (string? named) (seq named)) (.replace named "/" ".") "Object")))

(defn plain?
  "True for an object literal, also one of another frame or context."
  [value]
  (let [prototype (js/Object.getPrototypeOf value)]
    (or (nil? prototype)
        (and (nil? (js/Object.getPrototypeOf prototype)) (= "Object" (class-name value))))))

(defn- typed-array? [value]
  (and (js/ArrayBuffer.isView value) (not (instance? js/DataView value))))

(defonce ^:private failed-reads (js/WeakSet.))

(defn failed-read
  "What a getter threw, as {:failure thrown}, if `value` stands for such a property."
  [value]
  (when (.has failed-reads value) value))

(defn- property [object k]
  [(if (re-matches #"[A-Za-z_*+?!$-][\w*+?!$-]*" k) (keyword k) k)
   (try (unchecked-get object k)
        (catch :default failure
          (doto (hash-map :failure failure) (->> (.add failed-reads)))))])

(defn- one-by-one
  "Like `map` over indexes, without chunks: no getter runs unless its value is shown."
  [f size index]
  (lazy-seq (when (< index size) (cons (f index) (one-by-one f size (inc index))))))

(defn- iterated [iterator]
  (lazy-seq (let [step (.next iterator)]
              (when-not (.-done step) (cons (.-value step) (iterated iterator))))))

(defn shape
  "The shape of a JavaScript object that shows its contents, as `host/shape` gives it, or nil."
  [value]
  (let [tagged (fn [kind open close]
                 {:kind kind :tag (class-name value)
                  :open (str "#object[" (class-name value) " " open) :close (str close "]")})]
    (cond
      (array? value) {:kind :vector :open "#js ["}
      (plain? value) {:kind :map :open "#js {"}
      (typed-array? value) (tagged :vector "[" "]")
      (instance? js/Map value) (tagged :map "{" "}")
      (instance? js/Set value) (tagged :set "#{" "}")
      (and (exists? js/EventTarget) (instance? js/EventTarget value)) nil
      (<= 1 (alength (js/Object.keys value)) max-inline) (tagged :record "{" "}"))))

(defn items [value]
  (cond
    (or (array? value) (typed-array? value)) (array-seq value)
    (instance? js/Map value) (map vec (iterated (.entries value)))
    (instance? js/Set value) (iterated (.values value))
    :else (let [names (js/Object.keys value)]
            (one-by-one #(property value (aget names %)) (alength names) 0))))

(defn size [value]
  (cond
    (or (array? value) (typed-array? value)) (alength value)
    (or (instance? js/Map value) (instance? js/Set value)) (.-size value)
    :else (alength (js/Object.keys value))))

(defn- getters [prototype]
  (filter #(some-> (js/Object.getOwnPropertyDescriptor prototype %) (unchecked-get "get"))
          (js/Object.getOwnPropertyNames prototype)))

(defn properties
  "An object's own properties, and those that its classes have getters for."
  [value]
  (let [object (js/Object value)
        prototypes (take-while some? (rest (iterate #(js/Object.getPrototypeOf %) object)))
        names (concat (js/Object.getOwnPropertyNames object) (mapcat getters prototypes))]
    (into (sorted-map-by #(compare (name %1) (name %2)))
          (map #(property object %))
          (take 10000 (distinct (remove #{"__proto__"} names))))))
