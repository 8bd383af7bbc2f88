;; squint's printer takes no limits, and an endless sequence would end its server. This function
;; cuts lazy sequences near the top of a value after ITEMS items, and marks each cut.
(fn bounded [value depth]
  (let [inner (fn [part] (bounded part (clojure.core/dec depth)))
        type (if (clojure.core/some? value) (.-constructor value))]
    (cond
      (clojure.core/zero? depth) value
      (clojure.core/identical? type js/Array) (.map value inner)
      (clojure.core/identical? type js/Object) (clojure.core/update-vals value inner)
      (clojure.core/and type (.includes #js ["LazyIterable" "LazySeq" "Cons"] (.-name type)))
      (let [items (clojure.core/vec (clojure.core/take (clojure.core/inc ITEMS) value))]
        (clojure.core/concat (.map (.slice items 0 ITEMS) inner)
                             (if (clojure.core/> (.-length items) ITEMS) ["sodalite/cut"])))
      :else value)))
