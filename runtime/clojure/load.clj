;; The editor evaluates this function with the full name of `stubs/define-module!`, and with
;; [namespace file source] triples, dependencies first. A source is text, or a vector for that function.
;; When all are text, the name may be nil.
;; Namespaces carry a hash of the sources, so one that is loaded is already the right version.
;; A lock is taken only for a module that is missing, so a new connection waits for no other load.
(fn [define modules]
  (let [stubs (when define (create-ns (symbol (namespace (symbol define)))))]
    ;; A mark for `anchor`. It is a var because the `ns` form resets the metadata.
    (when stubs (intern stubs 'loading? true))
    (push-thread-bindings {#'*unchecked-math* false, #'*compile-files* false})
    (try
      (run! (fn [[module file source]]
              (let [namespace (create-ns (symbol module))]
                (when-not (:sodalite/loaded (meta namespace))
                  ;; Only a module that comes as text may load a library that the program also wants.
                  ;; The namespace will not do as the lock: `meta` takes that, also while a stub is compiled.
                  (locking (if (string? source) clojure.lang.RT/REQUIRE_LOCK (.intern (str module)))
                    (when-not (:sodalite/loaded (meta namespace))
                      (if (string? source)
                        (clojure.lang.Compiler/load (java.io.StringReader. source) file file)
                        ((find-var (symbol define)) namespace file source))
                      (alter-meta! namespace assoc :sodalite/loaded true))))))
            modules)
      (finally (pop-thread-bindings)
               (when stubs (ns-unmap stubs 'loading?))))))
