;; Tells whether the namespace TARGET is loaded. A namespace's object also exists when only one
;; below it is, so it must have vars too. Giving *1 back leaves it as it was in a REPL that sets it.
(if (cljs.core/and (cljs.core/find-ns 'TARGET) (cljs.core/seq (cljs.core/ns-interns 'TARGET)))
  RESULT
  :sodalite/not-loaded)
