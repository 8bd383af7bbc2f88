(ns sodalite.runtime.libraries
  "Adds a library to the running program with Clojure 1.12's `add-lib`."
  (:require [clojure.edn :as edn]
            [clojure.java.io :as io]
            [clojure.string :as str]
            [sodalite.runtime.causes :as causes]))

(set! *warn-on-reflection* true)

(defn- refuse [& words]
  (throw (ex-info (apply str words) {})))

(defn- parse
  "[library coordinate], from a name and a version or a map, as deps.edn or project.clj writes them."
  [text]
  (let [quoted (str/replace text #"^(\s*[^\s\[{]+\s+)(\w\S*)\s*$" "$1\"$2\"")
        items (try (edn/read-string (str "[" quoted "\n]")) (catch RuntimeException _))
        [library coordinate :as parts] (cond (next items) items
                                             (map? (first items)) (apply concat (first items))
                                             (vector? (first items)) (first items)
                                             :else items)]
    (when-not (and (symbol? library) (<= (count parts) 2) ((some-fn nil? string? map?) coordinate))
      (refuse text " does not name a library. Write group/name, and then a version or a coordinate map if you like."))
    [(if (namespace library) library (symbol (name library) (name library)))
     (if (string? coordinate) {:mvn/version coordinate} coordinate)]))

(defn- basis []
  ((requiring-resolve 'clojure.java.basis/current-basis)))

(defn- explanation [failure]
  (cond (re-find #"Clojure CLI version|Cannot run program" (str (causes/message (causes/root failure))))
        "add-lib runs the Clojure CLI, so the REPL's PATH needs its version 1.11.1.1347 or later."
        (not (:mvn/repos (basis)))
        "This REPL was not started by the Clojure CLI, so add-lib knows of no repository."))

(defn add!
  "Gives the libraries that were added. It runs as an evaluation, because add-lib changes the class
  loader and the *data-readers* of the thread that calls it."
  [text]
  (let [[library coordinate] (parse text)
        add-lib (requiring-resolve 'clojure.repl.deps/add-lib)]
    (try
      (with-bindings {(resolve 'clojure.core/*repl*) true}
        (if coordinate (add-lib library coordinate) (add-lib library)))
      (catch Exception failure
        (if-let [reason (explanation failure)]
          (throw (ex-info (str reason "\n" (causes/message (causes/root failure))) {}))
          (throw failure))))))

(defn loader
  "The code that adds a library. It throws the reason when that cannot work."
  [_client {:keys [library]}]
  (when-not (io/resource "clojure/repl/deps.clj")
    (refuse "Adding a library needs Clojure 1.12, and this REPL runs " (clojure-version)
            ". Add it to the project's dependencies and start the REPL again."))
  (let [[named] (parse library)]
    (when-let [present (get-in (basis) [:libs named])]
      (refuse named " is already on the classpath" (some->> (:mvn/version present) (str ", in version "))
              ". Changing a library's version needs a new REPL."))
    (pr-str (list `add! library))))
