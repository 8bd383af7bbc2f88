;; Gives a function from the compiler's state to an operation's answer. It is compiled for each
;; completion, so it defines no function itself. Every name is qualified, as it is evaluated in a
;; namespace where the user may define anything.
(do LOADING
    (clojure.core/or
     (if (:sodalite/loaded (clojure.core/meta (clojure.core/find-ns (quote MODULE))))
       ((clojure.core/find-var (quote MODULE/answering)) OPERATION ARGUMENTS))
     (clojure.core/constantly "{\"missing\": true}")))
