;; Reads what the report of a compile error leaves out from its exception, which is in *1: the line and
;; column of the fault, and the source of the form that holds it.
(let [data (keep ex-data (take 32 (take-while some? (iterate ex-cause *1))))
      place (or (last (filter :clojure.error/line data)) (some (comp meta :form) data))]
  (binding [*print-length* nil]
    (pr-str [(:clojure.error/line place (:line place))
             (:clojure.error/column place (:column place))
             (some :source data)])))
