(ns sodalite.runtime.guard
  "Runs the program's own code so that a throw, and on Node also an endless loop, ends only that work.")

(defonce ^:private watchdog (atom nil))
(defonce ^:private depth (atom 0))

(defn node? []
  (some? (some-> (unchecked-get js/globalThis "process") (unchecked-get "versions") (unchecked-get "node"))))

(defn use-node!
  "Turns time limits on. `vm` is Node's module of that name, which alone can end running JavaScript."
  [vm]
  (when (and vm (not @watchdog))
    (reset! watchdog {:vm vm :context (.createContext vm #js {})})))

(defn limited?
  "True while running code may be ended at any point."
  []
  (pos? @depth))

(defn- caught [work]
  (try {:value (work)}
       ;; Without this hint the interpreter leaves its call stack out of an error.
       #?(:org.babashka/nbb (catch ^:sci/error js/Error failure {:failure failure}))
       (catch :default failure {:failure failure})))

(defn- caught-in-time
  "Code that is ended skips its `finally` blocks, so the limit is generous, and printing is restored."
  [{:keys [vm context]} work millis]
  (let [before @depth]
    (unchecked-set context "work" #(caught work))
    (swap! depth inc)
    (binding [*print-length* *print-length*, *print-level* *print-level*, *print-fn* *print-fn*]
      (try (.runInContext vm "work()" context #js {:timeout (js/Math.ceil (max 200 (* 2 millis)))})
           (catch :default failure
             (when-not (= "ERR_SCRIPT_EXECUTION_TIMEOUT" (unchecked-get failure "code"))
               {:failure failure}))
           (finally (reset! depth before)
                    (unchecked-set context "work" nil))))))

(defn attempt
  "Calls `work`, and gives {:value v}, or {:failure thrown}, or nil if it took far more than `millis`."
  [work millis]
  (if (and millis @watchdog)
    (caught-in-time @watchdog work millis)
    (caught work)))
