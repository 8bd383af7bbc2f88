(ns sodalite.runtime.debug-emit
  "The code that records. It uses only special forms, full names and locals of its own, so nothing
  that the user defines can change it. Each function takes the instrumenter's context."
  (:require [sodalite.runtime.debug-sites :as sites]
            [sodalite.runtime.debug-track :as track]
            [sodalite.runtime.locals :as locals])
  (:import [clojure.lang Compiler$LocalBinding]
           [java.lang.reflect Method]
           (sodalite.runtime.debug_track Link Track)))

(set! *warn-on-reflection* true)

(def ^:private track-local 'track__0__sodalite)
(def ^:private state-local 'state__0__sodalite)
(def ^:private value-local 'value__0__sodalite)
(def ^:private link-local 'link__0__sodalite)

(def ^:private here-local
  "The position of the latest binding. A closure keeps it, to find the locals that it was made in."
  'here__0__sodalite)

(def own-locals [track-local state-local value-local link-local here-local])

(defn- on-track [method & args]
  (list* '. track-local method args))

(def ^:private expression-method
  (memoize (fn [method]
             (doto (.getMethod (Class/forName "clojure.lang.Compiler$Expr") method (make-array Class 0))
               (.setAccessible true)))))

(defn- ask [expression method]
  (.invoke ^Method (expression-method method) expression (object-array 0)))

(defmacro typed
  "A local has the type of its value, except after a hint such as `^long (f)`. This restores that."
  [local]
  (let [^Compiler$LocalBinding binding (get &env local)
        init (.-init binding)
        ;; Reflection may give a Boolean that is not the canonical false.
        ^Class known (when (boolean (ask init "hasJavaClass")) (ask init "getJavaClass"))]
    (if (and known (.isPrimitive known) (not= known Void/TYPE) (nil? (.getPrimitiveType binding)))
      (with-meta local {:tag (symbol (.getName known))})
      local)))

(defn begin [site]
  (on-track 'begin site))

(defn step [{:keys [outer]} site value]
  (on-track 'step (track/code site track/step-event) value outer))

(defn mark [site]
  (on-track 'add (track/code site track/mark-event) nil))

(defn then
  "Evaluates `form`, then the code that `after` makes of a local with its value, and gives that value."
  [form after]
  ;; A function's class is named after the local that it is bound to.
  (let [local (if (and (seq? form) (= 'fn* (first form))) 'fn value-local)]
    (list 'let* [local form] (after local) (list `typed local))))

(defn recorded [context site form]
  (if (nil? form)
    (list 'do (step context site nil) nil)
    (then form #(step context site %))))

(defmacro bound
  "Records a local, and notes its type, which is known only now."
  [site local]
  (sites/set-hint! site (peek (first (locals/in-env (select-keys &env [local])))))
  (on-track 'add (track/code site track/binding-event) (with-meta local nil)))

(defn binding-pair
  "What to add to a `let*` after a local's own pair."
  [site local]
  [here-local (list `bound site local)])

(defn caught [{:keys [outer]} local]
  (on-track 'threw (with-meta local nil) outer))

(defn noting-throws
  "A last `catch` clause, which records an exception and passes it on."
  [context]
  (list 'catch 'java.lang.Throwable value-local (caught context value-local) (list 'throw value-local)))

(defn frame
  "A function's body between the events of its entry and exit. `entry` is code that gives the track
  of a definition; a closure has none. `on-call` are calls that get the track as a last argument."
  [context site {:keys [entry on-call]} body]
  (let [tagged (with-meta track-local {:tag (symbol (.getName Track))})]
    (list 'let*
          (-> (if entry
                [tagged entry
                 state-local (on-track 'open (track/code site track/call-event) nil)]
                [link-local (list 'new (symbol (.getName Link)) track-local here-local)
                 tagged (list `track/enter-closure track-local)
                 state-local (on-track 'open (track/code site track/closure-event) link-local)])
              (conj here-local (list '. 'clojure.lang.Numbers 'dec (on-track 'size))))
          (list 'try
                (cons 'do (map #(concat % [track-local]) on-call))
                body
                (noting-throws context)
                (list 'finally (on-track 'leave state-local))))))

(defn pause
  "Calls a breakpoint's function with the site, the track, the locals, and a function for its condition."
  [{:keys [call condition site]} env]
  (let [found (locals/in-env env)]
    (concat call [site
                  track-local
                  (list 'quote (mapv (comp vec rest) found))
                  (mapv first found)
                  (when (some? condition) (list 'fn* [] condition))])))
