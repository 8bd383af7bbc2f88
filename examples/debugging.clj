(ns debugging
  "A shop to try the debugger on, in a JVM REPL.")

(def prices {"tea" 4, "pot" 30, "cup" 8})

(defn line-total [{:keys [item quantity]}]
  (let [price (get prices item)]
    (if (>= quantity 10)
      (* price (dec quantity))
      (* price quantity))))

(defn total [lines]
  (->> lines
       (mapv line-total)
       (reduce +)))

(defn checkout [{:keys [lines]}]
  {:items (vec (for [line lines]
                 (:item line)))
   :total (total lines)})

(comment
  ;; 1. Load this file, and debug this form (ctrl-; shift-d). Step with n and p.
  ;;    In the `for`, [ and ] change the iteration. t shows the calls; q stops.
  (checkout {:lines [{:item "tea" :quantity 12} {:item "pot" :quantity 1}]})

  ;; 2. Evaluate this, and follow the error's "debug" link to the expression that threw.
  (checkout {:lines [{:item "cup" :quantity 2} {:item "jug" :quantity 1}]})

  ;; 3. Put the cursor in `checkout` and record it (ctrl-; [). Evaluate this form.
  ;;    Then go back into `checkout`, and choose a call (ctrl-; shift-h).
  ;; 4. Set a breakpoint on `(reduce +)` (ctrl-; .), and evaluate this form again.
  ;;    c resumes a paused thread.
  (dotimes [n 3]
    (future (checkout {:lines [{:item "cup" :quantity n}]})))
  )
