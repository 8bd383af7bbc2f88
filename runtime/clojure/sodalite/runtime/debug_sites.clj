(ns sodalite.runtime.debug-sites
  "Numbers the places in recorded code. A unit is one compilation of one definition. A site is a
  place in it that makes events: {:id :unit :kind :span :scope :loops}."
  (:import [java.util Map]
           [java.util.concurrent ConcurrentHashMap]
           [java.util.concurrent.atomic AtomicLong]))

(set! *warn-on-reflection* true)

(defonce ^:private ^Map sites (ConcurrentHashMap.))
(defonce ^:private ^AtomicLong last-id (AtomicLong.))
(defonce ^:private ^AtomicLong forgotten (AtomicLong.))

(defn unit
  "`about` has the definition's :name, :text, :file and :line."
  [about]
  (assoc about
         :id (.incrementAndGet last-id)
         :sites (atom {})
         ;; The spans of all written forms that are evaluated.
         :expressions (atom #{})
         :mentions (atom #{})))

(defn site [id]
  (.get sites (long id)))

(defn sites-of [unit]
  (keep site (vals @(:sites unit))))

(defn add!
  "Gives the number of a site. Code that a macro repeats, as `for` does, shares its sites. A loop is
  known by the first site in it that `starts-pass?`, which has an event on each iteration."
  [{:keys [unit scope loops tail?]} {:keys [kind span name starts-pass?] :as fields}]
  (let [site-key [kind span name]
        known (get @(:sites unit) site-key)
        id (or known (.incrementAndGet last-id))]
    (when starts-pass?
      (doseq [anchor loops :when (nil? @anchor)] (vreset! anchor id)))
    (when-not known
      (swap! (:sites unit) assoc site-key id)
      (.put sites id (assoc fields :id id :unit unit :scope scope :tail? tail?
                            :loops (vec (distinct (keep deref loops))))))
    id))

(defn set-hint! [id hint]
  (some->> (some-> (site id) (assoc :hint hint)) (.put sites (long id))))

(defn last-forgotten
  "Sites up to this number are gone, though a closure that the program has kept may still name them."
  ^long []
  (.get forgotten))

(defn forget-all! []
  (.set forgotten (.get last-id))
  (.clear sites))
