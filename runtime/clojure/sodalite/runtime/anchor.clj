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

(def ^:private hooks
  "It comes back only for its own stubs. Otherwise nREPL could find the eval hook just after telling the
  editor that the printer is missing, and the code would run a second time when the editor repeats it."
  (symbol (str prefix "nrepl")))

(def restore!
  "Registers the removed namespaces again, given the one in which a stub is about to be compiled. It must be
  no stub and create no closure, as either would look up their vars. load.clj marks the namespaces that are
  fully loaded. While it loads a new copy, nothing is put back, or that would be made of parts of both."
  (fn [& [compiling]]
    (loop [left (let [^Namespace stubs (find-ns (ns-name own-stubs))]
                  (when (or (identical? stubs own-stubs) (not (some-> stubs (.getMapping 'loading?))))
                    (seq @known)))]
      (when-let [removed (first left)]
        (when (and (not (:sodalite/loaded (meta (find-ns (ns-name removed)))))
                   (or (not= hooks (ns-name removed)) (identical? removed compiling)))
          (.put ^Map registry (ns-name removed) removed))
        (recur (next left))))))

(reset! stubs/before-compiling restore!)
