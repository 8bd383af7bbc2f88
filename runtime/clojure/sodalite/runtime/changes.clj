(ns sodalite.runtime.changes
  "Loads only what has changed in a file, before its tests run. Loading all of it would replace its
  protocols and records, and reset its `def`s, under the feet of the rest of the program.

  A form is evaluated if it is new or different, or if it was built from something that is. An entry
  stands for a form that is loaded: {:form :print :lines :at}, and the :tests that it defined."
  (:require [clojure.string :as str]
            [sodalite.runtime.forms :as forms]
            [sodalite.runtime.history :as history]
            [sodalite.runtime.loading :as loading]
            [sodalite.runtime.sources :as sources]
            [sodalite.runtime.workers :as workers]))

(set! *warn-on-reflection* true)

(defn- entry [form lines at]
  {:form form :print (forms/fingerprint form) :lines lines :at at})

(defn- own-var [^clojure.lang.Namespace namespace local]
  (some-> namespace (.findInternedVar local)))

;;; What is loaded

(defn- read-entries
  "The forms of a text that was loaded, as far as they can still be read."
  [namespace request {:keys [text at]}]
  (let [found (volatile! [])]
    (workers/attempt #(binding [*ns* namespace]
                        (loading/each-form (assoc request :contents text)
                                           (fn [form lines] (vswap! found conj (entry form lines at)))))
                     nil)
    @found))

(defn- reached
  "The entries that a load got through. If it stopped early, they end with its last definition."
  [namespace {:keys [before failed?]} entries]
  (let [vars (fn [{:keys [form]}] (keep #(own-var namespace %) (forms/defined-names form)))
        untouched? #(identical? (meta %) (get before (.-sym ^clojure.lang.Var %)))
        [done missed] (split-with #(or (empty? (vars %)) (not-every? untouched? (vars %))) entries)]
    (if (if (some? failed?) failed? (seq missed))
      (reverse (drop-while (comp empty? vars) (reverse done)))
      entries)))

(defn- loaded-entries
  "What the namespace has from this file, with what was evaluated singly since in its place."
  [namespace {:keys [file] :as request}]
  (history/note-earlier-loads! namespace)
  (let [{:keys [loads forms]} (history/of namespace)
        {:keys [entries at] :or {at 0} :as load} (get loads (loading/source-name file))
        later (into {} (filter #(> (long (:at (val %))) (long at))) forms)
        replaced (into #{} (mapcat (comp forms/keys-in :form)) (vals later))]
    (concat (for [{:keys [form at]} (vals later)] (entry form nil at))
            (remove #(some replaced (forms/keys-in (:form %)))
                    (or entries (when load (reached namespace load (read-entries namespace request load))))))))

(defn- intact?
  "False if a var of the form has gone, or was last defined by something that we did not see."
  [{:keys [form lines]} file]
  (every? (fn [local]
            (if-let [v (own-var *ns* local)]
              (let [{:keys [line]} (meta v)]
                (or (nil? lines)
                    (nil? line)
                    (and (<= (first lines) line (second lines)) (sources/defined-in? v file))))
              (class? (get (ns-imports *ns*) local))))
          (forms/defined-names form)))

;;; What has changed since

(defn- times
  "When a var was last defined, and when it or something that it uses was."
  [^clojure.lang.Var v]
  (let [{:keys [loads forms names]} (history/of (.ns v))
        local (.-sym v)
        {:keys [defined affected] :or {defined 0 affected 0}} (get names local)
        load (get loads (some-> (:file (meta v)) str sources/file-name))
        defined (max defined
                     (if (:text load) (:at load) 0)
                     (:at (get forms ["def" (symbol (str/replace (name local) #"^(map)?->" ""))]) 0))]
    {:defined defined :affected (max defined affected)}))

(defn- changed-inputs
  "The latest times at which what a form uses has changed: :compiled for what the compiler built into
  it, such as a macro or a class, and :any for everything."
  [form]
  (reduce (fn [latest [v how]]
            (let [{:keys [defined affected]} (times v)]
              (-> latest
                  (update :any max affected)
                  (update :compiled max (case how :macro affected :built-in defined :called 0)))))
          {:any 0 :compiled 0}
          (forms/inputs form)))

(defn- note-names! [form & times]
  (doseq [local (forms/defined-names form)]
    (history/update! *ns* #(apply update-in % [:names local] assoc times))))

;;; Loading

(defn- test-vars [namespace]
  (filterv (comp :test meta) (some-> namespace ns-interns vals)))

(defn- with-tests
  "Adds an entry's tests. Those that a macro has named for itself are known by their lines."
  [tests {:keys [form lines] :as known}]
  (let [named (set (forms/defined-names form))
        own? (fn [{:keys [name line]}]
               (if (seq named) (named name) (and lines line (<= (first lines) line (second lines)))))]
    (assoc known :tests (filterv (comp own? meta) tests))))

(defn- moved?
  "True for a function or test that is on other lines than its frames and failures would name."
  [{:keys [form lines tests]} [line last-line]]
  (and (or (forms/function? form) (and (not (forms/late-bound? form)) (seq tests)))
       (if lines
         (not= (first lines) line)
         (not-every? #(<= line (:line (meta (own-var *ns* %)) line) last-line) (forms/defined-names form)))))

(defn- load-form!
  "Evaluates a form if need be, and gives its entry. `known` is the entry of an equal form. `relink?`
  becomes true once a name means something new to the compiler, as after a change of the `ns` form."
  [form lines known relink?]
  (let [{:keys [any compiled]} (when known (changed-inputs form))
        at (:at known)]
    (cond
      (and known (= "ns" (history/head form)))
      (do (in-ns (second form)) (dissoc known :tests))

      (or (forms/setting? form) (and known (<= (long (if (forms/late-bound? form) compiled any)) (long at))))
      (let [again? (or (forms/setting? form) (moved? known lines) (and @relink? (forms/function? form)))]
        (when again? (eval form))
        (when (and known (> (long any) (long at))) (note-names! form :affected any))
        (assoc (entry form (if again? lines (:lines known)) (if known (max at any) 0)) :tests (when-not again? (:tests known))))

      (and (not known) (forms/same-protocol? form))
      (entry form nil (history/tick!))

      :else
      (let [before (forms/linkage form)]
        (eval form)
        (when (or (= "ns" (history/head form)) (not= before (select-keys (forms/linkage form) (keys before))))
          (vreset! relink? true))
        (history/note-form! *ns* form)
        (let [now (history/tick!)]
          (note-names! form :defined now)
          (entry form lines now))))))

(defn- drop-deleted!
  "Forgets the tests and fixtures that the file no longer has."
  [namespace file {:keys [tests fixtures loaded]} entries]
  (let [kept (into #{} (mapcat :tests) entries)
        keys-of #(into #{} (mapcat (comp forms/keys-in :form)) %)
        [had has] (map keys-of [loaded entries])]
    (doseq [[v before] tests
            :when (and (identical? before (meta v)) (not (kept v)) (sources/defined-in? v file))]
      (alter-meta! v dissoc :test))
    (doseq [[when-run k] {:each :clojure.test/each-fixtures :once :clojure.test/once-fixtures}
            :let [form-key ["use-fixtures" when-run]]
            :when (and (had form-key) (not (has form-key)) (identical? (k fixtures) (k (meta namespace))))]
      (alter-meta! namespace dissoc k))))

(defn- load-changes [{:keys [file owner] :as request}]
  (let [namespace (find-ns (symbol (or owner "user")))
        tests (test-vars namespace)
        loaded (mapv #(with-tests tests %) (some-> namespace (loaded-entries request)))
        before {:loaded loaded :fixtures (meta namespace) :tests (mapv (juxt identity meta) tests)}
        unused (volatile! (group-by :print loaded))
        relink? (volatile! false)
        entries (volatile! [])]
    (loading/each-form request
                       (fn [form lines]
                         (let [text (forms/fingerprint form)
                               known (first (get @unused text))]
                           (vswap! unused update text rest)
                           (vswap! entries conj
                                   (load-form! form lines (when (some-> known (intact? file)) known) relink?)))))
    (when-let [namespace (find-ns (symbol (or owner "user")))]
      (drop-deleted! namespace file before @entries)
      (let [file-name (loading/source-name file)]
        (history/update! namespace assoc-in [:loads file-name] {:entries @entries :at (history/tick!)})))
    nil))

(defn ready
  "Does nothing. The editor calls it to have this module loaded."
  [_client _args])

(defn scope
  "What an evaluation with the scope \"changes:\" does in place of loading the whole file."
  [_context _argument]
  {:load load-changes})
