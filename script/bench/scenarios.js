// The benchmark's scenarios. Each runs on a stage: see pulsar-stage.js and file-stage.js.

const { bareClient } = require('./bare-client');
const debugging = require('./debugger');
const { compare, pause, watchFreezes } = require('./measure');

const TRIVIAL = '(* 111 11)';
const QUICK = { rounds: 31, warmUps: 100 };
const SLOW = { rounds: 5, warmUps: 1 };
const MAX_FREEZE_MS = 50;
const MAX_GROWTH_MB = 20;

const HELD_ON_THE_JVM = `(reduce + (for [n (all-ns) :when (re-find #"^sodalite\\..*\\.client$" (str n))
                                         client (vals @@(ns-resolve n 'clients))]
                                     (count (:holds client))))`;

const printing = (lines) => `(dotimes [i ${lines}] (println "row" i))`;

class Run {
  rows = [];
  freezes = [];

  constructor(stage, servers) {
    Object.assign(this, { stage, servers });
  }

  ratio(work, { time, freeze }, base, limit) {
    this.rows.push({ work, value: time, unit: 'ms', base: base.time, limit });
    this.freezes.push(freeze);
  }

  freeze(when, value) {
    this.rows.push({ work: `Longest freeze ${when}`, value, unit: 'ms', most: MAX_FREEZE_MS });
  }

  async ask(code) {
    const { ok, text, value } = await this.stage.ext.evaluate(code);
    if (!ok) throw new Error(text);
    return value.toJS();
  }

  /** The command on some code, at the end of a file that holds `text`. */
  async command(code, text = '') {
    const file = await this.stage.open(`${text}\n${code}`);
    return { file, before: () => file.activate(), work: () => file.evaluate() };
  }

  async baseline(client, code) {
    const file = await this.stage.open(`\n${code}`);
    return { before: () => file.activate(), work: () => file.showPlain(client.evaluate(code)) };
  }

  async connected(protocol, work) {
    const client = await bareClient(protocol, this.servers[protocol]);
    await this.stage.ext.connect(this.servers[protocol]);
    await work(client);
    client.close();
    await this.stage.ext.disconnect();
    await this.stage.reset();
  }

  async trivial(protocol, client) {
    const { ours, base } = await compare(
      { ours: await this.command(TRIVIAL), base: await this.baseline(client, TRIVIAL) },
      QUICK,
    );
    this.ratio(`A trivial form, ${protocol}`, ours, base, 3);
  }

  async sizes(client) {
    const core = await this.ask('(slurp (ClassLoader/getSystemResource "clojure/core.clj"))');
    const [large, larger] = [
      await this.command(TRIVIAL, core),
      await this.command(TRIVIAL, core.repeat(10)),
    ];
    const edited = ({ file, work }) => ({
      before: () => file.activate().then(() => file.edit()),
      work,
    });
    const vector = (size) => this.command(`(vec (range 1000 ${1000 + size}))`);
    const kinds = {
      base: await this.baseline(client, TRIVIAL),
      trivial: await this.command(TRIVIAL),
      large,
      edited: edited(large),
      vector: await vector(100_000),
    };
    if (this.stage.complete) kinds.completion = await this.stage.complete('(map');
    const times = await compare(kinds, { ...QUICK, warmUps: 30 });
    this.ratio(
      'The same at the end of core.clj, beside the trivial form',
      times.large,
      times.trivial,
      2,
    );
    this.ratio('The same right after an edit at its top', times.edited, times.trivial, 2);
    this.ratio('A vector of 100,000 items', times.vector, times.base, 10);
    if (times.completion) this.ratio('Completion, warm', times.completion, times.base, 5);

    const tenfold = await compare(
      { edited: edited(larger), vector: await vector(1_000_000) },
      SLOW,
    );
    this.growth('file, right after an edit', tenfold.edited, times.edited);
    this.growth('vector', tenfold.vector, times.vector);
  }

  growth(what, larger, smaller) {
    this.rows.push({
      work: `Ten times the ${what}`,
      value: larger.time,
      unit: 'ms',
      base: smaller.time,
      limit: 10,
    });
  }

  async output(protocol, client) {
    const ours = await this.command(printing(20_000));
    const drawn = {
      ...ours,
      work: () => ours.work().then(() => this.stage.consoleShows('row 19999')),
    };
    const before = () => ours.before().then(() => this.stage.clearConsole());
    const times = await compare(
      { ours: { ...drawn, before }, base: { work: () => client.evaluate(printing(20_000)) } },
      SLOW,
    );
    this.ratio(`20,000 printed lines, ${protocol}`, times.ours, times.base, 1.5);
    if (protocol !== 'nrepl') return;
    const more = await this.command(printing(200_000));
    const work = () => more.work().then(() => this.stage.consoleShows('row 199999'));
    this.growth(
      'lines',
      (
        await compare(
          { more: { before: () => more.before().then(() => this.stage.clearConsole()), work } },
          SLOW,
        )
      ).more,
      times.ours,
    );
  }

  async flood() {
    const million = await this.command(printing(1_000_000));
    await million.work();
    const { lines } = await compare({ lines: million }, { rounds: 3, warmUps: 0 });
    this.rows.push({ work: '1,000,000 printed lines', value: lines.time, unit: 'ms' });
    this.freeze('while 1,000,000 lines print', lines.freeze);

    const endless = await this.command(printing(1e12));
    await pause(500);
    const freezes = watchFreezes();
    const evaluating = endless.work();
    await pause(2000);
    const start = performance.now();
    await this.stage.run('break-evaluation');
    await evaluating;
    this.rows.push({
      work: 'Interrupting endless output',
      value: performance.now() - start,
      unit: 'ms',
    });
    this.freeze('in endless output, and its interrupt', await freezes.stop());
  }

  async memory() {
    const [small, lines] = [
      await this.command('(vec (range 500))'),
      await this.command(printing(1_000_000)),
    ];
    await this.stage.clearConsole();
    const start = await this.stage.heap();
    await small.before();
    for (let round = 0; round < 10_000; round++) await small.work();
    await this.stage.run('clear-inline-results');
    await lines.before();
    await lines.work();
    await this.stage.run('clear-inline-results');
    await this.stage.clearConsole();
    await pause(1000);
    const growth = ((await this.stage.heap()) - start) / 2 ** 20;
    this.rows.push({
      work: 'Heap growth after 10,000 evaluations and 1,000,000 lines',
      value: growth,
      unit: 'MB',
      most: MAX_GROWTH_MB,
    });
    this.rows.push({
      work: 'Results that the JVM then holds',
      value: await this.ask(HELD_ON_THE_JVM),
      unit: '',
      most: 0,
    });
  }
}

/** Gives the rows of the report. `only` is a pattern for the names of the parts to run. */
async function runScenarios(stage, servers, only = '') {
  const run = new Run(stage, servers);
  const on = (protocol, work) => () => run.connected(protocol, work);
  const each = (name) =>
    ['nrepl', 'socket', 'prepl'].map((protocol) => [
      name,
      on(protocol, (client) => run[name](protocol, client)),
    ]);
  const parts = [
    ['activation', async () => stage.activation && run.rows.push(await stage.activation())],
    ...each('trivial'),
    ['sizes', on('nrepl', (client) => run.sizes(client))],
    ...each('output'),
    ['flood', on('nrepl', () => run.flood())],
    ['debug-recording', on('nrepl', () => debugging.recording(run))],
    ['debug-step', on('nrepl', () => debugging.stepping(run, TRIVIAL, QUICK))],
    ['debug-project', on('nrepl', () => debugging.projectSize(run))],
    ['memory', on('nrepl', () => run.memory())],
  ];
  for (const [name, part] of parts) if (new RegExp(only).test(name)) await part();
  if (run.freezes.length > 0) run.freeze('in the other rows', Math.max(...run.freezes));
  return run.rows;
}

module.exports = { runScenarios };
