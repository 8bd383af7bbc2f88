;; Tells whether the namespace TARGET is loaded, in any dialect. Giving *1 back leaves it as it was.
(if (clojure.core/find-ns 'TARGET) clojure.core/*1 :sodalite/not-loaded)
