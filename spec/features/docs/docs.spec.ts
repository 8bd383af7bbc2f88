import assert from 'node:assert/strict';
import { DocProviders } from '../../../lib/features/docs/providers';
import { connectedHarness, Harness } from '../../support/harness';
import { sharedEndpoint } from '../../support/servers';
import { onEachProtocol, value } from '../../support/tooling';

const IN_CART = '(ns shop.cart)\n';

const docs = (harness, marked) => harness.evaluate(marked, 'doc-for-var');

async function complaint(harness, marked, command) {
  harness.open(marked);
  await harness.run(command);
  assert.equal(harness.result, undefined);
  return harness.messages.at(-1);
}

onEachProtocol('docs', (connect) => {
  it("shows a var's arglists, docstring, spec and place", async () => {
    assert.equal(
      await docs(await connect(), `${IN_CART}(price/loo│kup 1)`),
      [
        'shop.price/lookup function price.clj:7',
        '[sku]',
        '[prices sku]',
        'The price of one item. It throws when there is none.',
        'Spec of args',
        '(cat :sku string?)',
        'Spec of ret',
        '(and int? pos?)',
      ].join('\n'),
    );
  });

  it('documents special forms, namespaces, specs and locals', async () => {
    const harness = await connect();
    assert.match(
      await docs(harness, '(│if 1 2)'),
      /^if special form ClojureDocs\n\(if test then else\?\)\nEvaluates test/,
    );
    assert.match(
      await docs(harness, `(ns shop.cart (:require [shop.price :as │price]))`),
      /^shop.price namespace price.clj\nWhat things cost.\nPublic vars\n.* lookup/,
    );
    assert.equal(
      await docs(harness, `${IN_CART}::price/│amount`),
      ':shop.price/amount spec price.clj:5\nSpec\n(and int? pos?)',
    );
    assert.equal(await docs(harness, '(let [map 1] │map)'), 'map local scratch.clj:1');
  });

  it('documents classes and members by reflection', async () => {
    const harness = await connect();
    assert.match(
      await docs(harness, '(Math/│abs 1)'),
      /^java.lang.Math\/abs method.* Javadoc\n\[double\][^]*abs \[long\] → long/,
    );
    assert.match(
      await docs(harness, '(.char│At "a" 0)'),
      /^\.charAt method.* Javadoc\n\[this int\]\njava.lang.String\n\.charAt \[this int\] → char$/,
    );
    assert.match(
      await docs(harness, `${IN_CART}(Array│List.)`),
      /^java.util.ArrayList class.* Javadoc\n\[\]\n[^]*\.ensureCapacity \[this int\] → void/,
    );
  });

  it('reads the docs of what is not loaded from its source', async () => {
    const harness = await connect();
    const marked = '(ns not.loaded (:require [shop.dormant :as d]))\n(d/│wake-up 1)';
    assert.equal(
      await docs(harness, marked),
      'shop.dormant/wake-up function, not loaded dormant.clj:3\n[who]\nNever loaded by the specs.',
    );
    assert.match(
      await docs(harness, '(ns not.loaded)\n(defn map "Mine." [x])\n(│map)'),
      /^not.loaded\/map [^]*Mine\.$/,
    );
  });

  it('says when nothing is known', async () => {
    const harness = await connect();
    assert.equal(
      await complaint(harness, '(│nope)', 'doc-for-var'),
      'Nothing is known of nope in user.',
    );
    assert.match(await complaint(harness, '(│if)', 'source-for-var'), /the compiler implements it/);
    assert.equal(
      await complaint(harness, '(a)  │  (b)', 'doc-for-var'),
      'There is no name at the cursor.',
    );
  });

  it('shows the source of a var, from a jar too', async () => {
    const harness = await connect();
    assert.equal(
      await harness.evaluate(`${IN_CART}(│total)`, 'source-for-var'),
      'shop.cart/total function cart.clj:6\n(defn total [skus]\n  (reduce + (map price/lookup skus)))',
    );
    assert.match(
      await harness.evaluate('(│when-not)', 'source-for-var'),
      /\n\(defmacro when-not\n[^]*\)\)\)$/,
    );
  });

  it('lists names with apropos, find-doc and dir, and shows the chosen docs', async () => {
    const harness = await connect();
    const labels = () => harness.asked.at(-1).choices.map(({ label }) => label);
    harness.answers.push('shop.price/cost');
    assert.match(
      await harness.evaluate('│', 'apropos'),
      /^shop.price\/cost function price.clj:19\n\[item\]\nWhat it costs/,
    );
    assert.ok(labels().includes('clojure.core/map'));
    assert.ok(!labels().some((label) => /^sodalite|secret/.test(label)));

    harness.answers.push('PRICE of \\w+ item', 'shop');
    assert.match(await harness.evaluate('│', 'find-doc'), /^shop.price\/lookup/);
    assert.deepEqual(labels(), ['shop.price/lookup']);

    harness.answers.push('shop.cart', 'shop.cart/total');
    assert.match(await harness.evaluate('│', 'dir'), /^shop.cart\/total/);
    assert.deepEqual(labels(), ['shop.cart/receipt', 'shop.cart/shadowed', 'shop.cart/total']);

    harness.answers.push('"a(');
    assert.equal(
      await complaint(harness, '│', 'find-doc'),
      '"a( is not a regular expression: Unclosed group.',
    );
  });

  it('expands a macro once or fully', async () => {
    const harness = await connect();
    const expand = async (command) =>
      (
        await harness.evaluate(
          "(ns not.loaded (:require [shop.price :as p]))\n│(p/doubled (::p/a '(when x)))",
          command,
        )
      ).replace(/__\d+__auto__/g, '#');
    assert.equal(
      await expand('macroexpand'),
      '(let [n# (:shop.price/a (quote (when x)))]\n  (when n# (* 2 n#)))',
    );
    assert.equal(
      await expand('macroexpand-all'),
      '(let* [n# (:shop.price/a (quote (when x)))]\n  (if n# (do (* 2 n#))))',
    );
    assert.equal(await value(harness, "(find-ns 'not.loaded)"), 'nil');
    assert.match(
      await complaint(harness, '│(when #=(inc 1))', 'macroexpand'),
      /EvalReader not allowed/,
    );
    assert.match(
      await harness.evaluate('│(let [a] a)', 'macroexpand'),
      /did not conform[^]*even-number-of-forms/,
    );
  });

  it('shows the first answer or all of them, as the setting says', async () => {
    const harness = await connect();
    const providers = harness.app.part(DocProviders);
    providers.add({ name: 'a', provide: async ({ text }) => text === 'inc' && 'One.' });
    providers.add({ name: 'b', provide: ({ text }) => text === 'inc' && ['div', 'Two.'] });
    assert.equal(await docs(harness, '(│inc 1)'), 'One.');
    assert.match(await docs(harness, '(│dec 1)'), /^clojure.core\/dec/);
    harness.editor.preferences.set('doc-providers', 'all');
    assert.match(await docs(harness, '(│inc 1)'), /^One.\nTwo.\nclojure.core\/inc/);
  });
});

describe('doc providers', () => {
  it('get the name and the forms around it, and need no REPL', async () => {
    const harness = new Harness();
    let asked;
    harness.ext.register_doc_provider({
      name: 'sql',
      provide: (question) => ((asked = question), 'Rows.'),
    });
    assert.equal(await docs(harness, '(ns app)\n(sql/format {:from :t :│where []})'), 'Rows.');
    assert.deepEqual(asked, {
      text: ':where',
      language: 'clojure',
      namespace: 'app',
      path: harness.document.path,
      forms: [
        { text: '{:from :t :where []}', kind: 'map', head: ':from', index: 2 },
        { text: '(sql/format {:from :t :where []})', kind: 'list', head: 'sql/format', index: 1 },
      ],
    });
  });

  it('are passed over when they throw, or have been disposed', async () => {
    const harness = new Harness();
    const providers = harness.app.part(DocProviders);
    providers.add({ name: 'gone', provide: () => 'Gone.' }).dispose();
    providers.add({ name: 'broken', provide: () => Promise.reject(new Error('boom')) });
    providers.add({ name: 'sound', provide: () => 'Sound.' });
    assert.equal(await docs(harness, '│x'), 'Sound.');
    assert.deepEqual(harness.messages, ['The doc provider broken failed: boom']);
  });

  it('do not show an answer that a later question has overtaken', async () => {
    const harness = new Harness();
    let release;
    const slow = new Promise((resolve) => (release = resolve));
    harness.app
      .part(DocProviders)
      .add({ name: 'p', provide: ({ text }) => (text === 'a' ? slow : 'Of b.') });
    const document = harness.open('│a\nb');
    const first = harness.run('doc-for-var');
    harness.moveTo('b');
    await harness.run('doc-for-var');
    release('Of a.');
    await first;
    assert.equal(document.results().length, 1);
    assert.equal(harness.resultText, 'Of b.');
  });
});

describe('docs on nbb', () => {
  const connect = async () => connectedHarness(await sharedEndpoint('nbb'));
  const FILE =
    '(ns tools.docs (:require [clojure.string :as s]))\n(defmacro twice "Twice." [x] (list \'when x x))\n';

  it('documents vars, whether or not the namespace is loaded', async () => {
    const harness = await connect();
    assert.match(
      await docs(harness, '(ns tools.cold (:require [clojure.string :as s]))\n(s/│join [])'),
      /^clojure.string\/join [^]*\[separator coll\]\nReturns a string/,
    );
    assert.match(await docs(harness, '(ns tools.cold)\n(│map inc)'), /^clojure.core\/map/);
    await harness.evaluate(`│${FILE}`, 'load-file');
    assert.equal(
      await docs(harness, `${FILE}(│twice 1)`),
      'tools.docs/twice scratch.clj:2\n[x]\nTwice.',
    );
    assert.match(await harness.evaluate(`${FILE}(│twice 1)`, 'source-for-var'), /\(defmacro twice/);
  });

  it("expands macros in the file's namespace", async () => {
    const harness = await connect();
    await harness.evaluate(`│${FILE}`, 'load-file');
    await harness.evaluate('│(+ 1 1)');
    assert.equal(await harness.evaluate(`${FILE}│(twice 1)`, 'macroexpand'), '(when 1 1)');
    assert.equal(await harness.evaluate(`${FILE}│(twice 1)`, 'macroexpand-all'), '(if 1 (do 1))');
  });

  it('says plainly what it lacks', async () => {
    const harness = await connect();
    assert.equal(
      await complaint(harness, '│map', 'find-usages'),
      "Finding usages needs Sodalite's helper for JVM Clojure, which this nbb REPL does not run.",
    );
    assert.match(await complaint(harness, '│map', 'apropos'), /^Apropos needs/);
  });
});
