(ns sodalite.runtime.hints
  "One-sentence explanations of common confusing errors, shown beside the real message."
  (:require [clojure.string :as str]
            [sodalite.runtime.causes :as causes]
            [sodalite.runtime.printing :as printing]))

(set! *warn-on-reflection* true)

(defn- edit-distance
  "Swapping two neighbours counts as one edit, as it is the commonest slip."
  [a b]
  (let [width (count b)]
    (loop [row 0, older nil, previous (vec (range (inc width)))]
      (if (= row (count a))
        (peek previous)
        (recur (inc row)
               previous
               (reduce (fn [current column]
                         (let [swapped? (and older (pos? column)
                                             (= (nth a row) (nth b (dec column)))
                                             (= (nth a (dec row)) (nth b column)))]
                           (conj current
                                 (min (inc (peek current))
                                      (inc (previous (inc column)))
                                      (+ (previous column) (if (= (nth a row) (nth b column)) 0 1))
                                      (if swapped? (inc (older (dec column))) Long/MAX_VALUE)))))
                       [(inc row)]
                       (range width)))))))

(defn- near-names [wanted names]
  (let [tolerance (if (< (count wanted) 6) 1 2)
        near (->> (map str names)
                  (filter #(<= (Math/abs (long (- (count %) (count wanted)))) tolerance))
                  (map (juxt #(edit-distance wanted %) identity))
                  (filter #(<= 1 (first %) tolerance))
                  sort)]
    (when (and (> (count wanted) 2) (seq near))
      (str "Did you mean " (str/join " or " (map second (take 3 near))) "?"))))

(defn- unresolved-symbol [[_ wanted]]
  (let [owners (for [namespace (all-ns)
                     :when (not (str/starts-with? (str namespace) "sodalite."))
                     :let [v (.findInternedVar ^clojure.lang.Namespace namespace (symbol wanted))]
                     :when (and v (not (:private (meta v))))]
                 (str namespace "/" wanted))]
    (or (near-names wanted (some-> *ns* ns-map keys))
        (when (seq owners) (str "Did you mean " (str/join " or " (take 3 (sort owners))) "?"))
        (when *ns*
          (str "Nothing in " *ns* " has this name yet. Evaluate its definition first, or load the file.")))))

(defn- missing-var [[_ qualifier wanted]]
  (when-let [namespace (or (get (some-> *ns* ns-aliases) (symbol qualifier)) (find-ns (symbol qualifier)))]
    (or (near-names wanted (keys (ns-publics namespace)))
        (str namespace " does not define it. If its file does, load that file again."))))

(defn- arglists [[_ called]]
  (let [function (symbol (str/replace called #"--inliner--\d+$|--\d+$" ""))]
    (when-let [lists (and (namespace function)
                          (find-ns (symbol (namespace function)))
                          (:arglists (meta (find-var function))))]
      (str (name function) " takes " (str/join " or " (map #(printing/brief % 100) lists)) "."))))

(defn- noun [class-name]
  (condp re-find class-name
    #"\.(Long|Integer|Double|Float|Ratio|BigInt|BigDecimal)$" "A number"
    #"\.String$" "A string"
    #"\.Keyword$" "A keyword"
    #"\.Symbol$" "A symbol"
    #"\.Boolean$" "A boolean"
    #"Persistent\w*Map$" "A map"
    #"PersistentVector$" "A vector"
    #"Persistent\w*Set$" "A set"
    #"(PersistentList(\$\w+)?|Seq|Cons|Range)$" "A list or sequence"
    #"\.Atom$" "An atom"
    #"\$" "A function"
    (str "A value of " class-name)))

(def ^:private miscasts
  "For each class, the explanation of a failed cast to it."
  {"IFn" "was called as a function. Look for an extra pair of parentheses, or a list without its quote."
   "Future" "was dereferenced. @ works on atoms, refs, agents, delays, promises and futures."
   "Number" "was used where a number is needed."
   "IAtom" "was given to swap! or reset!, which need the atom itself."
   "Associative" "was used where a map or a vector is needed. Check the order of the arguments."
   "IPersistentCollection" "was used where a collection is needed. Check the order of the arguments."})

(defn- rules
  "Each pattern is matched against `Class: message`, with the innermost frame on the next line."
  []
  [[#"^ClassCastException: (?:class )?(\S+) cannot be cast to (?:class )?\S+\.(\w+)"
    (fn [[_ from to]] (some->> (miscasts to) (str (noun from) " ")))]
   [#"^ArityException: .* passed to: (\S+)" arglists]
   [#"Unable to resolve symbol: ([^\s/]+) in this context" unresolved-symbol]
   [#"No such var: ([^\s/]+)/(\S+)" missing-var]
   [#"No such namespace: (\S+)"
    (fn [[_ wanted]] (str "Add " wanted " to the :require of the ns form, and evaluate that form again."))]
   [#"^NullPointerException: .*\nclojure\.lang\.Numbers\." "nil was used where a number is needed."]
   [#"^NullPointerException: .*\nclojure\.core\$deref" "nil was dereferenced."]
   [#"^NullPointerException: Cannot invoke \"clojure\.lang\.IFn\." "nil was called as a function."]
   [#"Don't know how to create ISeq from: (\S+)"
    (fn [[_ from]] (str (noun from) " was used where a sequence is needed. Check the order of the arguments."))]
   [#"nth not supported on this type" "This was indexed, or destructured with [], but it has no order."]
   [#"No value supplied for key" "Keys and values must come in pairs."]
   [#"Attempting to call unbound fn" "It is declared, but its definition has not been evaluated, or failed."]
   [#"Can't take value of a macro" "A macro cannot be passed as a function. Wrap it in one, as in #(and %1 %2)."]
   [#"Could not locate \S+__init\.class"
    "A file's path must match its namespace, with _ for -. A new dependency needs Add Library, or a new REPL."]
   [#"Can only recur from tail position" "recur must be the last thing that its loop or function does."]
   [#"^ArithmeticException: (integer|long) overflow" "+', -' and *' go on with big integers instead."]
   [#"^StackOverflowError" "Look for a recursion with no end. For a deep one, use loop and recur, or lazy-seq."]])

(defn hint
  "The explanation of a root cause, or nil if there is none. Names are looked up in *ns*, which is
  nil when the namespace of the code is not known."
  [root]
  (let [frame (some-> ^StackTraceElement (first (causes/trace root)) .getClassName)
        text (str (.getSimpleName (class root)) ": " (printing/clip (str (causes/message root)) 500) "\n" frame ".")]
    (some (fn [[pattern advice]]
            (when-let [match (re-find pattern text)]
              (if (string? advice) advice (advice match))))
          (rules))))
