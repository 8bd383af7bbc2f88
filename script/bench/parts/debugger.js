// Recording, stepping, and the cost of a large project to the debugger.

const { compare, median } = require('../measure');
const { QUICK, TRIVIAL } = require('../run');

const ITERATIONS = 250_000;
const EXPRESSIONS_PER_ITERATION = 4;

const SQUARES = `(defn squares [^long n]
  (loop [i 0, sum 0]
    (if (< i n)
      (recur (inc i) (+ sum (* i i)))
      sum)))`;

/** The same function, with the value of each expression added to a list by hand. */
const LISTED = `(defn listed [^long n]
  (let [values (java.util.ArrayList.)]
    (loop [i 0, sum 0]
      (if (let [v (< i n)] (.add values v) v)
        (recur (let [v (inc i)] (.add values v) v)
               (let [v (+ sum (let [v (* i i)] (.add values v) v))] (.add values v) v))
        (.size values)))))`;

const THREE = `(defn net [x] (* x 2))
(defn tax [x] (quot (net x) 5))
(defn gross [x] (+ (net x) (tax x)))`;

const REST_OF_500 = `(doseq [[n names] (map-indexed vector (partition-all 20 (range 497)))]
  (binding [*ns* (create-ns (symbol (str "bench.rest" n)))]
    (refer-clojure)
    (doseq [i names] (eval (list 'defn (symbol (str "f" i)) '[x] (list 'str 'x i))))))`;

const REMOVE_THE_REST = `(doseq [n (all-ns) :when (.startsWith (str n) "bench.rest")] (remove-ns (ns-name n)))`;

async function loadedFile({ stage }, text) {
  const file = await stage.open(text);
  await stage.command('load-file');
  return file;
}

/** Timed in the JVM. Both sides include the arithmetic itself. */
async function recording(run) {
  await loadedFile(run, `(ns bench.recording)\n${LISTED}\n${SQUARES}`);
  await run.stage.command('record-top-block');
  const nanoseconds = (name) =>
    run.ask(`(do (System/gc)
                 (let [start (System/nanoTime)]
                   (bench.recording/${name} ${ITERATIONS})
                   (/ (- (System/nanoTime) start) ${ITERATIONS * EXPRESSIONS_PER_ITERATION}.0)))`);
  const [ours, base] = [[], []];
  for (let round = -10; round < 21; round++) {
    const times = [await nanoseconds('squares'), await nanoseconds('listed')];
    if (round >= 0) [ours, base].forEach((samples, index) => samples.push(times[index]));
  }
  await run.stage.command('stop-recording');
  run.rows.push({
    work: 'Recording an expression, beside adding its value to an ArrayList',
    value: median(ours),
    unit: 'ns',
    base: median(base),
    limit: 3,
  });
}

async function stepping(run) {
  const { stage } = run;
  const text = `(ns bench.stepping)\n${SQUARES}\n(comment)\n(squares ${ITERATIONS})`;
  const file = await loadedFile(run, text);
  await stage.command('debug-top-block');
  // From the end, so that every look-up has the whole recording behind it.
  await stage.command('step-out');
  const step = { before: () => file.activate(), work: () => stage.command('step-back') };
  const times = await compare({ step, base: await run.command(TRIVIAL) }, QUICK);
  await file.activate();
  if (!/step 999,\d+ of 1,000,00\d/.test(stage.shownText())) throw new Error('It did not step.');
  await stage.command('stop-debugging');
  run.ratio('A step in a recording of a million, beside a trivial form', times.step, times.base, 2);
}

/** One JVM is both projects in turn. An untimed run follows each change, as in a session's course. */
async function projectSize(run) {
  const { stage } = run;
  const file = await loadedFile(run, `(ns bench.three)\n${THREE}\n(gross 10)`);
  const debug = () => stage.command('debug-top-block');
  const kind = (change) => ({
    async before() {
      await run.ask(change);
      await file.activate();
      for (const timed of [false, true]) {
        await stage.command('stop-debugging');
        file.moveToEnd();
        if (!timed) await debug();
      }
    },
    work: debug,
  });
  const { large, small } = await compare(
    { large: kind(REST_OF_500), small: kind(REMOVE_THE_REST) },
    { rounds: 15, warmUps: 5 },
  );
  if (!/step 1 of 12/.test(stage.shownText())) throw new Error('It did not record all three.');
  await stage.command('stop-debugging');
  run.ratio('Debug Top Block among 500 functions, beside the 3 that it calls', large, small, 2);
}

module.exports = {
  'debug-recording': (run) => run.connected('nrepl', () => recording(run)),
  'debug-step': (run) => run.connected('nrepl', () => stepping(run)),
  'debug-project': (run) => run.connected('nrepl', () => projectSize(run)),
};
