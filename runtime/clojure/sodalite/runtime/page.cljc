(ns sodalite.runtime.page
  "Describes a bounded part of any value as a tree of nodes (ValueData in lib/model/value.ts).
  A part that throws or does not finish costs only its own node.

  This namespace and `holds` run on the JVM, in nbb and in compiled ClojureScript. They use no
  interop, `try` or reader conditionals: whatever depends on the platform is in `host`."
  (:require [sodalite.runtime.host :as host]
            [sodalite.runtime.limits :as limits]))

(def ^:private short-string "What is shown of a string once the page is full." 100)
(def ^:private short-wait "What a part may take once the page's time is up, in milliseconds." 50)
(def ^:private overtime "How long a page goes on trying parts after its time is up." 3000)
(def ^:private slow-step "An item that takes longer than this was computed, not just read." 2)

(defn open
  "Starts a page whose objects go into `hold`. The user's own *print-length* and *print-level* apply
  where they are tighter. `role` says how the root is treated:

  :result  A lazy root is waited for, and its exception is thrown, as at any REPL.
  :asked   The user asked for this very part, so it is waited for.
  nil      The root is a part like any other."
  [size role hold]
  (let [{:keys [items depth nodes characters] :as limit} (get limits/pages (keyword (or size "first")))
        {:keys [length level namespace-maps?]} (host/print-settings)]
    (assoc limit
           :items (min items (or length items))
           :depth (min depth (or level depth))
           :nodes (volatile! nodes)
           :characters (volatile! characters)
           :waited (volatile! 0)
           :namespace-maps? namespace-maps?
           :role role
           :hold hold
           :cache (atom {}))))

;;; Reading one value. This is the only code that runs the program's own, perhaps on another
;;; thread. It adds to `found` as it goes, so what came before a block or an exception is kept.

(def ^:private keyed? #{:map :record})
(def ^:private collection? #{:map :record :list :vector :set})

(defn- or-nil [work]
  (:value (host/attempt work nil)))

(defn- read-items!
  "Reads `room` items from `offset` on. Past the deadline it stops at the first slow one."
  [found value {:keys [kind]} {:keys [offset room deadline]}]
  (loop [remaining (nthnext (host/items value) offset), taken 0, before (host/now)]
    (let [now (host/now)]
      (cond
        (nil? remaining) (swap! found assoc :ended? true)
        (and (< taken room) (or (< now deadline) (<= (- now before) slow-step) (zero? taken)))
        (let [item (first remaining)]
          (swap! found update :items conj (if (keyed? kind) (host/entry item) item))
          (recur (next remaining) (inc taken) now))))))

(defn- read-collection! [found value {:keys [lazy? fallback] :as shape} {:keys [room] :as request}]
  (when-not (and lazy? (zero? room))
    (let [outcome (host/attempt #(read-items! found value shape request) nil)]
      (when (contains? outcome :failure)
        (if (and fallback (empty? (:items @found)))
          (swap! found assoc :shape fallback)
          (throw (:failure outcome))))))
  (when-not (:ended? @found)
    (swap! found assoc :total (or-nil #(host/size value)))))

(defn- read-value! [found value {:keys [cache meta? offset text-limit images?] :as request}]
  (let [shape (or (when images? (or-nil #(host/image value))) (host/shape value cache))]
    (swap! found assoc :shape shape :links (or-nil #(host/links value cache)))
    (when (collection? (:kind shape)) (read-collection! found value shape request))
    (case (:kind (:shape @found))
      :text (swap! found assoc :printed (host/printed value offset text-limit))
      :object (swap! found assoc-in [:shape :text] (host/object-text value (min 1000 text-limit)))
      nil)
    (when meta? (swap! found assoc :prefix (or-nil #(host/meta-prefix value))))
    (swap! found assoc :notes (or-nil #(host/notes value)))))

(defn- patience
  "How long to wait for a value, or nil for as long as it takes. A part gets half of the time that
  is left, so that one which blocks leaves time for those after it."
  [{:keys [role millis waited cache]} value root?]
  (cond
    (or-nil #(host/inert? value cache)) nil
    (and root? (or (= role :asked) (and (= role :result) (host/lazy? value)))) nil
    (> @waited (+ millis overtime)) 0
    (and root? role) millis
    :else (max short-wait (quot (- millis @waited) 2))))

(defn- text-limit [{:keys [string characters]}]
  (max short-string (min string @characters)))

(defn- with-earlier-failure
  "A lazy sequence throws only once, and then looks as if it ended there. The hold remembers."
  [{:keys [broken]} value found]
  (if-let [[_ failure] (first (filter #(identical? value (first %)) @broken))]
    (cond-> found (or (:ended? found) (contains? found :failure)) (assoc :ended? false :failure failure))
    (do (when (and (contains? found :failure) (:lazy? (:shape found)))
          (swap! broken conj [value (:failure found)]))
        found)))

(defn- survey
  "What could be read of a value in the time allowed, with the :failure that ended the reading."
  [{:keys [items nodes characters waited millis cache hold] :as page} value depth offset root?]
  (let [found (atom {:items []})
        wait (patience page value root?)
        start (host/now)
        request {:cache cache
                 :meta? (:meta? hold)
                 :offset offset
                 :room (if (and (< depth (:depth page)) (pos? @nodes)) items 0)
                 :deadline (+ start (or wait millis))
                 :text-limit (text-limit page)
                 :images? (pos? @characters)}
        outcome (when-not (= wait 0) (host/attempt #(read-value! found value request) wait))]
    (when wait (vswap! waited + (- (host/now) start)))
    (with-earlier-failure hold value (merge @found (select-keys outcome [:failure])))))

;;; Building nodes from what was read

(declare describe)

(defn- error-node [failure]
  {:kind :error
   :text (or (:value (host/attempt #(host/failure-text failure) (* 10 short-wait)))
             (host/type-name failure))})

(defn- text-node [page kind [text cut?]]
  (let [text (if cut? (host/whole-characters text) text)]
    (vswap! (:characters page) - (count text))
    {:kind kind :content text :cut (or cut? nil)}))

(defn- string-node [page text offset]
  (let [end (min (count text) (+ offset (text-limit page)))
        cut? (< end (count text))]
    (assoc (text-node page :string [(subs text offset end) cut?]) :total (when cut? (count text)))))

(defn- shared-namespace [entries]
  (let [names (map first entries)]
    (when (and (seq names) (every? qualified-ident? names) (apply = (map namespace names)))
      (namespace (first names)))))

(defn- collection-node [page value {:keys [shape items ended? total] :as found} place]
  (let [{:keys [depth offset ancestors]} place
        {:keys [kind navigable?]} shape
        inside {:depth (inc depth) :offset 0 :ancestors (conj ancestors value)}
        child (fn [k v] (describe page v (cond-> inside navigable? (assoc :origin [value k]))))
        children (if (keyed? kind)
                   (reduce (fn [nodes [k v]] (conj nodes (describe page k inside) (child k v))) [] items)
                   (into [] (map-indexed #(child (when (= kind :vector) (+ offset %1)) %2)) items))
        shared (when (and (:namespace-maps? page) (:lifts-namespace? shape) ended? (zero? offset))
                 (shared-namespace items))]
    (merge (select-keys shape [:kind :tag :open :close])
           (when shared {:keyNamespace shared :open (str "#:" shared "{")})
           (cond
             ended? {:children children}
             (contains? found :failure)
             {:children (-> (cond-> children (keyed? kind) (conj {:kind :error :text "..."}))
                            (conj (error-node (:failure found))))}
             :else {:children children :cut true :total total}))))

(defn- wrapper-node [page value {:keys [content] :as shape} {:keys [depth ancestors]}]
  (merge (select-keys shape [:kind :tag :open :close])
         (if (< depth (:depth page))
           {:children [(describe page content {:depth (inc depth) :offset 0 :ancestors (conj ancestors value)})]}
           {:children [] :cut true})))

(defn- with-prefix
  "Puts printed metadata in front of a node."
  [{:keys [kind tag open text] :as node} prefix]
  (cond
    (nil? prefix) node
    text (assoc node :text (str prefix text))
    (collection? kind)
    (assoc node :open (str prefix (or open (case kind :list "(" :vector "[" :set "#{" :map "{" (str "#" tag "{")))))
    open (assoc node :open (str prefix open))
    :else node))

(defn- composite-node [page value {:keys [depth offset root?] :as place}]
  (let [{:keys [shape printed] :as found} (survey page value depth offset root?)
        {:keys [kind]} shape
        failed? (contains? found :failure)]
    (when (and failed? root? (= :result (:role page)) (host/lazy? value))
      (throw (:failure found)))
    ;; Weighed lightly, so that a handful of images fit on a page.
    (when (= kind :image) (vswap! (:characters page) - (quot (count (:content shape)) 32)))
    (-> (cond
          (collection? kind) (collection-node page value found place)
          failed? (error-node (:failure found))
          (and (#{:tagged :ref} kind) (not (:text shape))) (wrapper-node page value shape place)
          (= kind :text) (text-node page :text (or printed ["" true]))
          shape shape
          (host/lazy? value) {:kind :list :children [] :cut true}
          :else {:kind :error :text (str "#unfinished[" (host/type-name value) "]")})
        (with-prefix (:prefix found))
        (merge (:notes found))
        (assoc :links (cond-> (vec (:links found)) (#{:object :text} kind) (conj :bean))))))

(defn- scalar-node [{:keys [cache hold]} value]
  (when-let [{:keys [kind] :as node} (host/scalar value)]
    (if (#{:symbol :var} kind)
      (-> (with-prefix node (when (:meta? hold) (:value (host/attempt #(host/meta-prefix value) short-wait))))
          (assoc :links (or-nil #(host/links value cache))))
      node)))

(defn- remember! [{:keys [hold]} value origin]
  (dec (count (swap! (:objects hold) conj [value origin]))))

(defn- describe
  "`origin` is the [collection key] that `nav` needs."
  [page value {:keys [offset origin ancestors] :as place}]
  (vswap! (:nodes page) dec)
  (let [outcome (host/attempt #(if (string? value) (string-node page value offset) (scalar-node page value)) nil)
        {:keys [kind links] :as node}
        (cond
          (contains? outcome :failure) (error-node (:failure outcome))
          (:value outcome) (:value outcome)
          (some #(identical? value %) ancestors) {:kind :cycle :text (str "#cycle[" (host/type-name value) "]")}
          :else (composite-node page value place))]
    (if (and (#{:nil :boolean :number} kind) (not origin))
      node
      (assoc node
             :id (remember! page value origin)
             :links (not-empty (cond-> (vec links) origin (conj :nav)))))))

(defn node
  "The node of a value. A starting `depth` shows less of it; `offset` skips what an earlier page had."
  [page value depth offset]
  (describe page value {:depth depth :offset offset :ancestors () :root? true}))
