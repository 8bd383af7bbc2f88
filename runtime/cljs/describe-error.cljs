;; Describes what shadow-cljs holds under the id TARGET: a thrown value and its causes, root first.
;; ITEMS and DEPTH bound the printing of their data.
(cljs.core/loop [error (:obj (shadow.remote.runtime.eval-support/get-ref TARGET))
                 causes ()]
  (cljs.core/let [error? (cljs.core/instance? js/Error error)
                  data (if error? (cljs.core/ex-data error) error)
                  cause (cljs.core/when error? (cljs.core/unchecked-get error "cause"))
                  causes (cljs.core/conj
                          causes
                          {:type (cljs.core/cond (cljs.core/not error?) ""
                                                 data "ExceptionInfo"
                                                 :else (cljs.core/unchecked-get error "name"))
                           :message (if error? (cljs.core/ex-message error) "A value was thrown")
                           :stack (cljs.core/when error? (cljs.core/unchecked-get error "stack"))
                           :data (cljs.core/when (cljs.core/some? data)
                                   (cljs.core/binding [cljs.core/*print-length* ITEMS
                                                       cljs.core/*print-level* DEPTH]
                                     (cljs.core/pr-str data)))})]
    (if (cljs.core/and cause (cljs.core/< (cljs.core/count causes) 10))
      (recur cause causes)
      causes)))
