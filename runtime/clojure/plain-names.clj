;; Answers nREPL's `completions` and `lookup` ops with nothing but clojure.core, for a REPL that has
;; neither them nor the helper.
(fn [op namespace-name text]
  (let [here (or (find-ns (symbol namespace-name)) (the-ns 'clojure.core))
        fields (fn [v]
                 (let [{:keys [arglists doc file line column macro] :as about} (meta v)]
                   {:name (str (:name about))
                    :ns (str (:ns about))
                    :type (cond macro "macro" arglists "function" :else "var")
                    :macro (boolean macro)
                    :arglists-str (some->> arglists (map pr-str) (interpose "\n") (apply str))
                    :doc (when (string? doc) doc)
                    :file file
                    :line line
                    :column column}))
        [_ qualifier] (re-matches #"([^/]+)/.*" text)
        owner (when qualifier
                (or (get (ns-aliases here) (symbol qualifier)) (find-ns (symbol qualifier))))
        vars (if qualifier
               (for [[named v] (some-> owner ns-publics)] [(str qualifier "/" named) v])
               (for [[named v] (ns-map here) :when (var? v)] [(str named) v]))
        namespaces (when-not qualifier
                     (map str (concat (keys (ns-aliases here)) (all-ns))))
        matches? #(.startsWith ^String % ^String text)]
    (if (= op "lookup")
      {:info (some (fn [[named v]] (when (= named text) (fields v))) vars)}
      {:completions (vec (take 300 (sort-by (comp count :candidate)
                                            (concat (for [[named v] vars :when (matches? named)]
                                                      (assoc (fields v) :candidate named))
                                                    (for [named namespaces :when (matches? named)]
                                                      {:candidate named :type "namespace"})))))})))
