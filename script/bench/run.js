// What the benchmark's parts work with: a stage (pulsar-stage.js or file-stage.js), the servers,
// and the rows of the report.

const { bareClient } = require('./bare-client');

const TRIVIAL = '(* 111 11)';
const QUICK = { rounds: 31, warmUps: 100 };
const SLOW = { rounds: 5, warmUps: 1 };
const MAX_FREEZE_MS = 50;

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

  async onEachProtocol(work) {
    for (const protocol of Object.keys(this.servers))
      await this.connected(protocol, (client) => work(protocol, client));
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
}

module.exports = { printing, QUICK, Run, SLOW, TRIVIAL };
