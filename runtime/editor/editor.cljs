(ns editor
  "The editor, as Chlorine's and Lazuli's config files know it."
  (:refer-clojure :exclude [eval])
  (:require [sodalite.bridge :refer [host]]
            [sodalite.hiccup :as hiccup]))

(defn- ->clj [data] (js->clj data :keywordize-keys true))

(defn- awaitable
  "Makes a map that is also a promise, because Chlorine's getters returned first one, then the
  other."
  [m]
  (let [promise (js/Promise.resolve (into {} m))]
    (doto m
      (aset "then" (fn [on-value on-error] (.then promise on-value on-error)))
      (aset "catch" (fn [_] promise)))))

(defn- found [what text-key range-key]
  (let [{:keys [text range]} (->clj (.find host what))]
    (if text
      (awaitable {text-key text range-key range})
      (js/Promise.resolve nil))))

(defn get-block "The block at the cursor, as {:text :range}." [] (found "block" :text :range))
(defn get-top-block "The top block, as {:text :range}." [] (found "topBlock" :text :range))
(defn get-var "The symbol at the cursor, as {:text :range}." [] (found "varAt" :text :range))
(defn get-selection "The selection, as {:text :range}." [] (found "selection" :text :range))
(defn get-namespace "The namespace's name, as {:text :range}." [] (found "namespace" :text :range))

(defn- current [what] (found what :text/contents :text/range))
(defn current-block "The block, as {:text/contents :text/range}." [] (current "block"))
(defn current-top-block "The top block, as {:text/contents :text/range}." [] (current "topBlock"))
(defn current-var "The symbol, as {:text/contents :text/range}." [] (current "varAt"))
(defn current-selection "The selection, as {:text/contents :text/range}." [] (current "selection"))
(defn current-namespace "The namespace, as {:text/contents :text/range}." [] (current "namespace"))

(defn- submit [caller show {:keys [text aux auto-detect filename session] :as options}]
  (let [code (or text (:text/contents options))]
    (.then (.evaluate host caller
                      #js {:code (if (coll? code) (pr-str code) (some-> code str))
                           :show show
                           :range (clj->js (or (:range options) (:text/range options)))
                           :namespace (some-> (or (:namespace options) (:repl/namespace options)) str)
                           :file filename
                           :session (some-> session name)
                           :aside (boolean aux)
                           :onJvm (= :always aux)
                           :atCursor (boolean auto-detect)})
           #(when %
              (cond-> {(if (.-ok %) :result :error) (.-data %) :as-text (.-text %)}
                (.-cut %) (assoc :cut? true))))))

(defn eval-and-render
  "Evaluates :text in the REPL and shows it at :range. A promise of {:result} or {:error}."
  [options]
  (submit "editor/eval-and-render" "inline" options))

(defn eval-interactive
  "The same for code that gives a map of :html, :state and :fns."
  [options]
  (submit "editor/eval-interactive" "interactive" options))

(defn eval
  "Evaluates :text and shows nothing. A promise of {:result :as-text}, which rejects with {:error}."
  [options]
  (.then (submit "editor/eval" "nowhere" options)
         #(if (contains? % :result) % (js/Promise.reject (or % {:error "No REPL is connected."})))))

(defn run-command
  "Runs one of Sodalite's own commands by name. A promise."
  [command]
  (.runBuiltIn host (name command)))

(defn evaluate-block "Runs that command." [] (run-command :evaluate-block))
(defn evaluate-top-block "Runs that command." [] (run-command :evaluate-top-block))
(defn evaluate-selection "Runs that command." [] (run-command :evaluate-selection))
(defn break-evaluation "Runs that command." [] (run-command :break-evaluation))

(defn data "The active editor, as {:contents :filename :range}." [] (->clj (.editorData host)))

(defn get-config
  "The :project-paths and the :eval-mode."
  []
  (update (->clj (.config host)) :eval-mode keyword))

(defn last-value "The last value that was shown from a REPL, as data." [] (.lastValue host))

(defn- choose [{:keys [title message arguments]}]
  (.then (.pick host (str (or message title)) (to-array (map (comp str :value) arguments)))
         #(when % (:key (nth arguments %)))))

(defn run-callback
  "One of :notify, :prompt, :open-editor, :editor-data, :get-config, :on-copy, :on-stdout,
  :on-stderr, :read-file and :file-exists."
  [callback & [argument]]
  (case callback
    :notify (let [{:keys [type title message]} argument]
              (.notify host (some-> type name) (str (or title message)) (when title (some-> message str))))
    :prompt (choose argument)
    :open-editor (let [{:keys [file-name line column contents]} argument]
                   (.open host file-name line column contents))
    :editor-data (data)
    :get-config (get-config)
    :on-copy (.copy host (str argument))
    :on-stdout (.print host "out" (str argument))
    :on-stderr (.print host "err" (str argument))
    :read-file (.readFile host argument)
    :file-exists (.isFile host argument)
    (throw (js/Error. (str "editor/run-callback has no " (pr-str callback) ". Its docstring lists those it has.")))))

(defn run-feature
  "One of :eval, :eval-and-render, :evaluate-and-render and :go-to-var-definition."
  [feature & [argument options]]
  (case feature
    :eval (eval (if (map? argument) argument (assoc options :text argument)))
    (:eval-and-render :evaluate-and-render)
    (eval-and-render (if (map? argument) argument {:text argument :range options}))
    :go-to-var-definition (run-command feature)
    (throw (js/Error. (str "editor/run-feature has no " (pr-str feature)
                           ". Use the editor/get- functions, editor/eval or editor/run-command.")))))

(defn register-command
  "Adds sodalite:<command-name>, which calls f with no arguments."
  [command-name f]
  (.addCommand host (if (ident? command-name) (name command-name) command-name) (when (ifn? f) f)))

(defn to-hiccup "A value as the usual explorable tree." [value] [:div/clj value])

(defn register-renderer
  "Shows each value that satisfies match?, at any depth, as the hiccup that render gives for it.
  With render alone, that gets every whole result, and declines with nil or to-hiccup."
  ([render]
   (.addResultRenderer host
                       (fn [value]
                         (let [form (render value)]
                           (when-not (or (nil? form) (= form (to-hiccup value)))
                             (fn [show] (hiccup/convert form show)))))))
  ([renderer-name match? render]
   (.addRenderer host (name renderer-name)
                 (fn [value] (boolean (match? value)))
                 (fn [value show] (hiccup/convert (render value) show)))))

(defn on
  "Calls f with a map on each :connect, :disconnect, :will-evaluate, :did-evaluate, :output or :tap.
  For :will-evaluate, f may give {:code ...} to evaluate that instead."
  [event f]
  (.listen host (name event)
           (fn [fields value]
             (.then (js/Promise.resolve (f (cond-> (->clj fields) (some? value) (assoc :value (value)))))
                    #(when (map? %) (:code %))))))
