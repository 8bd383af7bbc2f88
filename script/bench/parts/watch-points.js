// What a watch point costs a call on the JVM, alone and among 500. Calls are timed in the JVM.

const { median, pause } = require('../measure');

const CALLS = 2_000_000;
const OTHERS = 499;

/** Each call goes through the var itself, as a call of `map` or of a router does, and its result is kept. */
const PROGRAM = `(ns bench.watching)
(defn nanoseconds [v]
  (let [kept (object-array 1), start (System/nanoTime)]
    (dotimes [i ${CALLS}] (aset kept 0 (v i)))
    (/ (- (System/nanoTime) start) ${CALLS}.0)))
(defn plain [x] (inc x))
(defn watched [x] (inc x))`;

const helperVar = (name) =>
  `(some #(when (re-find #"^sodalite\\..*\\.watch$" (str %)) (ns-resolve % '${name})) (all-ns))`;

const POINTS = `(vals @@${helperVar('points')})`;

/** The helper's own operations add these, because the command would take a minute for so many. */
const ADD_OTHERS = `(def others
    (vec (for [i (range ${OTHERS})
               :let [{:keys [client]} (first ${POINTS})
                     point {:id (str "other-" i) :calls 20 :namespace (str "bench.watching.other" (quot i 20))}
                     {:keys [before after]} (${helperVar('add')} client point)
                     defined (binding [*ns* (create-ns (symbol (:namespace point)))]
                               (eval (read-string (str "(def f" i " (fn* [x] " before "(clojure.core/inc x)" after "))"))))]]
           (do (assert (${helperVar('confirm')} client point))
               (defined 0)
               defined))))`;

/** Calls all of them for two seconds. Gives the processor time of the helper's threads, and of this one. */
const PROCESSOR_TIMES = `(let [bean (java.lang.management.ManagementFactory/getThreadMXBean)
        times (fn [] (into {} (map (juxt identity #(.getThreadCpuTime bean (.getId %)))) (keys (Thread/getAllStackTraces))))
        before (times)
        end (+ (System/currentTimeMillis) 2000)]
    (while (< (System/currentTimeMillis) end) (run! #(% 1) others))
    (let [used (fn [test] (/ (reduce + (for [[thread time] (times) :when (test thread)] (- time (before thread 0)))) 1e6))]
      [(used #(= "sodalite" (.getName %))) (used #{(Thread/currentThread)})]))`;

async function timeCalls(run, names) {
  const samples = names.map(() => []);
  for (let round = -10; round < 21; round++) {
    for (const [index, name] of names.entries()) {
      const time = await run.ask(`(bench.watching/nanoseconds #'bench.watching/${name})`);
      if (round >= 0) samples[index].push(time);
    }
  }
  return samples.map(median);
}

async function watchPoints(run) {
  const { stage } = run;
  const file = await stage.open(PROGRAM);
  await stage.command('load-file');
  file.moveToEnd();
  await stage.command('add-watch');
  const row = (work, value, base, limit, unit = 'ns') =>
    run.rows.push({ work, value, unit, base, limit });

  const [plain, alone] = await timeCalls(run, ['plain', 'watched']);
  const [latest] = await run.ask(`(mapv :number (${helperVar('calls')} nil (first ${POINTS})))`);
  if (latest !== 31 * CALLS) throw new Error(`The watch point counted ${latest} calls.`);
  row('A call of a trivial function with a watch point, beside a plain call', alone, plain, 5);

  await run.ask(ADD_OTHERS);
  const points = await run.ask(`(count ${POINTS})`);
  if (points !== OTHERS + 1) throw new Error(`There are ${points} watch points.`);
  await pause(1000);
  const [, among] = await timeCalls(run, ['plain', 'watched']);
  row('The same among 500 watch points, beside one', among, alone, 1.2);

  await run.ask(PROCESSOR_TIMES);
  const [helper, program] = await run.ask(PROCESSOR_TIMES);
  const work = "Processor time of the reports while all 500 are hit, beside the program's";
  row(work, helper, program, 0.1, 'ms');
  await run.ask(
    `(doseq [n (all-ns) :when (.startsWith (str n) "bench.watching")] (remove-ns (ns-name n)))`,
  );
}

module.exports = { 'watch-points': (run) => run.connected('nrepl', () => watchPoints(run)) };
