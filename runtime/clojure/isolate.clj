;; The editor passes each of the other forms in this folder to this function, quoted. The session's
;; namespace may have given `symbol` or `Throwable` another meaning, and clojure.core has not.
(clojure.core/fn [form]
  (clojure.core/binding [clojure.core/*ns* (clojure.core/the-ns 'clojure.core)]
    (clojure.core/eval form)))
