import assert from 'node:assert/strict';
import { FileDocument } from '../../../lib/cli/file-document';
import { completionsIn } from '../../../lib/features/completion/completion';
import { hiccupText } from '../../../lib/render/plain-text';
import { connectedHarness, Harness } from '../../support/harness';
import { sharedEndpoint } from '../../support/servers';
import { completions, offered, onEachProtocol, value } from '../../support/tooling';
import { waitFor } from '../../support/wait';

const IN_CART = '(ns shop.cart)\n';

/** The hint on show, with the marked parameters in «». */
async function hintAfter(harness, marked) {
  harness.editor.preferences.set('signature-help-delay', 0);
  const { hints } = harness.open(marked);
  await waitFor(
    () => hints.size > 0,
    () => harness.messages.join(),
  );
  const quoted = (node) =>
    !Array.isArray(node) ? node : node[0] === 'mark' ? ['span', `«${node[1]}»`] : node.map(quoted);
  return hiccupText(quoted([...hints][0]));
}

onEachProtocol('completion', (connect) => {
  it('offers vars with their arglists and a summary', async () => {
    const [first] = await completions(await connect(), `${IN_CART}(price/loo│)`);
    assert.deepEqual(first, {
      text: 'price/lookup',
      kind: 'function',
      owner: 'shop.price',
      signatures: ['[sku]', '[prices sku]'],
      summary: 'The price of one item.',
    });
  });

  it('offers aliases, namespaces, special forms and abbreviations', async () => {
    const harness = await connect();
    assert.ok((await offered(harness, `${IN_CART}(pri│)`)).includes('price'));
    assert.deepEqual(await offered(harness, '(ns x (:require shop.dor│))'), ['shop.dormant']);
    assert.equal((await offered(harness, '(recu│)'))[0], 'recur');
    assert.equal((await offered(harness, '(u-i│)'))[0], 'update-in');
    assert.deepEqual(await offered(harness, '(sodalite.run│)'), []);
  });

  it("offers private vars only after #'", async () => {
    const harness = await connect();
    assert.deepEqual(await offered(harness, `${IN_CART}(price/sec│)`), []);
    assert.deepEqual(await offered(harness, `${IN_CART}(#'price/sec│)`), ['price/secret']);
  });

  it('offers keywords from the REPL and the file, by their aliases too', async () => {
    const harness = await connect();
    assert.deepEqual(await offered(harness, `${IN_CART}::price/am│`), ['::price/amount']);
    assert.deepEqual(await offered(harness, '(ns shop.price)\n::am│'), ['::amount']);
    assert.deepEqual(await offered(harness, ':shop.price/am│'), [':shop.price/amount']);
    assert.deepEqual(await offered(harness, '{:zebra-crossing 1} (:zebra│)'), [':zebra-crossing']);
  });

  it('puts locals first', async () => {
    const items = await completions(await connect(), '(fn [{:keys [mapping]}] (map│))');
    assert.deepEqual(
      items.slice(0, 2).map(({ text, kind }) => `${text} ${kind}`),
      ['mapping local', 'map function'],
    );
  });

  it('offers classes, and the members of what the receiver is known to be', async () => {
    const harness = await connect();
    assert.deepEqual(await offered(harness, `${IN_CART}(ArrayLi│)`), ['ArrayList']);
    assert.deepEqual(await offered(harness, '(ConcurrentSkipListM│)'), [
      'java.util.concurrent.ConcurrentSkipListMap',
    ]);
    assert.ok((await offered(harness, 'java.time.Ins│')).includes('java.time.Instant'));
    assert.deepEqual(await offered(harness, 'Long/MAX│'), ['Long/MAX_VALUE']);
    assert.deepEqual(await offered(harness, '(.toU│ "a")'), ['.toUpperCase']);
    assert.deepEqual(await offered(harness, '(let [id (java.util.UUID. 1 2)] (-> id .getM│))'), [
      '.getMostSignificantBits',
    ]);
    const [charAt] = await completions(harness, '(.charAt│ x)');
    assert.deepEqual(charAt.signatures, ['[this int]']);
  });

  it('works in a namespace that is not loaded, and does not load it', async () => {
    const harness = await connect();
    const file = (code) =>
      `(ns not.loaded (:require [clojure.string :as s] [shop.dormant :as d]))\n(defn brand-new [x])\n${code}`;
    assert.deepEqual(await offered(harness, file('(s/jo│)')), ['s/join']);
    assert.deepEqual(await offered(harness, file('(mapca│)')), ['mapcat']);
    assert.deepEqual(await offered(harness, file('(brand│)')), ['brand-new']);
    assert.deepEqual(await offered(harness, file('(d/wake│)')), ['d/wake-up']);
    assert.equal(await value(harness, "(map find-ns '[not.loaded shop.dormant])"), '(nil nil)');
  });

  it("answers while an evaluation runs, and leaves the user's *1 alone", async () => {
    const harness = await connect();
    await value(harness, '(def gate (promise))');
    await harness.evaluate('│:before');
    harness.open('│(do (println "in") @user/gate)', 'busy.clj');
    const running = harness.run('evaluate-top-block');
    await waitFor(() => harness.consoleText.includes('in\n'));
    assert.deepEqual(await offered(harness, '(mapca│)'), ['mapcat']);
    await harness.run('break-evaluation');
    await running;
    assert.equal(await harness.evaluate('│*1'), ':before');
  });

  it('drops an answer to text that has changed since', async () => {
    const harness = await connect();
    const document = harness.open('(mapca│)');
    const answer = completionsIn(harness.app, document);
    document.replace(document.selection(), 'x');
    assert.deepEqual((await answer).items, []);
  });

  it("uses the REPL's own namespace at the prompt", async () => {
    const harness = await connect();
    const { session } = harness.app.connections.current();
    await session.evaluate({ code: "(in-ns 'shop.cart)" }, () => {});
    await offered(harness, 'map│');
    const prompt = Object.assign(new FileDocument(undefined, '(rece', 'clojure'), {
      isPrompt: true,
    });
    prompt.select([
      [0, 5],
      [0, 5],
    ]);
    assert.equal((await completionsIn(harness.app, prompt)).items[0].text, 'receipt');
  });

  it('marks the current argument once the cursor rests', async () => {
    const harness = await connect();
    assert.equal(await hintAfter(harness, `${IN_CART}(lookup │)`), 'lookup [«sku»] [«prices» sku]');
    assert.equal(
      await hintAfter(harness, `${IN_CART}(-> m (lookup │))`),
      'lookup [prices «sku»] [sku]',
    );
    assert.equal(await hintAfter(harness, '(if a │b)'), 'if (if test «then» else?)');
    assert.equal(await hintAfter(harness, '(.charAt "a" │)'), '.charAt [this «int»]');
    harness.moveTo('(.charAt');
    assert.equal(harness.document.hints.size, 0);
  });
});

describe('completion on nbb', () => {
  const connect = async () => {
    const harness = await connectedHarness(await sharedEndpoint('nbb'));
    await harness.evaluate(
      '(ns tools.nbb (:require [clojure.string :as str]))\n│(defn foo "Doc." [x y])',
    );
    return harness;
  };

  it('offers only what starts with the prefix, with locals', async () => {
    const harness = await connect();
    assert.deepEqual(await offered(harness, '(ns tools.nbb)\n(let [fox 1] (fo│))'), [
      'fox',
      'foo',
      'for',
      'force',
    ]);
    assert.deepEqual(await offered(harness, '(ns tools.nbb)\n(str/jo│)'), ['str/join']);
    assert.deepEqual(await offered(harness, '(js/Math.fl│)'), ['js/Math.floor']);
  });

  it('knows the aliases of a namespace that is not loaded', async () => {
    const marked = '(ns tools.unloaded (:require [clojure.string :as text]))\n(text/jo│)';
    assert.deepEqual(await offered(await connect(), marked), ['text/join']);
  });

  it('gives signature help', async () => {
    assert.equal(await hintAfter(await connect(), '(ns tools.nbb)\n(foo 1 │)'), 'foo [x «y»]');
  });
});

describe('completion without a REPL', () => {
  it('offers nothing, and asks nothing', async () => {
    const harness = new Harness();
    assert.deepEqual(await offered(harness, '(ma│)'), []);
    assert.deepEqual([harness.notices, harness.asked], [[], []]);
  });
});
