;; Describes a value in a REPL without the helper: as a page, if the function named `pager` is loaded,
;; and otherwise as text that is printed within limits.
(fn [value {:keys [pager client size items depth characters]}]
  (if-let [hold (some-> pager symbol resolve)]
    {:page (hold client size value)}
    (let [text (binding [*print-length* items, *print-level* depth] (pr-str value))]
      {:text (subs text 0 (min (count text) characters))
       :cut (> (count text) characters)})))
