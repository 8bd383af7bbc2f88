(ns sodalite.runtime.errors
  "Reads what JavaScript throws: an Error with its causes, or any other value.")

(def ^:private max-causes 32)

(defn error?
  "Also true for an Error of another frame or context."
  [value]
  (or (instance? js/Error value) (= "[object Error]" (.call js/Object.prototype.toString value))))

(defn cause [error]
  (when (error? error)
    (or (ex-cause error) (unchecked-get error "cause"))))

(defn chain
  "What was thrown and its causes, outermost first."
  [thrown]
  (loop [found [thrown]]
    (let [inner (cause (peek found))]
      (if (and (some? inner) (< (count found) max-causes) (not-any? #(identical? inner %) found))
        (recur (conj found inner))
        found))))

(defn interpreter-error?
  "True for an error that nbb's interpreter or reader made."
  [error]
  (contains? #{:sci/error :sci.error/parse :edamame/error} (:type (ex-data error))))

(defn own-chain
  "The chain without the errors that the interpreter added only to give a location."
  [thrown]
  (let [all (chain thrown)]
    (conj (filterv (complement interpreter-error?) (pop all)) (peek all))))

(defn type-name [error]
  (cond (or (not (error? error)) (interpreter-error? error)) ""
        (some? (ex-data error)) "ExceptionInfo"
        :else (str (unchecked-get error "name"))))

(defn message [error]
  (cond (error? error) (str (unchecked-get error "message"))
        (string? error) error
        :else "A value was thrown"))

(defn data
  "An error's ex-data, or else the properties that were added to it, such as Node's :code."
  [error]
  (cond
    (not (error? error)) (when-not (string? error) error)
    (interpreter-error? error) nil
    (some? (ex-data error)) (not-empty (ex-data error))
    :else (not-empty (into {} (for [k (remove #{"name" "message" "stack" "cause"} (js/Object.keys error))]
                                [(keyword k) (unchecked-get error k)])))))

(defn summary
  "One line about the root cause."
  [thrown]
  (let [root (peek (chain thrown))
        text (str (when (seq (type-name root)) (str (type-name root) ": ")) (message root))]
    (subs text 0 (min 1000 (count text)))))

(defn as-map [error]
  (let [error (first (own-chain error))]
    (cond-> {}
      (nil? (ex-data error)) (assoc :type (type-name error))
      true (assoc :message (message error))
      (data error) (assoc :data (data error))
      (some? (cause error)) (assoc :cause (cause error)))))

(defn- call-site [{:keys [file line column f-meta]}]
  {:file file :line line :column column
   :callee (when (:name f-meta) (str (some-> (:ns f-meta) (str "/")) (:name f-meta)))})

(defn trace
  "Where something was thrown, for the editor to make frames of: the interpreter's call :sites,
  outermost first, or else the engine's :stack."
  [thrown]
  (let [errors (filter error? (chain thrown))]
    #?(:org.babashka/nbb
       {:sites (->> (some-> (last (keep (comp :sci.impl/callstack ex-data) errors)) deref)
                    (take-last 2000)
                    (mapv call-site))}
       :cljs
       {:stack (let [stack (str (last (keep #(unchecked-get % "stack") errors)))]
                 (subs stack (max 0 (- (count stack) 100000))))})))
