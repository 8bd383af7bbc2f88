(ns sodalite.runtime.holds
  "Keeps the objects behind the editor's results, and answers its requests to see more of them.
  Portable, like `page`. A store has one editor's holds; a handle is {:hold id, :id node}."
  (:require [sodalite.runtime.host :as host]
            [sodalite.runtime.page :as page]))

(def max-holds 1000)

(defn create
  "An empty store."
  []
  ;; Not from 0: after a reload of the helper, an old id must not name a new value.
  {:clock (atom (* 1000 (host/now))) :holds (atom {})})

(defn- tick! [store]
  (swap! (:clock store) inc))

(defn- without-least-used [holds]
  (if (> (count holds) max-holds)
    (dissoc holds (key (apply min-key #(deref (:used (val %))) holds)))
    holds))

(defn- keep! [store hold]
  (let [id (tick! store)]
    (swap! (:holds store) #(without-least-used (assoc % id (assoc hold :used (atom id)))))
    id))

(defn- held [store id]
  (let [hold (or (get @(:holds store) id)
                 (throw (ex-info "This value has expired. Evaluate it again to see more." {})))]
    (reset! (:used hold) (tick! store))
    hold))

(defn release
  "Releases holds, and returns how many are left."
  [store {ids :holds}]
  (count (swap! (:holds store) #(apply dissoc % ids))))

(defn release-all! [store]
  (reset! (:holds store) {}))

(defn with-hold
  "Calls `describe` with a function from a value to its node, and adds the :hold of all those nodes
  to the map that it gives. With a starting depth, less of the value is looked at. `size` and `role`
  are those of `page/open`."
  [store {:keys [size role]} describe]
  (let [hold {:objects (atom []) :broken (atom []) :meta? (:meta? (host/print-settings))}
        page (page/open size role hold)
        described (describe (fn node
                              ([value] (node value 0))
                              ([value depth] (page/node page value depth 0))))]
    (assoc described :hold (when (seq @(:objects hold)) (keep! store hold)))))

(defn hold
  "A value as `helper.value` in the editor takes it: {:root node, :hold id}."
  [store options value]
  (with-hold store options (fn [node] {:root (node value)})))

(defn- entry [store {:keys [hold id]}]
  (nth @(:objects (held store hold)) id))

(defn object
  "The object behind a node."
  [store handle]
  (first (entry store handle)))

(defn- describe [store handle size value offset]
  (page/node (page/open size :asked (held store (:hold handle))) value 0 offset))

(defn within-hold
  "Calls `describe` with a node's object, and with a function from a value to a node of the same hold."
  [store handle describe]
  (let [page (page/open nil nil (held store (:hold handle)))]
    (describe (object store handle) (fn node
                                      ([value] (node value 0))
                                      ([value depth] (page/node page value depth 0))))))

(defn more [store {:keys [offset] :as handle}]
  (describe store handle "first" (object store handle) offset))

(defn whole [store handle]
  (describe store handle "whole" (object store handle) 0))

(defn follow [store {:keys [link] :as handle}]
  (let [[value origin] (entry store handle)]
    (describe store handle "first" (host/follow link value origin) 0)))
