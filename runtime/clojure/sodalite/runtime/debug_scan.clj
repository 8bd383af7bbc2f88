(ns sodalite.runtime.debug-scan
  "Finds where each form of some source starts and ends, which Clojure's reader does not tell.
  A node is {:kind :start :end :children}, and has :from too when metadata comes before it.")

(set! *warn-on-reflection* true)

(defn- char-at [^String text ^long at]
  (when (< at (.length text)) (.charAt text (int at))))

(defn- blank? [character]
  (or (Character/isWhitespace (char character)) (= character \,)))

(defn- token-end ^long [text ^long at]
  (let [character (char-at text at)]
    (if (or (nil? character) (blank? character) (<= 0 (.indexOf "\";@^`~()[]{}\\" (int character))))
      at
      (recur text (inc at)))))

(defn- string-end ^long [text ^long at]
  (case (char-at text at)
    nil at
    \" (inc at)
    \\ (recur text (+ at 2))
    (recur text (inc at))))

(defn- line-end ^long [text ^long at]
  (case (char-at text at)
    (nil \newline \return) at
    (recur text (inc at))))

(declare scan)

(defn- next-node
  "Gives [node end] for the next form that is not discarded. The node is nil at a closing bracket."
  [text at]
  (let [[nodes end] (scan text at)]
    (if (and nodes (empty? nodes)) (recur text end) [(first nodes) end])))

(defn- children [text at]
  (loop [found [], at at]
    (let [[nodes end] (scan text at)]
      (if nodes (recur (into found nodes) end) [found (inc (long end))]))))

(defn- node [kind start end children]
  [[{:kind kind :start start :end end :children children}] end])

(defn- collection [kind text start at]
  (let [[found end] (children text at)]
    (node kind start end found)))

(defn- prefixed [kind text start at]
  (let [[inner end] (next-node text at)]
    (node kind start end [inner])))

(defn- after-metadata [text start at]
  (let [[target end] (next-node text (second (next-node text at)))]
    [(some-> target (assoc :from start) vector) end]))

(defn- conditional
  "The nodes that a reader conditional leaves on the JVM. `at` is after its question mark."
  [^String text ^long at]
  (let [splices? (= \@ (char-at text at))
        [{branches :children} end] (next-node text (if splices? (inc at) at))
        chosen (first (for [[feature branch] (partition 2 branches)
                            :when (#{":clj" ":default"} (subs text (:start feature) (:end feature)))]
                        branch))]
    [(cond (nil? chosen) [] splices? (vec (:children chosen)) :else [chosen]) end]))

(defn- dispatched [text ^long start]
  (let [at (+ start 2)]
    (case (char-at text (inc start))
      \( (collection :function text start at)
      \{ (collection :set text start at)
      \" (node :atom start (string-end text at) nil)
      \# (node :atom start (token-end text at) nil)
      \_ [[] (second (next-node text at))]
      \! [[] (line-end text at)]
      \^ (after-metadata text start at)
      \? (conditional text at)
      (\' \=) (prefixed :atom text start at)
      (prefixed :atom text start (token-end text (inc start))))))

(defn- scan
  "Gives [nodes end] for the next piece of text: no nodes for a comment, and nil at a closing bracket."
  [text at]
  (let [at (long at)
        after (inc at)
        character (char-at text at)]
    (case character
      (nil \) \] \}) [nil at]
      \( (collection :list text at after)
      \[ (collection :vector text at after)
      \{ (collection :map text at after)
      \" (node :atom at (string-end text after) nil)
      \\ (node :atom at (token-end text (inc after)) nil)
      \; [[] (line-end text at)]
      \@ (prefixed :deref text at after)
      \~ (prefixed :atom text at (if (= \@ (char-at text after)) (inc after) after))
      (\' \`) (prefixed :atom text at after)
      \^ (after-metadata text at after)
      \# (dispatched text at)
      (if (blank? character) (recur text after) (node :atom at (token-end text after) nil)))))

(defn top-nodes [text]
  (first (children text 0)))
