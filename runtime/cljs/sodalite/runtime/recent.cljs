(ns sodalite.runtime.recent
  "Keeps *1, *2, *3 and *e as the user's own evaluations left them.")

(defn- put! [[one two three]]
  #?(:org.babashka/nbb (doseq [[target value] [[#'*1 one] [#'*2 two] [#'*3 three]]]
                         (alter-var-root target (constantly value)))
     :cljs (do (set! *1 one) (set! *2 two) (set! *3 three)))
  nil)

(defonce ^:private saved (atom nil))

(defn save!
  "nbb puts the value of each request in *1, also of ours. `restore!` undoes that afterwards."
  [recent]
  (swap! saved #(or % recent))
  nil)

(defn restore! []
  (some-> @saved put!)
  (reset! saved nil))

(defn remember! [value]
  (restore!)
  (put! [value *1 *2]))

(defn remember-error! [thrown]
  #?(:org.babashka/nbb (alter-var-root #'*e (constantly thrown))
     :cljs (set! *e thrown))
  nil)
