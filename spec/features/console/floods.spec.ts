// Floods from real REPLs: what the console keeps of them, and what a script hears.

import assert from 'node:assert/strict';
import { connectedHarness } from '../../support/harness';
import { startRuby } from '../../support/ruby';
import { JVM_PROTOCOLS, sharedEndpoint } from '../../support/servers';

const LINES = 30_000;
const CLOJURE = `(do (print "\\u001b[32m") (dotimes [i ${LINES}] (println "żółw 🐢 \\"row\\"" i)))`;
const RUBY = `print "\\e[32m"; ${LINES}.times { |i| puts "żółw 🐢 \\"row\\" #{i}" }`;
const ALL = Array.from({ length: LINES }, (_, line) => `żółw 🐢 "row" ${line}\n`);

async function checkFlood(endpoint, code) {
  const harness = await connectedHarness(endpoint);
  harness.log.clear();
  const outputs = [];
  harness.app.events.on('output', ({ output }) => outputs.push({ ...output }));
  await harness.ext.evaluate(code);
  const { entries, dropped } = harness.log;
  assert.equal(harness.consoleText, ALL.slice(-10_000).join(''));
  assert.deepEqual([dropped.lines, [...entries][0].colours], [LINES - 10_000, '\x1b[32m']);
  assert.ok(outputs.every(({ encoded, decoded }) => encoded && decoded === undefined));

  let heard = '';
  harness.ext.on('output', ({ text }) => (heard += text));
  await harness.ext.evaluate(code);
  assert.equal(heard, `\x1b[32m${ALL.join('')}`);
}

describe('a flood is decoded only as far as the console keeps it, or a script listens', () => {
  for (const protocol of JVM_PROTOCOLS)
    it(`over ${protocol}`, async () => checkFlood(await sharedEndpoint(protocol), CLOJURE));

  it('from Ruby', async () => {
    const server = await startRuby();
    await checkFlood(server.endpoint, RUBY).finally(() => server.stop());
  });
});
