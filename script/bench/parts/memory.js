// What a long day of work leaves behind, in the editor and in the JVM.

const { pause } = require('../measure');
const { printing } = require('../run');

const MAX_GROWTH_MB = 20;

/** Releasing nothing gives the number of holds that are left. */
const HELD_ON_THE_JVM = `(reduce + (for [n (all-ns) :when (re-find #"^sodalite\\..*\\.client$" (str n))
                                         client (vals @@(ns-resolve n 'clients))]
                                     ((ns-resolve n 'release) client {:holds []})))`;

async function memory(run) {
  const [small, lines] = [
    await run.command('(vec (range 500))'),
    await run.command(printing(1_000_000)),
  ];
  await run.stage.clearConsole();
  const start = await run.stage.heap();
  await small.before();
  for (let round = 0; round < 10_000; round++) await small.work();
  await run.stage.run('clear-inline-results');
  await lines.before();
  await lines.work();
  await run.stage.run('clear-inline-results');
  await run.stage.clearConsole();
  await pause(1000);
  const growth = ((await run.stage.heap()) - start) / 2 ** 20;
  run.rows.push({
    work: 'Heap growth after 10,000 evaluations and 1,000,000 lines',
    value: growth,
    unit: 'MB',
    most: MAX_GROWTH_MB,
  });
  run.rows.push({
    work: 'Results that the JVM then holds',
    value: await run.ask(HELD_ON_THE_JVM),
    unit: '',
    most: 0,
  });
}

module.exports = { memory: (run) => run.connected('nrepl', () => memory(run)) };
