import '../../support/dom';
import assert from 'node:assert/strict';
import { runtimeName } from '../../../lib/connection/helper/clojure-runtime';
import { FEATURES, TERMINAL_FEATURES } from '../../../lib/features';
import { loadAheadFeature } from '../../../lib/features/load-ahead/commands';
import { loadAhead } from '../../../lib/features/load-ahead/load-ahead';
import { connectedHarness, Harness } from '../../support/harness';
import { evaluateRaw, startJvm } from '../../support/servers';
import { waitFor } from '../../support/wait';

const stubs = (name) => runtimeName(`stubs/${name}`);

/** Holds loading ahead in the middle of compiling each of these, until its gate is opened. */
const GATED = ['complete', 'details', 'build-index'];
const GATES = `(do
  (def gates (zipmap ${JSON.stringify(GATED)} (repeatedly promise)))
  (def held (atom nil))
  (alter-var-root #'${stubs('evaluate')}
    (fn [plain]
      (fn [namespace file piece]
        (when-let [gate (and ${stubs('*ahead?*')} (gates (get piece 2)))]
          (reset! held (get piece 2))
          @gate)
        (plain namespace file piece)))))`;

describe('loading ahead', () => {
  let jvm;
  before(async () => (jvm = await startJvm()));
  after(() => jvm.stop());

  it('delays no evaluation, wherever it is held up, and shows nothing', async () => {
    const harness = new Harness();
    loadAheadFeature.start(harness.app);
    // The helper is loaded for another editor first, so that the gates are there in time.
    const other = await connectedHarness(jvm.socket);
    await other.ext.evaluate(GATES);
    await harness.ext.connect(jvm.nrepl);
    const text = async (code) => (await harness.ext.evaluate(code)).text;

    for (const [index, name] of GATED.entries()) {
      await waitFor(async () => (await text('@held')) === `"${name}"`);
      // The first error must be described while loading ahead is compiling that very function.
      if (name !== 'complete') assert.match(await text('(/ 1 0)'), /Divide by zero/);
      assert.equal(await text('(map inc [1 2])'), '(2 3)');
      assert.equal(await text('(locking clojure.lang.RT/REQUIRE_LOCK :free)'), ':free');
      const file = `(ns ahead.n${index} (:require clojure.set))\n(defn f [x] │(inc x))\n(f 1)`;
      assert.equal(await harness.evaluate(file, 'load-file'), '2');
      await harness.run('add-watch');
      await harness.run('remove-all-watches');
      await text(`(in-ns 'user)`);
      harness.document.close();
      await evaluateRaw(jvm.socket, `(deliver (gates "${name}") true)`);
    }
    assert.deepEqual(
      harness.notices.filter(({ level }) => level === 'error'),
      [],
    );
  });

  it('leaves nothing to compile, and no trace in the program or the editor', async () => {
    const harness = await connectedHarness(jvm.nrepl);
    const state = `[(remove #(.startsWith (str %) "sodalite.") (sort-by str (all-ns))) (count (ns-map 'clojure.core)) *e]`;
    const before = (await harness.ext.evaluate(`(str (hash ${state}))`)).text;
    const shown = harness.consoleText;
    await loadAhead(harness.app, harness.app.connections.all()[0]);
    assert.equal((await harness.ext.evaluate(`(str (hash ${state}))`)).text, before);
    const compileTheRest = `(count (keep #(%) ${stubs('stubs')}))`;
    assert.equal((await harness.ext.evaluate(compileTheRest)).text, '0');
    assert.deepEqual([harness.consoleText, harness.inspected], [shown, []]);
  });

  it('is for the editor, and not for `sodalite eval`', () => {
    assert.ok(FEATURES.includes(loadAheadFeature));
    assert.ok(!TERMINAL_FEATURES.includes(loadAheadFeature));
  });
});
