;; Has the JVM helper's `sources` module, which LOADING loads, answer the OPERATION with a REQUEST.
(fn [_]
  LOADING
  (str ((resolve (symbol OPERATION)) nil REQUEST)))
