;; Describes an exception as data, in a REPL without the helper: on the JVM, or in babashka, whose
;; interpreter wraps it in one of its own that has the position and the call stack.
(fn [failure items depth]
  (let [chain (take 20 (take-while some? (iterate #(.getCause ^Throwable %) failure)))
        data-of #(try (ex-data %) (catch Throwable _))
        interpreter? #(contains? #{:sci/error :sci.error/parse :edamame/error} (:type (data-of %)))
        wrapper? #(or (interpreter? %) (:clojure.error/phase (data-of %)) (:clojure.error/line (data-of %)))
        causes (or (seq (remove wrapper? chain)) [(last chain)])
        ;; The innermost wrapper is the closest to the fault.
        place (data-of (last (filter wrapper? chain)))
        sites (->> chain (filter interpreter?) reverse (keep (comp :sci.impl/callstack data-of)) (mapcat (comp reverse deref)))
        printed (fn [data]
                  (try (binding [*print-length* items, *print-level* depth] (pr-str data))
                       (catch Throwable _ "#<cannot be printed>")))]
    {:causes (vec (for [^Throwable cause (reverse causes)]
                    (if (wrapper? cause)
                      {:type "" :message (str (.getMessage cause))}
                      {:type (.getName (class cause))
                       :message (str (.getMessage cause))
                       :data (some-> (data-of cause) printed)})))
     :phase (or (some-> (or (:clojure.error/phase place) (:phase place)) name)
                (when (or (:clojure.error/line place) (contains? #{:sci.error/parse :edamame/error} (:type place)))
                  "parse"))
     :file (or (:clojure.error/source place) (:file place))
     :line (or (:clojure.error/line place) (:line place))
     :column (or (:clojure.error/column place) (:column place))
     :sites (vec (for [site (take 200 sites)
                       :let [callee (:f-meta site)]]
                   {:file (:file site)
                    :line (:line site)
                    :column (:column site)
                    :namespace (str (:ns site))
                    :callee (when (:name callee) (str (:ns callee) "/" (:name callee)))}))
     :trace (when-not (some interpreter? chain)
              (vec (for [^StackTraceElement frame (take 200 (.getStackTrace ^Throwable (last chain)))]
                     [(.getClassName frame) (.getMethodName frame) (.getFileName frame) (.getLineNumber frame)])))}))
