;; Prints the REPL's last value within limits, where the server's own printer takes none.
(fn [items depth characters]
  (let [text (binding [*print-length* items, *print-level* depth] (pr-str *1))]
    {:text (subs text 0 (min (count text) characters))
     :cut (> (count text) characters)}))
