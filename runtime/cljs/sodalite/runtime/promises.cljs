(ns sodalite.runtime.promises
  "Finds out the state of promises, which JavaScript tells only to a callback.")

(defonce ^:private states (js/WeakMap.))

(def ^:private noticed "The pending promises that `noticing` has met, or nil outside it." (atom nil))

(defn promise? [value]
  (instance? js/Promise value))

(defn- follow! [promise]
  (let [settle (fn [status] (fn [content] (.set states promise {:status status :content content}) nil))
        state {:status :pending :settled (.then promise (settle :resolved) (settle :rejected))}]
    (.set states promise state)
    state))

(defn state
  "The :status and :content of a promise, as far as they are known. Following a promise marks its
  rejection as handled, so that is done only inside `noticing`, whose caller shows the outcome."
  [promise]
  (let [known (or (.get states promise) (when @noticed (follow! promise)))]
    (when (and @noticed (:settled known))
      (swap! noticed conj (:settled known)))
    (or known {:status :unknown})))

(defn noticing
  "Calls `work`, and gives its value and a promise that one of the pending promises which it met has
  settled, or nil if it met none."
  [work]
  (let [outer @noticed]
    (reset! noticed [])
    (try (let [value (work)]
           [value (when (seq @noticed) (js/Promise.race (into-array @noticed)))])
         (finally (reset! noticed outer)))))

(defn then
  "Calls `f` with a value at once, or with a promise's value when it has one."
  [value f]
  (if (promise? value) (.then value f) (f value)))
