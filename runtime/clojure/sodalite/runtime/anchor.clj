(ns sodalite.runtime.anchor
  "Puts the helper's namespaces back when the user's tools remove them. Holding on to its functions
  is not enough: a closure looks its vars up by name when it is first made."
  (:require [clojure.string :as str]
            [sodalite.runtime.stubs :as stubs])
  (:import [clojure.lang Namespace]
           [java.util Map]))

(set! *warn-on-reflection* true)

(def ^:private prefix (str/replace (str *ns*) #"anchor$" ""))

(def ^:private known (atom []))

(def ^:private own-stubs (find-ns 'sodalite.runtime.stubs))

(def ^:private registry
  (let [field (.getDeclaredField ^Class Namespace "namespaces")]
    (.setAccessible field true)
    (.get field nil)))

(defn remember! []
  (reset! known (filterv #(str/starts-with? (str %) prefix) (all-ns))))

(def restore!
  "Registers the removed namespaces again. It must be no stub and create no closure, as either would look
  up their vars. load.clj marks the namespaces that are fully loaded. While it loads a new copy, nothing is
  put back, because it would take that for its own and end up with parts of both."
  (fn []
    (loop [left (let [^Namespace stubs (find-ns (ns-name own-stubs))]
                  (when (or (identical? stubs own-stubs) (not (some-> stubs (.getMapping 'loading?))))
                    (seq @known)))]
      (when left
        (when-not (:sodalite/loaded (meta (find-ns (ns-name (first left)))))
          (.put ^Map registry (ns-name (first left)) (first left)))
        (recur (next left))))))

(reset! stubs/before-compiling restore!)
