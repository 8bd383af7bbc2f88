;; The editor evaluates this function with [namespace file source] triples, dependencies first.
;; Namespaces carry a hash of the sources, so one that is loaded is already the right version.
;; It is evaluated in the user's namespace, where any short name may have been redefined.
;; The lock is taken only for a module that is missing, so a new connection waits for no other load.
(clojure.core/fn [modules]
  (clojure.core/binding [clojure.core/*unchecked-math* false
                         clojure.core/*compile-files* false]
    (clojure.core/doseq [[module file source] modules
                         :let [module (clojure.core/symbol module)
                               loaded? #(:sodalite/loaded (clojure.core/meta (clojure.core/find-ns module)))]
                         :when (clojure.core/not (loaded?))]
      (clojure.core/locking clojure.lang.RT/REQUIRE_LOCK
        (clojure.core/when-not (loaded?)
          (clojure.lang.Compiler/load (java.io.StringReader. source) file file)
          (clojure.core/alter-meta! (clojure.core/find-ns module) clojure.core/assoc :sodalite/loaded true))))))
