;; Enters the namespace TARGET if it is loaded, and tells whether it was. scittle answers a request
;; with one value, so this is one form.
(if (clojure.core/find-ns 'TARGET)
  (do (clojure.core/in-ns 'TARGET) true)
  false)
