(ns sodalite.runtime.stubs
  "Defines a module without compiling its functions, which is nearly all that loading costs. Each
  function starts as a stub, and its first call compiles it. No lock is taken for that: two threads
  that want the same function both compile it.

  This module is compiled whole at each first connection, so it is kept short and has few macros."
  (:import [clojure.lang DynamicClassLoader LineNumberingPushbackReader Namespace RT Var]
           [java.io StringReader]
           [java.util.concurrent CompletableFuture ConcurrentLinkedQueue TimeoutException TimeUnit]
           [java.util.concurrent.atomic AtomicReference]))

(set! *warn-on-reflection* true)

(def ^ConcurrentLinkedQueue stubs "Every stub, as a function that compiles it." (ConcurrentLinkedQueue.))

(def waits
  "[threads that are waiting for the compiler, when that number changed, milliseconds of waiting until then]"
  (atom [0 0 0]))

(def before-compiling "An atom of a function, which `anchor` supplies." (atom (constantly nil)))

(def ^:dynamic *ahead?*
  "True on a thread of ours that nobody waits for. It compiles by itself, and that counts as no wait."
  false)

(def ^:private bindings
  {#'*read-eval* true #'*unchecked-math* false #'*compile-files* false
   ;; Not the session's loader, which is locked while a class is looked up.
   Compiler/LOADER (DynamicClassLoader. (.getClassLoader ^Class RT))})

(def ^:macro plain-let "`let` without its slow check by clojure.spec. A syntax quote gives this name." @#'let)
(def ^:macro plain-fn "The same for `fn`." @#'fn)

(def ^:private core-mappings
  (into (assoc (ns-publics 'clojure.core) 'let #'plain-let 'fn #'plain-fn) RT/DEFAULT_IMPORTS))

(defn- evaluate
  [namespace file [text line function tag]]
  (with-bindings* (assoc bindings #'*ns* namespace #'*source-path* file)
    #(let* [form (read (doto (LineNumberingPushbackReader. (StringReader. text)) (.setLineNumber (int line))))]
       (eval (if function
               (list 'def (with-meta (second form) {:tag (some-> tag symbol)}) (cons 'fn (nnext form)))
               form)))))

(defn- count-wait [[threads since total] change]
  (let* [now (System/currentTimeMillis)]
    [(+ threads change) now (if (pos? threads) (+ total (- now since)) total)]))

(defn- ends-in-time? [^CompletableFuture outcome]
  (try (.get outcome 3 TimeUnit/SECONDS)
       true
       (catch TimeoutException _ false)
       (catch InterruptedException _
         (try (ends-in-time? outcome) (finally (.interrupt (Thread/currentThread)))))))

(defn- on-new-thread
  "The caller may have any bindings, have no stack left, or be interrupted. It may also hold a lock that
  the compiler needs, such as a var's or a namespace's, so in the end it compiles by itself."
  [compile!]
  (let* [outcome (CompletableFuture.)]
    (try (swap! waits count-wait 1)
         (doto (Thread. ^Runnable #(try (.complete outcome (compile!))
                                        (catch Throwable failure (.completeExceptionally outcome failure)))
                        "sodalite")
           (.setDaemon true)
           (.start))
         (or (ends-in-time? outcome) (compile!))
         (finally (swap! waits count-wait -1)))))

(defn- define-stub! [namespace file piece]
  (let* [^Var v (intern namespace (with-meta (symbol (piece 2)) {:tag (some->> (piece 3) symbol (ns-resolve namespace))}))
         compiled? (volatile! false)
         compile! #(when-not @compiled?
                     (@before-compiling namespace)
                     (evaluate namespace file piece)
                     (vreset! compiled? true))]
    (.bindRoot v (fn* [& args]
                   (when-not @compiled? (if *ahead?* (compile!) (on-new-thread compile!)))
                   (apply (.getRawRoot v) args)))
    (.add stubs compile!)))

(defn define-module!
  "Does what the module's `ns` form would, in a fraction of the time, and then defines each of its
  pieces: [text line], or for a function [text line name tag]."
  [^Namespace namespace file [requires imports & pieces]]
  (.set ^AtomicReference (.get (doto (.getDeclaredField ^Class Namespace "mappings") (.setAccessible true)) namespace)
        core-mappings)
  (with-bindings* (assoc bindings #'*ns* namespace) #(run! require (read-string requires)))
  (run! #(.importClass namespace (RT/classForNameNonLoading %)) imports)
  (run! #((if (get % 2) define-stub! evaluate) namespace file %) pieces)
  (dosync (commute @#'clojure.core/*loaded-libs* conj (ns-name namespace))))
