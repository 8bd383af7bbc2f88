;; Lists the namespaces of a build, each with its file unless that is in a jar. Its :build-sources will
;; not do, because a `require` at the REPL replaces them.
(fn [{:keys [build]}]
  (binding [*print-length* nil, *print-level* nil]
    (pr-str (vec (for [id (or (seq (mapcat :sources (:build-modules build))) (:build-sources build))
                       :let [{:keys [type ns file]} (get (:sources build) id)]
                       :when (= type :cljs)]
                   [(str ns) (some-> file str)])))))
