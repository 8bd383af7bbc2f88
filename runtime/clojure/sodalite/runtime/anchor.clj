(ns sodalite.runtime.anchor
  "Puts the helper's namespaces back when the user's tools remove them. Holding on to its functions
  is not enough: a closure looks its vars up by name when it is first made."
  (:require [clojure.string :as str])
  (:import [clojure.lang Namespace]
           [java.util Map]))

(set! *warn-on-reflection* true)

(def ^:private prefix (str/replace (str *ns*) #"anchor$" ""))

(def ^:private known (atom []))

(def ^:private registry
  (let [field (.getDeclaredField ^Class Namespace "namespaces")]
    (.setAccessible field true)
    (.get field nil)))

(defn remember! []
  (reset! known (filterv #(str/starts-with? (str %) prefix) (all-ns))))

(defn restore!
  "Registers the removed namespaces again. It must create no closure, as that would look up their
  vars. load.clj marks the namespaces that are fully loaded."
  []
  (doseq [namespace @known]
    (when-not (:sodalite/loaded (meta (find-ns (ns-name namespace))))
      (.put ^Map registry (ns-name namespace) namespace))))
