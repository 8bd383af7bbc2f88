(ns handler
  "A request handler to try watch points on. It needs a JVM REPL, and no library.")

(def prices {"A-1" 12.5M, "B-2" 4M})

(defn line-total [{:keys [sku quantity]}]
  (* quantity (prices sku)))

;; 1. Load this file. Put the cursor on `(reduce` and add a watch point (ctrl-; w).
(defn checkout [{:keys [params headers]}]
  (let [{:keys [lines coupon]} params
        discount (if (= coupon "TEN") 0.9M 1)]
    {:status 200
     :body {:customer (get headers "x-customer")
            :total (* discount
                      (reduce + (map line-total lines)))}}))

(comment
  ;; 2. Evaluate these. Then evaluate any block in `checkout`, such as `(map line-total lines)`.
  (checkout {:headers {"x-customer" "ada"}
             :params {:lines [{:sku "A-1" :quantity 2} {:sku "B-2" :quantity 1}]}})
  (checkout {:headers {"x-customer" "kit"}
             :params {:coupon "TEN" :lines [{:sku "B-2" :quantity 5}]}})

  ;; 3. This one fails, and the frame of `checkout` shows its locals.
  (checkout {:params {:lines [{:sku "C-3" :quantity 1}]}})
  )
