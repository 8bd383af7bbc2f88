(ns sodalite.compatibility
  "Defines the other names that Chlorine's and Lazuli's config files use."
  (:require [editor]
            [sodalite.bridge :refer [host mirror!]]))

(defn- define! [space definitions]
  (create-ns space)
  (doseq [[sym value] definitions] (intern space sym value)))

(def ^:private no-pathom
  "Sodalite has no Pathom. Use the editor/get- functions for the text, and editor/eval to ask the REPL.")

(def ^:private no-reagent
  "Sodalite has no Reagent. Give plain hiccup, and keep what changes in an interactive result's :state.")

(defn- refused [advice space sym]
  [sym (fn [& _] (throw (js/Error. (str space "/" sym " is not available. " advice))))])

(defn- tolerated
  "A stub that does not throw, for functions that a config file calls while it loads. A throw there
  would lose all of the file's commands."
  [advice space sym f]
  [sym (fn [& args]
         (.warnOnce host (str space "/" sym " does not work as it did. " advice))
         (apply f args))])

(doseq [space '[editor tango.eql]]
  (define! space (concat (for [sym '[eql query]] (refused no-pathom space sym))
                         (for [sym '[add-resolver compose-resolver]]
                           (tolerated no-pathom space sym (constantly nil))))))

(define! 'reagent.core
  (cons (tolerated no-reagent 'r 'atom atom)
        (for [sym '[cursor wrap render as-element create-class create-element current-component
                    adapt-react-class reactify-component is-client track]]
          (refused no-reagent 'r sym))))

(define! 'reagent.dom [(refused no-reagent 'reagent.dom 'render)])

(define! 'clojure.core
  {'promise #(js/Promise.resolve %)
   'log (fn [& args] (apply js/console.log args))})

(define! 'repl
  (cons ['evaluate (fn [options & _] (.catch (editor/eval (assoc options :auto-detect true)) identity))]
        (for [sym '[result-for start-eval did-eval]]
          (refused "Use editor/eval-and-render." 'repl sym))))

(defn- box [tag]
  (fn [& children] (into [tag {}] children)))

(define! 'ui
  {'Rows (box :div.rows)
   'Cols (box :div.cols)
   'Title (box :div.title)
   'Text (box :span)
   'Block (box :div.block)
   'Space (box :div.space)
   'Line (box :div.cols)
   'Children (box :div.children)
   'WithClass (fn [classes & children] (into [:div {:class classes}] children))
   'Icon (fn [icon] [:span {:class ["icon" (str "icon-" (name icon))]}])
   'Markdown (fn [& texts] (into [:div/md] texts))})

(doseq [[from to] '{clojure.string str, clojure.set set, clojure.walk walk, clojure.edn edn
                    clojure.template template, clojure.repl repl, promesa.core p
                    reagent.core r, tango.eql eql}]
  (mirror! from to))
