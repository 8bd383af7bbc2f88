(ns sodalite.runtime.explain
  "Turns clojure.spec's explain-data into problems that a person can read: the bad part marked
  within its value, and what it should be."
  (:require [clojure.spec.alpha :as s]
            [clojure.string :as str]
            [sodalite.runtime.printing :as printing]))

(def ^:private max-problems 500)
(def ^:private max-groups 20)
(def ^:private neighbours "Items shown on each side of the one that matters." 2)

(defn explain-data? [value]
  (and (map? value)
       (not (sorted? value))
       (sequential? (::s/problems value))
       (contains? value ::s/value)))

(defn- at-index [coll index]
  (when (and (nat-int? index) (coll? coll))
    (seq (drop index coll))))

(defn- next-steps
  "The possible first steps of a problem's :in path, which spec leaves ambiguous for maps. Each is
  [step child rest-of-in]."
  [value [k side & more :as in]]
  (let [entry-steps (fn [[key val]]
                      (condp = side
                        0 [[[:key key] key more]]
                        1 [[[:value key] val more]]
                        []))]
    (if (map? value)
      (let [entry (try (find value k) (catch ClassCastException _))
            nth-entry (first (at-index value k))]
        (concat (when entry (cons [[:value k] (val entry) (rest in)] (entry-steps entry)))
                (when nth-entry (entry-steps nth-entry))))
      (when-let [[item] (at-index value k)]
        [[[:index k] item (rest in)]]))))

(defn- routes
  "Every interpretation of the :in path as [steps value-reached], each followed as far as possible."
  [value in]
  (or (seq (for [[step child more] (when (seq in) (next-steps value in))
                 [steps reached] (routes child more)]
             [(cons step steps) reached]))
      [[() value]]))

(defn- locate [root {:keys [in val]}]
  (let [all (routes root in)]
    (first (or (first (filter #(or (identical? val (second %)) (= val (second %))) all))
               (first all)))))

(defn- glimpse [value]
  (binding [*print-length* 3, *print-level* 2]
    (let [[text cut?] (printing/printed value 0 24)]
      (if cut? "..." text))))

(defn- brackets [coll]
  (cond (map? coll) ["{" "}"] (set? coll) ["#{" "}"] (vector? coll) ["[" "]"] :else ["(" ")"]))

(defn- surround
  "Puts [before marked after] among the glimpses of its neighbours in `coll`."
  [coll index [before marked after]]
  (let [[open close] (brackets coll)
        gap (if (map? coll) ", " " ")
        show (if (map? coll) #(str (glimpse (key %)) " " (glimpse (val %))) glimpse)
        start (max 0 (- index neighbours))
        later (drop (inc index) coll)
        left (concat (when (pos? start) ["..."]) (map show (take (- index start) (drop start coll))))
        right (concat (map show (take neighbours later)) (when (at-index later neighbours) ["..."]))]
    [(str open (str/join (map #(str % gap) left)) before)
     marked
     (str after (str/join (map #(str gap %) right)) close)]))

(defn- in-context [value [[kind k] & steps]]
  (case kind
    nil ["" (printing/brief value 300) ""]
    :index (surround value k (in-context (first (drop k value)) steps))
    (let [index (count (take-while #(not= k %) (keys value)))
          [before marked after] (in-context (if (= kind :key) k (get value k)) steps)]
      (surround value index (if (= kind :key)
                              [before marked (str after " " (glimpse (get value k)))]
                              [(str (glimpse k) " " before) marked after])))))

(defn- required-key [pred]
  (let [[operator subject k] (when (and (seq? pred) (= 'clojure.core/fn (first pred)) (seq? (last pred)))
                               (last pred))]
    (when (and (= `contains? operator) (= '% subject) (keyword? k)) k)))

(defn- expectation
  "Gives [kind items]."
  [{:keys [pred reason path]}]
  (let [show #(printing/brief (s/abbrev %) 200)]
    (cond
      (= reason "Extra input") [:extra []]
      (= reason "Insufficient input") [:more [(str (some-> (last path) (str " ")) (show pred))]]
      (= reason "no method") [:method [(str (show pred) " for " (show (last path)))]]
      (required-key pred) [:keys [(str (required-key pred))]]
      (set? pred) [:member (sort (map show (take 30 pred)))]
      :else [:satisfy [(cond-> (show pred) reason (str " (" reason ")"))]])))

(def ^:private leads
  "For one item, and for several."
  {:satisfy ["should satisfy" "should satisfy one of"]
   :member ["should be" "should be one of"]
   :keys ["should contain the key" "should contain the keys"]
   :more ["should go on with" "should go on with one of"]
   :method ["needs a method in" "needs a method in"]
   :extra ["is extra input" "is extra input"]})

(defn- expectations
  "Groups the missing keys by spec branch. Each branch is shown as an alternative."
  [problems]
  (let [group (fn [problem]
                (let [kind (first (expectation problem))]
                  [kind (when (= kind :keys) (:path problem))]))
        grouped (group-by group problems)]
    (distinct
     (for [[kind :as id] (distinct (map group problems))
           :let [items (distinct (mapcat (comp second expectation) (grouped id)))]]
       {:lead ((if (next items) second first) (leads kind)) :items (vec items)}))))

(defn problems
  "The deepest problems come first, as they are the likeliest to be what was meant.
  With `operator`, the value is the arguments of a call to it."
  [explain-data operator]
  (let [root (::s/value explain-data)
        located (map #(assoc % ::steps (locate root %)) (take max-problems (::s/problems explain-data)))
        grouped (group-by ::steps located)
        call? (and operator (or (nil? root) (sequential? root)))]
    (mapv (fn [steps]
            (let [[before marked after] (if call?
                                          (in-context (cons operator root)
                                                      (when-let [[[_ index] & more] (seq steps)]
                                                        (cons [:index (inc index)] more)))
                                          (in-context root steps))]
              {:context (str before marked after)
               :mark {:start (count before) :end (+ (count before) (count marked))}
               :expectations (vec (expectations (grouped steps)))}))
          (->> (map ::steps located) distinct (sort-by (comp - count)) (take max-groups)))))
