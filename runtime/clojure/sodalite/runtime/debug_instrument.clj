(ns sodalite.runtime.debug-instrument
  "Rewrites a function so that it records. The compiler drives the rewriting, through the macro
  `instrumented`, so the user's macros get their true &env. Control forms are never wrapped: they
  pass their place down to the calls and values that end them, which keeps `recur` in tail position.

  The context has the :unit and its :source; :scope, the site of each local by name; :loops; :within,
  the nearest written form; :pending, a written form that this one gives the value of; :tail?, when
  that value is the function's; and :outer, the site of the call that this is an argument of."
  (:require [sodalite.runtime.debug-emit :as emit]
            [sodalite.runtime.debug-sites :as sites]
            [sodalite.runtime.debug-source :as source]
            [sodalite.runtime.history :as history]
            [sodalite.runtime.locals :as locals])
  (:import [clojure.lang Compiler]))

(set! *warn-on-reflection* true)

(defn- mention! [unit env form]
  (when (and (symbol? form) (not (contains? env form)))
    (let [found (try (resolve form) (catch Exception _))]
      (when (var? found) (swap! (:mentions unit) conj found) found))))

(defn- walk
  "A symbol that is only read stays bare, for the forms that look at theirs, such as `instance?`."
  [{:keys [unit pending] :as context} form]
  (if (and (not (coll? form)) (nil? pending))
    (do (when (symbol? form) (mention! unit nil form)) form)
    (with-meta (list `instrumented context form)
      (when (seq? form) (select-keys (meta form) [:line :column])))))

(defn- operand [context]
  (assoc context :pending nil :tail? false :key-places nil))

(defn- operands [context forms]
  (map #(walk (operand context) %) forms))

(defn- body [context forms]
  (concat (operands context (butlast forms)) [(walk context (last forms))]))

(defn- rebuilt [form & parts]
  (with-meta (apply list (apply concat parts)) (meta form)))

(defn- place-of [context form]
  (source/place-of (:source context) form))

(defn- step-site
  "The value of a form such as `dotimes` is not a step of the loop that it expands to."
  [{:keys [pending] :as context}]
  (when pending
    (sites/add! (merge context (select-keys pending [:loops])) {:kind :step :span (:span pending)})))

(defn- value [context form]
  (if-let [site (step-site context)] (emit/recorded context site form) form))

(defn- call
  "Records an expression that may throw. `build` makes it, given the context of its arguments."
  [context build]
  (if-let [site (step-site context)]
    (list 'do (emit/begin site) (emit/recorded context site (build (assoc context :outer site))))
    (build context)))

(defn- written-name [local]
  (second (first (locals/in-env {local nil}))))

(defn- bind
  "Gives [context pairs site]: the scope with a local in it, and the `let*` pairs that record it."
  [{:keys [within] :as context} local {:keys [parameter? hidden?]}]
  (let [written (written-name local)
        place (when-not hidden? (or (place-of context local) (get (:key-places context) written)))]
    (if (or written parameter?)
      (let [site (sites/add! context {:kind :binding :name (or written (str local)) :span (:span (or place within))
                                      :shown? (boolean (and written place))
                                      :starts-pass? (or parameter? (some? place))})]
        [(cond-> context written (assoc-in [:scope written] site)) (emit/binding-pair site local) site])
      [context nil nil])))

(defn- bind-all [context locals options]
  (reduce (fn [[context pairs sites] local]
            (let [[context pair site] (bind context local options)]
              [context (into pairs pair) (conj sites site)]))
          [context [] []]
          locals))

(defn- in-loop [context]
  (update context :loops (fnil conj []) (volatile! nil)))

(defn- let-form [context [head bindings & forms :as form]]
  (let [[context pairs] (reduce (fn [[context pairs] [local init]]
                                  (let [[next-context pair] (bind context local nil)]
                                    [next-context (into (conj pairs local (walk (operand context) init)) pair)]))
                                [context []]
                                (partition 2 bindings))]
    (rebuilt form [head pairs] (body (dissoc context :key-places) forms))))

(defn- destructuring-loop? [form]
  (and (seq? form) (= 'loop (first form)) (not-every? symbol? (take-nth 2 (second form)))))

(defn- loop-form [{:keys [within] :as context} [head bindings & forms :as form]]
  (let [locals (take-nth 2 bindings)
        ;; A loop's own pairs must match `recur`, so each value records the locals before it itself.
        inits (map-indexed (fn [index init]
                             (let [[context pairs] (bind-all context (take index locals) {:hidden? true})]
                               (cond->> (walk (operand context) init)
                                 (and (coll? init) (seq pairs)) (list 'let* pairs))))
                           (take-nth 2 (rest bindings)))
        inner (in-loop context)
        ;; A loop's first local marks each iteration, unless destructuring also binds it before the loop.
        start (when (or (empty? bindings) (destructuring-loop? (:form within)))
                (emit/mark (sites/add! inner {:kind :loop :span (:span within) :starts-pass? true})))
        [inner pairs] (bind-all inner locals nil)]
    (rebuilt form [head (vec (interleave locals inits)) start (list* 'let* pairs (body inner forms))])))

(defn- letfn-form [context [head bindings & forms :as form]]
  (let [locals (take-nth 2 bindings)
        [context pairs] (bind-all context locals {:hidden? true})]
    (rebuilt form [head
                   (vec (interleave locals (operands context (take-nth 2 (rest bindings)))))
                   (list* 'let* pairs (body context forms))])))

(defn- try-form [context [head & forms :as form]]
  (let [clause? (fn [word] #(and (seq? %) (= word (first %))))
        [forms clauses] (split-with (complement (some-fn (clause? 'catch) (clause? 'finally))) forms)
        catches (for [[word thrown local & forms :as clause] (filter (clause? 'catch) clauses)
                      :let [[inner pairs] (bind context local nil)]]
                  (rebuilt clause [word thrown local (emit/caught context local)
                                   (list* 'let* (vec pairs) (body inner forms))]))]
    (rebuilt form [head] (body context forms) catches
             ;; The throw is recorded before the steps of `finally`.
             (when-let [[word & forms :as clause] (first (filter (clause? 'finally) clauses))]
               [(emit/noting-throws context) (rebuilt clause [word] (operands context forms))]))))

(defn- recurs?
  "True if the forms may `recur` to the function around them."
  [forms]
  (some #(cond (symbol? %) (= 'recur %)
               (#{"loop" "loop*" "fn" "fn*" "quote"} (history/head %)) false
               (coll? %) (recurs? %))
        forms))

(defn- destructuring?
  "True for the body that `fn` makes when it destructures a parameter."
  [parameters [first-form & others]]
  (and (nil? others) (seq? first-form) (= `let (first first-form))
       (some #(identical? % (second (second first-form))) parameters)))

(defn- parameters-span [{:keys [within] :as context} parameters forms written?]
  (or (:span (place-of context parameters))
      (when (destructuring? parameters forms) (:parent (place-of context (first (second (first forms))))))
      (when written?
        (let [parts (:parts within)]
          (:span (or (first (filter #(vector? (:form %)) parts)) (first parts) within))))))

(defn- unhinted [parameter]
  (cond-> parameter (#{"long" "double"} (str (:tag (meta parameter)))) (vary-meta dissoc :tag)))

(defn- arity
  "The body of one arity. A function that a macro made, as for `lazy-seq`, has no step of its own."
  [{:keys [within] :as context} {:keys [self written? thunk?] :as options} parameters forms]
  (let [locals (remove #{'&} parameters)
        span (parameters-span context parameters forms written?)
        context (cond-> (assoc context :pending (when span within) :tail? (some? span))
                  (and span (not thunk?)) in-loop)
        [context pairs bindings] (if span (bind-all context locals {:parameter? true}) (bind-all context locals nil))
        [context own] (bind-all context (when self [self]) {:hidden? true})
        site (sites/add! context {:kind :function :span (or span (:span within)) :name (when-not span "")
                                  :parameters bindings})
        context (assoc context :outer site)
        forms (cond (or (nil? span) thunk?) forms
                    (destructuring? parameters forms)
                    (let [[head patterns & inner] (first forms)]
                      [(list* head patterns (list ::arguments span bindings) (or inner [nil]))])
                    :else (cons (list ::arguments span bindings) (or (seq forms) [nil])))
        code (list* 'let* (into pairs own) (body context forms))]
    ;; `recur` cannot cross the frame's `try`, so it gets a loop to go to.
    (emit/frame context site options
                (if (recurs? forms)
                  (list 'loop* (vec (mapcat (fn [local] [(unhinted local) (with-meta local nil)]) locals)) code)
                  code))))

(defn- function-form [context [head & parts :as form] options]
  (let [self (when (symbol? (first parts)) (first parts))
        parts (if self (rest parts) parts)]
    (rebuilt form [head] (when self [self])
             (for [[parameters & forms :as method] (if (vector? (first parts)) [parts] parts)]
               (rebuilt method [parameters (arity context (assoc options :self self) parameters forms)])))))

(defn- reify-form
  "A method that recurs stays as it is, since only the compiler knows the types of its parameters."
  [context [head interfaces & methods :as form]]
  (rebuilt form [head interfaces]
           (for [[method-name parameters & forms :as method] methods]
             (if (recurs? forms)
               method
               (rebuilt method [method-name parameters (arity context nil parameters forms)])))))

(defn- member-form [context [head target member & args :as form]]
  (rebuilt form [head] (operands context [target])
           (if (seq? member)
             [(rebuilt member [(first member)] (operands context (rest member)))]
             (cons member (operands context args)))))

(defn- function? [form]
  (#{"fn" "fn*"} (history/head form)))

(defn- special-form [{:keys [pending tail?] :as context} [head & args :as form]]
  (let [with-operands (fn [kept] #(rebuilt form (take kept form) (operands % (drop kept form))))]
    (case head
      do (rebuilt form [head] (body context args))
      if (let [[test then else] args]
           (rebuilt form [head (walk (assoc (operand context) :pending (place-of context test)) test)
                          (walk context then) (walk context else)]))
      case* (let [[local shift mask default branches & more] args]
              (rebuilt form [head local shift mask (walk context default)
                             (reduce-kv (fn [all k [constant then]] (assoc all k [constant (walk context then)]))
                                        branches branches)]
                       more))
      let* (let-form context form)
      loop* (loop-form context form)
      letfn* (letfn-form context form)
      try (try-form context form)
      fn* (cond->> (function-form context form {:written? (some? (place-of context form))})
            tail? (value context))
      reify* (value context (reify-form context form))
      ;; Unless an argument has a step, only a mark can show that this branch ran.
      recur (list 'do
                  (when (and pending (not-any? #(and (seq? %) (place-of context %)) args))
                    (emit/mark (step-site context)))
                  ((with-operands 1) context))
      ;; `case` infers its type only past a bare `throw`.
      throw (let [site (or (step-site context) (:outer context))]
              (rebuilt form [head (list* 'do (emit/begin site) (operands (assoc context :outer site) args))]))
      . (call context #(member-form % form))
      (new set!) (call context (with-operands 2))
      def (if (function? (last args)) (value context form) (call context (with-operands 2)))
      (deftype* monitor-enter monitor-exit clojure.core/import*) form
      (value context form))))

(defn- list-form [{:keys [source] :as context} env [head & args :as form]]
  (let [macro (mention! (:unit context) env head)
        form (source/with-listed-steps source macro form (place-of context form))
        expansion (with-bindings* {Compiler/LOCAL_ENV (not-empty env)} #(macroexpand-1 form))]
    (cond (not (identical? expansion form)) (walk (cond-> context
                                                    (and (= macro #'let) (vector? (first args)))
                                                    (assoc :key-places (source/key-places source (first args))))
                                                  expansion)
          (special-symbol? head) (special-form context form)
          :else (call context #(rebuilt form (if (coll? head) (operands % [head]) [head]) (operands % args))))))

(defn- constant? [form]
  (not-any? #(or (symbol? %) (and (seq? %) (seq %))) (tree-seq coll? seq form)))

(defn- collection-form
  "Keys and set members stay as they are, because their hashes decide the order of evaluation."
  [context form]
  (call context #(cond (vector? form) (with-meta (vec (operands % form)) (meta form))
                       (map? form) (reduce-kv (fn [all k v] (assoc all k (walk (operand %) v))) form form)
                       :else form)))

(defn- expression [{:keys [pending] :as context} env form place]
  (let [compound? (and (coll? form) (not (record? form)) (not (constant? form)))
        context (cond-> context (and place compound?) (assoc :pending (assoc place :loops (:loops context)) :within place))]
    (cond (and compound? (seq? form)) (list-form context env form)
          compound? (collection-form context form)
          :else (do (mention! (:unit context) env form)
                    (value (assoc context :pending
                                  (when pending (or place (source/place-of-constant pending form) pending)))
                           form)))))

(defn- with-pause
  "A step of a threading macro pauses once the value threaded into it is there."
  [context env form {[start :as span] :span} breakpoint]
  (let [breakpoint (assoc breakpoint :site (sites/add! (operand context) {:kind :pause :span span}))
        threaded? #(some-> (place-of context %) :span first (< start))]
    (if (and (seq? form) (some threaded? (rest form)))
      (walk context (rebuilt form [(first form)]
                             (map #(if (threaded? %) (list ::pause-after breakpoint %) %) (rest form))))
      (list 'do (emit/pause breakpoint env) (walk context form)))))

(defmacro instrumented [{:keys [unit breakpoints] :as context} form]
  (let [env (apply dissoc &env emit/own-locals)
        {:keys [span] :as place} (place-of context form)
        marker (when (and (seq? form) (keyword? (first form))) (first form))]
    (when place (swap! (:expressions unit) conj span))
    (cond (= marker ::arguments)
          (emit/step context (sites/add! (operand context) {:kind :arguments :span (second form) :starts-pass? true
                                                            :parameters (nth form 2)})
                     nil)
          (= marker ::pause-after) (emit/then (walk context (nth form 2)) (fn [_] (emit/pause (second form) env)))
          (contains? breakpoints span) (with-pause (update context :breakpoints dissoc span) env form place
                                         (breakpoints span))
          :else (expression context env form place))))

(defn function
  "Instruments a definition's `fn*` form. `options` has the :entry and :on-call that emit/frame takes,
  and the :breakpoints by span."
  [unit source form options]
  (function-form {:unit unit :source source :within (:top source) :breakpoints (:breakpoints options)}
                 form
                 (assoc options :written? true)))
