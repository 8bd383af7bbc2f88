(ns sodalite.runtime.calls
  "Attaches editors to this runtime, and answers their requests."
  (:require [sodalite.runtime.client :as client]
            [sodalite.runtime.errors :as errors]
            [sodalite.runtime.guard :as guard]
            [sodalite.runtime.holds :as holds]
            [sodalite.runtime.promises :as promises]
            [sodalite.runtime.values :as values]))

(def ^:private prefix "What the names of our namespaces start with." (.replace (namespace ::calls) #"calls$" ""))

(defonce ^:private undos (atom nil))

(defn- watch-taps! []
  (let [tap #(doseq [client (vals @client/clients)] (values/send-tap! client %))]
    (add-tap tap)
    #(remove-tap tap)))

(defn attach!
  "Adds an editor. For the first one, `install-hooks` is called, and gives functions that undo them."
  [id send install-hooks]
  (when (empty? @client/clients)
    (reset! undos (conj (vec (install-hooks)) (watch-taps!))))
  (let [client {:id id :send send :holds (holds/create) :running (atom #{})}]
    (swap! client/clients assoc id client)
    (client/send! client {:type :ready})))

(defn detach
  "Removes an editor. The last one leaves the program as it was."
  [{:keys [id]} _]
  (when (empty? (swap! client/clients dissoc id))
    (doseq [undo (first (reset-vals! undos nil))] (undo))))

(defn- find-operation [operation]
  #?(:org.babashka/nbb (resolve (symbol (str prefix operation)))
     :cljs (js/goog.getObjectByName (.join (.map (.split (str prefix operation) "/") #(munge %)) "."))))

(defn- call [client {:keys [id operation args]}]
  (let [refuse #(client/send! client {:type :answer :id id :error (errors/message (peek (errors/chain %)))})
        answer #(client/send! client {:type :answer :id id :result %})
        outcome (guard/attempt
                 #(let [f (or (find-operation operation)
                              (throw (js/Error. (str "The helper has no operation " operation "."))))]
                    (promises/then (f client args) answer))
                 nil)]
    (cond (contains? outcome :failure) (refuse (:failure outcome))
          (promises/promise? (:value outcome)) (.catch (:value outcome) refuse))))

(defn receive
  "Handles a request, which is JSON. `evaluate` is called with the client and a request to evaluate.
  Gives false if the editor is not attached."
  [id json evaluate]
  (if-let [client (get @client/clients id)]
    (let [request (js->clj (js/JSON.parse json) :keywordize-keys true)]
      (case (:type request)
        "evaluate" (evaluate client request)
        "call" (call client request)
        nil)
      true)
    false))

(defn publish!
  "Makes the entry points reachable from the editor's requests, in a global that cannot be enumerated."
  [entry-points]
  (unchecked-set entry-points "object"
                 (fn [id hold node] (holds/object (:holds (get @client/clients id)) {:hold hold :id node})))
  (js/Object.defineProperty js/globalThis (.replace prefix (js/RegExp. "\\." "g") "_")
                            #js {:value entry-points :configurable true})
  nil)
