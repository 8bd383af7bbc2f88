(ns sodalite.runtime.quoting
  "Keeps captures out of the messages of assertions, which quote the form that they test.")

(defn- rewrite
  "Changes the children of a form, and keeps its metadata, such as type hints and lines."
  [change form]
  (cond (seq? form) (with-meta (apply list (map change form)) (meta form))
        (record? form) form
        (map? form) (into (empty form) (map (fn [[k v]] [(change k) (change v)])) form)
        (or (vector? form) (set? form)) (into (empty form) (map change) form)
        :else form))

(defn- call-of? [operator form]
  (and (seq? form) (= operator (first form))))

(defn- uncaptured [capture form]
  (if (call-of? capture form)
    (recur capture (last form))
    (rewrite #(uncaptured capture %) form)))

(defn- with-clean-quotes [capture form]
  (if (call-of? 'quote form)
    (uncaptured capture form)
    (rewrite #(with-clean-quotes capture %) form)))

(defn as-written
  "Expands an assertion, so that it runs the calls of the macro `capture` but does not quote them.
  One around the whole test moves outside, because `is` chooses its report by the test's operator."
  [capture [operator test & more :as assertion]]
  (if (call-of? capture test)
    (list capture (second test)
          (as-written capture (with-meta (apply list operator (last test) more) (meta assertion))))
    (with-clean-quotes capture (macroexpand assertion))))
