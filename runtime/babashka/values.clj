(ns sodalite.runtime.values
  "The operations on each editor's held values, in babashka. They give data, which the REPL prints."
  (:require [sodalite.runtime.holds :as holds]))

(defonce ^:private stores (atom {}))

(defn- store [client]
  (get (swap! stores update client #(or % (holds/create))) client))

(defn- without-nils [node]
  (reduce-kv (fn [kept k v]
               (cond (nil? v) kept
                     (= k :children) (assoc kept k (mapv without-nils v))
                     :else (assoc kept k v)))
             {} node))

(defn hold-result [client size value]
  (without-nils (update (holds/hold (store client) {:size size :role :result} value) :root without-nils)))

(defn- perform [client operation {:keys [name namespace] :as args}]
  (case operation
    "values/more" (without-nils (holds/more (store client) args))
    "values/whole" (without-nils (holds/whole (store client) args))
    "values/follow" (without-nils (holds/follow (store client) args))
    "values/define" (let [target (or (some-> namespace symbol find-ns) (create-ns 'user))]
                      (intern target (symbol name) (holds/object (store client) args))
                      (str target "/" name))
    "client/release" (holds/release (store client) args)
    "client/detach" (count (swap! stores dissoc client))))

(defn call [client operation args]
  (try {:result (perform client operation args)}
       (catch Throwable failure {:error (or (ex-message failure) (str failure))})))
