(ns sodalite.runtime.debug-probes
  "Puts probes in the places of the project's functions, and puts the very same functions back.
  A probe passes a call to its function's recording copy, which is compiled when first needed, or on
  a thread that is not being recorded, to the function itself."
  (:require [clojure.string :as str]
            [sodalite.runtime.debug-definitions :as definitions]
            [sodalite.runtime.debug-track :as track]
            [sodalite.runtime.sources :as sources])
  (:import [clojure.lang AFunction MultiFn Namespace Var]
           [java.lang.ref WeakReference]
           [java.lang.reflect Field]
           [java.util Collections HashMap Map WeakHashMap]))

(set! *warn-on-reflection* true)

(defn occupant [[kind ^Var v dispatch]]
  (case kind
    :root (.getRawRoot v)
    :test (:test (meta v))
    :method (let [multimethod (.getRawRoot v)]
              (when (instance? MultiFn multimethod) (get (methods multimethod) dispatch)))))

(def ^:private ^Field root-field (doto (.getDeclaredField Var "root") (.setAccessible true)))

(defn- replace!
  "Leaves a place alone that the program has since filled. A var's watches are not told."
  [[kind ^Var v dispatch :as place] from to]
  (locking v
    (when (identical? from (occupant place))
      (case kind
        :root (.set root-field v to)
        :test (alter-meta! v assoc :test to)
        :method (.addMethod ^MultiFn (.getRawRoot v) dispatch to)))))

(defn- forwarding-arity [target signature arity]
  (let [hint #(when-let [tag ({\L 'long \D 'double} %)] {:tag tag})
        args (mapv #(symbol (str "arg" %)) (range arity))]
    (if signature
      (list (with-meta (mapv #(with-meta %1 (hint %2)) args signature) (hint (last signature)))
            `(.invokePrim ~(with-meta (list target) {:tag (symbol (str "clojure.lang.IFn$" signature))}) ~@args))
      (list args `((~target) ~@args)))))

(def ^:private forwarder
  "For some primitive signatures, such as LLD, a function that makes a probe with those signatures."
  (memoize
   (fn [signatures]
     (let [by-arity (into {} (map (juxt #(dec (count %)) identity)) signatures)
           most (mapv #(symbol (str "arg" %)) (range 6))]
       (binding [*ns* (the-ns (symbol (namespace `forwarder)))]
         (eval `(fn [~'target]
                  (fn ~@(for [arity (range 7)] (forwarding-arity 'target (by-arity arity) arity))
                    ([~@most ~'& more#] (.applyTo ~(with-meta '(target) {:tag 'clojure.lang.IFn})
                                                  (list* ~@most more#)))))))))))

(defn- signatures [function]
  (into #{} (keep #(second (re-matches #"clojure\.lang\.IFn\$([LDO]+)" (.getName ^Class %))))
        (.getInterfaces (class function))))

(defn copy-of
  "A probe's recording copy, as `recording-copy` gives it."
  [{:keys [copy]}]
  (force (:compiled @copy)))

(defn use-copy!
  "Has every thread run a given copy, such as one with breakpoints. Without one, only threads that
  are being recorded run a plain copy."
  [{:keys [place original copy]} given]
  (vreset! copy {:always? (some? given)
                 :compiled (or given (delay (definitions/recording-copy place original nil)))}))

(defn- create [place original]
  (let [probe {:place place :original original :copy (volatile! nil) :users (volatile! #{})}
        target (fn []
                 (let [recording (track/current-recording)]
                   (if (or recording (:always? @(:copy probe)))
                     (let [{:keys [function problem]} (copy-of probe)]
                       (when (and problem recording)
                         (track/note-skipped! recording (definitions/name-of place) problem))
                       (or function original))
                     original)))]
    (use-copy! probe nil)
    (assoc probe :stand-in ((forwarder (signatures original)) target))))

(defonce ^:private ^Map probes (HashMap.))

(defonce ^:private ^Map originals (Collections/synchronizedMap (WeakHashMap.)))

(defn unprobed
  "The function that a probe stands in for, or any other value as it is."
  [value]
  (or (when (instance? AFunction value) (some-> ^WeakReference (.get originals value) .get)) value))

(defn installed?
  "False too when the var has been removed, as a refresh of its namespace does."
  [{:keys [stand-in] [_ ^Var v :as place] :place}]
  (and (identical? stand-in (occupant place))
       (identical? v (some-> (Namespace/find (.-name (.-ns v))) (.findInternedVar (.-sym v))))))

(defn- probe-in [place]
  (let [probe (locking probes (.get probes place))]
    (when (and probe (installed? probe)) probe)))

(defn original [place]
  (unprobed (occupant place)))

(defn obstacle
  "Why no probe can go in a place, or nil."
  [[kind ^Var v :as place]]
  (let [function (original place)
        [owner own-name] (when (instance? AFunction function) (definitions/class-parts function))]
    (cond (and (= kind :root) (.isMacro v)) "it is a macro"
          (and (= kind :root) (:protocol (meta v))) "it is a protocol's method"
          (nil? own-name) "it is not a function"
          (or (meta function) (and (not= kind :method) (not= owner (namespace-munge (.-ns v)))))
          "its value was not made by its own `defn` or `fn`"
          (and (= kind :root) (str/includes? own-name "$")) "it was made inside another form or function")))

(defn acquire!
  "Gives the probe in a place, putting one there if need be. It stays until each user has released it."
  [place user]
  (locking probes
    (let [probe (or (probe-in place)
                    (let [found (occupant place)
                          ;; `with-redefs` may have put back a probe that was released meanwhile.
                          {:keys [original stand-in] :as probe} (create place (unprobed found))]
                      (.put originals stand-in (WeakReference. original))
                      (replace! place found stand-in)
                      (.put probes place probe)
                      probe))]
      (vswap! (:users probe) conj user)
      probe)))

(defn release! [{:keys [place original stand-in users] :as probe} user]
  (locking probes
    (when (empty? (vswap! users disj user))
      (replace! place stand-in original)
      ;; The program may have kept the probe.
      (use-copy! probe nil)
      (when (identical? probe (.get probes place)) (.remove probes place)))))

(defn- project-file? [file]
  (when (string? file)
    (if-let [path (sources/resolve-path file)]
      (not (re-find #"^jar:|[/\\]\.gitlibs[/\\]" path))
      (= file "NO_SOURCE_PATH"))))

(defonce ^:private surveys (atom {}))

(defn- survey [^Namespace namespace earlier]
  (let [mappings (.getMappings namespace)]
    (if (identical? mappings (:mappings earlier))
      earlier
      (let [vars (when-not (re-find #"^(sodalite\.runtime|nrepl\.|clojure\.core$)" (str namespace))
                   (vec (vals (ns-interns namespace))))
            files (distinct (map (comp :file meta) vars))]
        {:mappings mappings :vars vars
         ;; Without vars it may still have methods, as only the project's sources are then looked for.
         :project? (and vars (or (empty? vars) (some project-file? files)))}))))

(defn- survey-all []
  (swap! surveys (fn [earlier] (into {} (map (fn [one] [one (survey one (earlier one))])) (all-ns)))))

(defn forget-surveys! []
  (reset! surveys {}))

(defn- constructor?
  "True for the functions that `defrecord` and `deftype` add, which have no source to step through."
  [^Var v]
  (let [own-name (.getName (.-sym v))]
    (and (or (.startsWith own-name "->") (.startsWith own-name "map->"))
         (str/includes? (str (:doc (meta v))) "actory function for class"))))

(defn places-finder
  "Gives {:places-of :vars}: a function from a var to its places that hold project code, and all vars."
  []
  (let [surveyed (survey-all)
        project (into #{} (comp (filter (comp :project? val)) (map key)) surveyed)
        munged (into #{} (map namespace-munge) project)]
    {:vars (into [] (mapcat :vars) (vals surveyed))
     :places-of (fn [^Var v]
                  (let [root (.getRawRoot v)]
                    (cond (instance? MultiFn root)
                          (filter #(munged (first (definitions/class-parts (original %))))
                                  (for [dispatch (keys (methods root))] [:method v dispatch]))
                          (not (and (fn? root) (project (.-ns v)))) nil
                          (:test (meta v)) (cons [:test v] (when (:arglists (meta v)) [[:root v]]))
                          (not (or (.isMacro v) (constructor? v))) [[:root v]])))}))

(defn project-places
  "The places of all the project's functions that can take a probe."
  []
  (let [{:keys [places-of vars]} (places-finder)]
    (into [] (comp (mapcat places-of) (remove obstacle)) vars)))
