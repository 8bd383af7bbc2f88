;; Loads the helper's SOURCE into nbb unless the global ENTRY is there, and attaches the editor CLIENT.
(clojure.core/let [recent [clojure.core/*1 clojure.core/*2 clojure.core/*3]]
  (nbb.core/await
   (.then (if (js/Reflect.has js/globalThis ENTRY) (js/Promise.resolve) (nbb.core/load-string SOURCE))
          (clojure.core/fn [_] (.attach (js/Reflect.get js/globalThis ENTRY) CLIENT STREAMS recent)))))
