;; Charts and other views. Evaluate each form. No library is needed: Kindly's functions and
;; Portal's viewers only add the metadata that is written out here.

(ns charts)

(def requests
  (for [hour (range 24)
        [route weight] {"/" 40 "/cart" 25 "/checkout" 9}]
    {:hour hour
     :route route
     :hits (Math/round (* weight (- 2 (Math/cos (/ (- hour 3) 3.8)))))}))

;; A Vega-Lite spec is drawn at once.
(def traffic
  ^{:kindly/kind :kind/vega-lite}
  {:data {:values requests}
   :width 420
   :height 160
   :mark {:type :area :tooltip true}
   :encoding {:x {:field :hour :type :quantitative}
              :y {:field :hits :type :quantitative}
              :color {:field :route :type :nominal}}})

traffic

;; Numbers, and rows with a number in them, have a chart among their views. Point at the result and
;; click its graph button.
(map #(Math/sin (/ % 20.0)) (range 500))

(for [[route rows] (group-by :route requests)]
  {:route route :hits (reduce + (map :hits rows))})

;; Hiccup can hold any of the other kinds.
^{:kindly/kind :kind/hiccup}
[:div
 ^{:kindly/kind :kind/md} ["### Traffic" "The peak is in the *afternoon*."]
 traffic
 ^{:kindly/kind :kind/table} {:column-names [:route :limit] :row-vectors [["/" 200] ["/cart" 100]]}
 ^{:kindly/kind :kind/code} ["(reduce + (map :hits requests))"]]
