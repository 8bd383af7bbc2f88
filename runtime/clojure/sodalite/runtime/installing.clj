(ns sodalite.runtime.installing
  "Puts a top block with captures in the place of the running one, and puts the original back.
  A source is TopBlock in lib/model/watching.ts."
  (:require [clojure.java.io :as io]
            [clojure.string :as str]
            [sodalite.runtime.causes :as causes]
            [sodalite.runtime.history :as history]
            [sodalite.runtime.origins :as origins]
            [sodalite.runtime.slots :as slots]
            [sodalite.runtime.sources :as sources])
  (:import [clojure.lang Compiler LineNumberingPushbackReader]
           [java.io StringReader]
           [java.util.regex Pattern]))

(set! *warn-on-reflection* true)

(defn- with-form
  "Reads one of a source's texts, and calls `work` with the form as if its file were being loaded."
  [{:keys [namespace file line column uncheckedMath]} code work]
  (let [reader (doto (LineNumberingPushbackReader.
                      (StringReader. (str (apply str (repeat (dec (long column)) " ")) code)))
                 (.setLineNumber (int line)))]
    (with-bindings {#'*ns* (the-ns (symbol namespace))
                    #'*file* (or file "NO_SOURCE_PATH")
                    #'*source-path* (if file (sources/file-name file) "NO_SOURCE_FILE")
                    #'*unchecked-math* (or uncheckedMath *unchecked-math*)
                    Compiler/LINE (int line)
                    Compiler/COLUMN (int column)}
      (work (read {:read-cond :allow} reader)))))

(defn compile-problem
  "Compiles a text of the source without running it. Gives the compiler's message if that fails."
  [source code]
  (try
    (slots/without-trace (symbol (:namespace source))
                         #(with-form source code (fn [form] (eval (list 'fn* [] form)))))
    nil
    (catch Throwable failure
      (let [cause (causes/root failure)]
        (or (ex-message cause) (str cause))))))

(defn- function-form [form]
  (let [expanded (macroexpand form)]
    (when (= 'fn* (history/operator expanded)) expanded)))

(defn- as-defined?
  "False when something has wrapped or replaced the function that a definition gave its var."
  [name [_ own-name]]
  (let [value (slots/value-of [:var (ns-name *ns*) name])
        munged #(Pattern/quote (str/replace (munge (str %)) "." "_DOT_"))]
    (or (nil? value)
        (re-matches (re-pattern (str (Pattern/quote (munge (str *ns*))) "\\$"
                                     (if (symbol? own-name) (str (munged own-name) "__\\d+") (munged name))))
                    (.getName (class value))))))

(defn- form-effect [form]
  (let [head (history/operator form)
        macro (when (symbol? head) (resolve head))
        [operation a b c d :as expanded] (let [x (macroexpand form)] (when (seq? x) x))]
    (cond (#{#'defrecord #'deftype} macro) :type
          (#{#'extend-protocol #'extend-type} macro) :extension
          (= operation 'do) (some form-effect (rest expanded))
          (= operation 'var) nil
          (= operation 'def) (if-let [function (function-form (or c b))]
                               (when-not (as-defined? a function) :wrapper)
                               :other)
          (and (= operation '.) (= b '(setMacro))) nil
          (and (= operation '.) (symbol? b) (= "addMethod" (name b)) (function-form d)) nil
          :else :other)))

(defn effect
  "Nil when running the source only replaces a function or a method. Otherwise what else it does."
  [source]
  (with-form source (:plain source) form-effect))

(defonce ^:private replaced
  ;; {slot {:original :installed}}
  (atom {}))

(defn- remember-original! [slot earlier now]
  (swap! replaced update slot
         (fn [{:keys [original installed]}]
           {:original (if (identical? earlier installed) original earlier) :installed now})))

(defn install!
  "Runs the source. With `reversible?`, `put-back!` can undo what it defines.
  Gives {:changed slots, :holders names}."
  [{:keys [file] :as source} reversible?]
  (let [namespace (symbol (:namespace source))
        before (slots/snapshot namespace)
        _ (when file (sources/remember! namespace file))
        _ (with-form source (:code source) (fn [form] (origins/evaluating source #(eval form))))
        changed (vec (for [[slot now] (slots/snapshot namespace)
                           :when (and (get before slot) (not (identical? now (get before slot))))]
                       slot))]
    (doseq [[kind :as slot] changed
            :let [earlier (get before slot)]]
      (case kind
        ;; Such as a test that was attached to the var later.
        :meta (slots/put! slot (merge earlier (slots/value-of slot)))
        :class (slots/share-extensions! earlier (slots/value-of slot))
        nil)
      (if reversible?
        (remember-original! slot earlier (slots/value-of slot))
        (swap! replaced dissoc slot)))
    {:changed changed
     :holders (vec (distinct (for [[kind :as slot] changed
                                   :when (and (= kind :var) (fn? (get before slot)))
                                   holder (slots/holders namespace (get before slot))]
                               holder)))}))

(defn put-back!
  "Gives the slots the very objects that they had, unless they have changed again. True if any did."
  [changed]
  (let [[before] (swap-vals! replaced #(apply dissoc % changed))
        intact (filterv (fn [[slot {:keys [installed]}]] (identical? installed (slots/value-of slot)))
                        (select-keys before changed))]
    (doseq [[slot {:keys [original]}] intact]
      (slots/put! slot original))
    (boolean (seq intact))))

(defn- unwatched
  "What a slot would hold if nothing were installed in it."
  [slot]
  (let [{:keys [original installed]} (get @replaced slot)
        value (slots/value-of slot)]
    (if (identical? value installed) original value)))

(defn- compiled-by? [loader value]
  (and (some? value) (identical? loader (.getClassLoader (class value)))))

(defn holds-code-of?
  "True when a slot's value is code that was compiled with `loader`, as each top block has its own."
  [loader [kind] value]
  (case kind
    (:var :method) (compiled-by? loader value)
    :impl (some #(compiled-by? loader %) (vals value))
    false))

(defn placement
  "Where the top block that was compiled with `loader` is now: {:slots :neighbours}, each a map of
  slots to values. The neighbours are its namespace's functions, which change when that is reloaded.
  They stand for the slots, which are then :guessed?, when none has its code."
  [namespace loader]
  (let [all (slots/snapshot namespace)
        where (fn [test] (not-empty (into {} (filter (fn [[slot value]] (test slot value))) all)))
        neighbours (where #(and (= :var (first %1)) (fn? %2)))
        own (or (where #(holds-code-of? loader %1 %2))
                (where #(and (= :var (first %1)) (slots/reaches? (partial compiled-by? loader) %2))))]
    {:neighbours (into {} (map (juxt identity unwatched)) (keys neighbours))
     :slots (or own neighbours)
     :guessed? (nil? own)}))

(defn in-place? [{:keys [slots]}]
  (or (empty? slots) (boolean (some (fn [[slot value]] (identical? value (slots/value-of slot))) slots))))

(defn loaded-from-file?
  "True when what took a placement's place is this very source, loaded from the classpath. What
  came by any other way may differ from it, and must not be overwritten."
  [{:keys [slots neighbours]} {:keys [plain]}]
  (let [vars (or (seq (filter #(= :var (first %)) (keys slots)))
                 (for [[slot value] neighbours :when (not (identical? value (unwatched slot)))] slot))
        lines #(str/replace % "\r\n" "\n")]
    (and (every? slots/value-of (keys slots))
         (some #(some-> (io/resource %) (slurp :encoding "UTF-8") lines (str/includes? (lines plain)))
               (distinct (for [[_ namespace name] vars
                               :let [file (:file (unwatched [:meta namespace name]))]
                               :when (and (string? file) (not (.isAbsolute (io/file file))))]
                           file))))))
