(ns tour
  "Put the cursor in a form and press ctrl-enter.
  shift-enter takes only the innermost brackets."
  (:require [clojure.string :as str]))

(str/upper-case (str "hello, " "sodalite"))

;; ctrl-; f loads the file, which defines all of this.
(def cart
  [{:sku "A-1" :name "Kettle" :quantity 1}
   {:sku "C-3" :name "Teacup" :quantity 4}
   {:sku "B-7" :name "Teapot" :quantity 1}])

;; Click the triangle to open a value. Point at a row
;; to copy it, or to see it as a table.
(group-by :quantity cart)

;; Output goes to the console, which ctrl-; o opens.
(doseq [{:keys [name quantity]} cart]
  (println quantity "x" name))

(def prices {"A-1" 30 "C-3" 5})

(defn cost [{:keys [sku quantity]}]
  (when-not (prices sku)
    (throw (ex-info (str "no price for " sku) {:sku sku})))
  (* quantity (prices sku)))

(defn checkout [items]
  (reduce #(+ %1 (cost %2)) 0 items))

(checkout (take 2 cart))

;; The forms in a comment count as top level.
(comment
  ;; Only the first page of this is printed.
  (iterate #(+ 7 %) 0)

  ;; This one fails. Click a frame to go there.
  (checkout cart)
  )
