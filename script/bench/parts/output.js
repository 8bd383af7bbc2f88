// Printing many lines: the time, the freezes and the memory that it costs.

const { compare, median, pause, watchFreezes } = require('../measure');
const { reportMemory } = require('../memory-use');
const { withServer } = require('../nrepl-server');
const { printing, SLOW } = require('../run');

const FEW = { rounds: 3, warmUps: 1 };

const count = (number) => number.toLocaleString('en');

/** Evaluates code from an empty console, until the console shows the last text that it prints. */
async function printed(run, code, lastText) {
  const { before, work } = await run.command(code);
  return {
    before: () => before().then(() => run.stage.clearConsole()),
    work: () => work().then(() => run.stage.consoleShows(lastText)),
  };
}

const rows = (run, lines) => printed(run, printing(lines), `row ${lines - 1}`);

async function output(run, protocol, client) {
  const { ours, base } = await compare(
    { ours: await rows(run, 20_000), base: { work: () => client.evaluate(printing(20_000)) } },
    SLOW,
  );
  run.ratio(`20,000 printed lines, ${protocol}`, ours, base, 1.5);
}

async function flood(run, work, kind, rounds = FEW) {
  const { times } = await compare({ times: kind }, rounds);
  run.rows.push({ work, value: times.time, unit: 'ms' });
  run.freeze('meanwhile', times.freeze);
}

async function endless(run, protocol) {
  const { before, work } = await run.command(printing(1e12));
  const [interrupts, freezes] = [[], []];
  for (let round = 0; round < 3; round++) {
    await before();
    await run.stage.clearConsole();
    const watch = watchFreezes();
    const evaluating = work();
    await Promise.all([pause(1500), run.stage.consoleShows('row ')]);
    const start = performance.now();
    await run.stage.run('break-evaluation');
    await evaluating;
    interrupts.push(performance.now() - start);
    freezes.push(await watch.stop());
  }
  run.rows.push({
    work: `Interrupting endless output, ${protocol}`,
    value: median(interrupts),
    unit: 'ms',
  });
  run.freeze('in endless output, and its interrupt', Math.max(...freezes));
}

async function otherKinds(run) {
  const kinds = {
    '1,000,000 coloured lines': [
      '(dotimes [i 1000000] (println "\\u001b[32mżółw\\u001b[0m" i))',
      'żółw 999999',
    ],
    // What does not fit in the JVM's queue is left out, so the last line waits for room.
    '1,000,000 lines from a background thread': [
      `(do (future ${printing(1e6)} (Thread/sleep 100) (println "the end")) nil)`,
      'the end',
    ],
    '100,000 lines that alternate between the two streams': [
      '(dotimes [i 50000] (println "out" i) (binding [*out* *err*] (println "err" i)))',
      'err 49999',
    ],
    'A line of 20,000,000 characters': ['(println (.repeat "x" 20000000) "the end")', 'the end'],
  };
  for (const [work, [code, lastText]] of Object.entries(kinds))
    await flood(run, work, await printed(run, code, lastText), { rounds: 2, warmUps: 0 });
}

const OTHER_SERVERS = [
  {
    work: '100,000 printed lines, nbb',
    command: [
      'node',
      'node_modules/nbb/cli.js',
      'nrepl-server',
      ':host',
      '127.0.0.1',
      ':port',
      '0',
    ],
    code: printing(100_000),
    lastText: 'row 99999',
  },
  {
    work: '500,000 printed lines, Ruby',
    command: ['ruby', 'runtime/ruby/server.rb'],
    code: '500_000.times { |i| puts "row #{i}" }',
    lastText: 'row 499999',
  },
];

function otherServer(run, { work, command, code, lastText }) {
  const { stage } = run;
  return withServer({ command }, async (endpoint) => {
    await stage.ext.connect(endpoint);
    const kind = {
      before: () => stage.clearConsole(),
      work: () => run.ask(code).then(() => stage.consoleShows(lastText)),
    };
    await flood(run, work, kind, { rounds: 2, warmUps: 0 });
    await stage.ext.disconnect();
  });
}

async function growth(run) {
  let smaller;
  for (const lines of [20_000, 200_000, 2_000_000]) {
    const kind = await rows(run, lines);
    const { times } = await compare({ times: kind }, FEW);
    const work = `${count(lines)} lines`;
    if (smaller) run.growth(`lines, ${count(lines)}`, times, smaller);
    else run.rows.push({ work, value: times.time, unit: 'ms' });
    smaller = times;
    await reportMemory(run, work, kind);
  }
}

module.exports = {
  output: (run) => run.onEachProtocol((protocol, client) => output(run, protocol, client)),
  'flood-million': (run) =>
    run.onEachProtocol(async (protocol) =>
      flood(run, `1,000,000 printed lines, ${protocol}`, await rows(run, 1e6)),
    ),
  'flood-endless': (run) => run.onEachProtocol((protocol) => endless(run, protocol)),
  'flood-kinds': (run) => run.connected('nrepl', () => otherKinds(run)),
  'flood-servers': async (run) => {
    for (const server of OTHER_SERVERS) await otherServer(run, server);
  },
  'flood-growth': (run) => run.connected('nrepl', () => growth(run)),
};
