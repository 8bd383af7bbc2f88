(ns sodalite.runtime.debug-source
  "Reads a form with Clojure's own reader, and knows where each part of it was written. Parts are
  told by identity, not by metadata, which would show in the program's values."
  (:require [clojure.string :as str]
            [sodalite.runtime.debug-scan :as scan])
  (:import [clojure.lang LineNumberingPushbackReader PersistentArrayMap]
           [java.io StringReader]
           [java.util Collections IdentityHashMap Map WeakHashMap]))

(set! *warn-on-reflection* true)

(defn text-of [text {:keys [start end]}]
  (subs text start end))

(defn head-text
  "The first word of a list, without its namespace."
  [text {:keys [kind children]}]
  (when (and (= kind :list) (= :atom (:kind (first children))))
    (str/replace (text-of text (first children)) #"^[^/]+/" "")))

(def ^:private ^Map scanned (Collections/synchronizedMap (WeakHashMap.)))

(defn- with-rows [text nodes]
  (first (reduce (fn [[found at row] node]
                   (let [from (:from node (:start node))
                         row (+ (long row) (count (re-seq #"\r\n?|\n" (subs text at from))))]
                     [(conj found (assoc node :row row)) from row]))
                 [[] 0 0]
                 nodes)))

(defn top-forms
  "The nodes of a text's top-level forms, those in a `do` too, each with its :row from 0."
  [text]
  (or (.get scanned text)
      (let [spliced (fn spliced [node]
                      (if (= "do" (head-text text node)) (mapcat spliced (rest (:children node))) [node]))]
        (doto (with-rows text (mapcat spliced (scan/top-nodes text)))
          (as-> found (.put scanned text found))))))

(defn- read-at [text line column]
  (let [reader (doto (LineNumberingPushbackReader.
                      (StringReader. (str (apply str (repeat (dec (long column)) " ")) text)))
                 (.setLineNumber (int line)))]
    ;; Reading again must run nothing again.
    (binding [*read-eval* false]
      (read {:read-cond :allow} reader))))

(defn- capture-cuts
  "The [from to] of the text that watch points have put around forms."
  [text {:keys [start end children] :as node}]
  (concat (when (and (#{"capture" "as-written"} (head-text text node))
                     (str/starts-with? (text-of text (first children)) "sodalite.runtime"))
            (let [inner (peek children)]
              [[start (:from inner (:start inner))] [(:end inner) end]]))
          (mapcat #(capture-cuts text %) (remove nil? children))))

(defn- shown-offset [cuts ^long base ^long offset]
  (reduce (fn [^long shown [^long from ^long to]] (- shown (max 0 (- (min to offset) from))))
          (- offset base)
          cuts))

(defn- shown-text [text {:keys [start end]} cuts]
  (let [edges (concat [start] (apply concat (sort cuts)) [end])]
    (apply str (for [[from to] (partition 2 edges)] (subs text from to)))))

(defn- map-parts
  "A larger map has lost the order of its entries, so its values are found by their keys."
  [text form children]
  (if (instance? PersistentArrayMap form)
    (map vector (apply concat form) children)
    (for [[k v] (partition 2 children)
          :let [entry (when (= :atom (:kind k)) (find form (read-at (text-of text k) 1 1)))]
          :when entry]
      [(val entry) v])))

(defn- parts
  "[form node] for each part of a form."
  [text form {:keys [kind children] :as node}]
  (case kind
    (:list :vector) (when (and (sequential? form) (= (count form) (count children)))
                      (map vector form children))
    :map (when (and (map? form) (= (* 2 (count form)) (count children))) (map-parts text form children))
    :function [[(last form) (assoc node :kind :list :start (inc (long (:start node))))]]
    :deref [[(second form) (first children)]]
    nil))

(defn- locate!
  "Notes the place, {:span :form :parts :parent}, of a form and of all its parts."
  [{:keys [^Map places ^Map heads text shown] :as reading} form node parent]
  (let [span [(shown (:start node)) (shown (:end node))]
        place {:span span :form form :parent parent
               :parts (mapv (fn [[part inner]] (locate! reading part inner span)) (parts text form node))}]
    (when (or (symbol? form) (and (coll? form) (seq form)))
      (.put places form place))
    ;; A macro that rebuilds a list, as `->` does, keeps its metadata or at least its first symbol.
    (when (seq? form)
      (some-> (meta form) (as-> metadata (.put places metadata place)))
      (when (and (= :list (:kind node)) (symbol? (first form))) (.put heads (first form) place)))
    place))

(defn read-node
  "Reads a top-level form of an origin, in *ns*. Spans are offsets into the result's :text."
  [{:keys [^String text file line column]} {:keys [start end row] :as node}]
  (let [from (long (:from node start))
        line (+ (long (or line 1)) (long row))
        column (+ (- from (inc (.lastIndexOf text "\n" (int (dec from)))))
                  (long (if (zero? (long row)) (or column 1) 1)))
        form (read-at (subs text from end) line column)
        cuts (capture-cuts text node)
        reading {:places (IdentityHashMap.) :heads (IdentityHashMap.) :text text
                 :shown #(shown-offset cuts start %)}]
    {:form form :file file :line line
     :text (shown-text text node cuts)
     :top (locate! reading form node nil)
     :places (:places reading)
     :heads (:heads reading)}))

(defn read-nth
  "As `read-node`, for the form of an origin that has an index."
  [{:keys [text] :as origin} index]
  (read-node origin (nth (with-rows text (scan/top-nodes text)) index)))

(defn place-of
  "Where a form was written, or nil if a macro made it."
  [{:keys [^Map places ^Map heads]} form]
  (or (.get places form)
      (when (seq? form)
        (or (.get places (meta form)) (.get heads (first form))))))

(defn place-of-constant
  "A constant has no identity, but it can be told among the parts of a form if none equals it."
  [place constant]
  (let [[found & others] (filter #(= constant (:form %)) (:parts place))]
    (when-not others found)))

(defn key-places
  "By name, the places of the locals in a binding vector's `:keys`, for which `let` makes new symbols."
  [source bindings]
  (into {}
        (for [pattern (take-nth 2 bindings)
              {:keys [form parts]} (some->> (place-of source pattern) (tree-seq :parts :parts))
              :when (vector? form)
              {local :form :as place} parts
              :when (ident? local)]
          [(name local) place])))

(def ^:private threading
  "The index of each threading macro's first step, and the distance between its steps."
  {#'-> [2 1] #'->> [2 1] #'some-> [2 1] #'some->> [2 1] #'doto [2 1] #'cond-> [3 2] #'cond->> [3 2]})

(defn with-listed-steps
  "Writes a bare step of a threading macro, such as `inc` or `:id`, as a list that has its place."
  [{:keys [^Map places]} macro form place]
  (let [[first-step distance] (threading macro)]
    (if (and first-step (= (count form) (count (:parts place))))
      (with-meta
        (apply list (map (fn [^long index step written]
                           (if (and (>= index (long first-step))
                                    (zero? (rem (- index (long first-step)) (long distance)))
                                    (not (seq? step)))
                             (let [metadata (array-map ::step index)]
                               (.put places metadata written)
                               (with-meta (list step) metadata))
                             step))
                         (range) form (:parts place)))
        (meta form))
      form)))
