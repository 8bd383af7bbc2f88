import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { Harness } from '../../support/harness';
import { onEachProtocol, visit, whereabouts } from '../../support/tooling';

const CART = 'src/shop/cart.clj';

async function after(harness, command) {
  await harness.run(command);
  assert.deepEqual(harness.messages, []);
  return whereabouts(harness);
}

async function usages(harness) {
  await harness.run('find-usages');
  assert.deepEqual(harness.messages, []);
  return harness.asked.at(-1).choices.map(({ label }) => label.replaceAll('\\', '/'));
}

onEachProtocol('navigation', (connect) => {
  it('goes to a var, on into a jar, and all the way back', async () => {
    const harness = await connect();
    await visit(harness, CART, 'price/lookup');
    assert.equal(await after(harness, 'go-to-var-definition'), 'price.clj: (defn lookup');
    harness.moveTo('ex-info');
    assert.equal(await after(harness, 'go-to-var-definition'), 'core.clj: (defn ex-info');
    harness.moveTo('elide-top-frames (E');
    assert.match(
      await after(harness, 'go-to-var-definition'),
      /^core.clj: \(defn.* elide-top-frames/,
    );
    assert.match(await after(harness, 'go-back'), /^core.clj: elide-top-frames \(E/);
    assert.match(await after(harness, 'go-back'), /^price.clj: ex-info/);
    assert.equal(await after(harness, 'go-back'), 'cart.clj: price/lookup skus)))');
    await harness.run('go-back');
    assert.deepEqual(harness.messages, ['There is no earlier place to go back to.']);
  });

  it('goes to namespaces, protocol methods, specs, records, locals and what is not loaded', async () => {
    const harness = await connect();
    const from = (marked) => (harness.open(marked), after(harness, 'go-to-var-definition'));
    assert.equal(await from('(ns x (:require │shop.dormant))'), 'dormant.clj: (ns shop.dormant)');
    assert.match(await from('│clojure.set'), /^set.clj: /);
    assert.equal(await from('(shop.price/│cost 1)'), 'price.clj: (cost [item] "What it costs."))');
    assert.equal(
      await from('│:shop.price/amount'),
      'price.clj: (s/def ::amount (s/and int? pos?))',
    );
    assert.equal(await from('(│shop.price.Item. 1)'), 'price.clj: (defrecord Item [sku])');
    assert.equal(await from('(let [{:keys [a b]} m] │b)'), 'scratch.clj: b]} m] b)');
    assert.equal(await from('(shop.dormant/│wake-up 1)'), 'dormant.clj: (defn wake-up');
  });

  it('follows edits that the REPL has not seen, there and back', async () => {
    const harness = await connect();
    const document = await visit(harness, CART);
    document.replace(
      [
        [4, 0],
        [4, 0],
      ],
      '\n\n(comment (total []))\n\n',
    );
    harness.moveTo('total []');
    assert.equal(await after(harness, 'go-to-var-definition'), 'cart.clj: (defn total [skus]');
    document.replace(
      [
        [0, 0],
        [0, 0],
      ],
      '\n',
    );
    assert.equal(await after(harness, 'go-back'), 'cart.clj: total []))');
  });

  it('finds usages by every spelling, and not in comments, strings or under a local', async () => {
    const harness = await connect();
    await visit(harness, 'src/shop/price.clj', 'lookup');
    harness.answers.push('src/shop/cart.clj:11'.replaceAll('/', path.sep));
    assert.deepEqual(await usages(harness), [
      'src/shop/cart.clj:3  [shop.price :as price :refer [lookup]])',
      'src/shop/cart.clj:7  (reduce + (map price/lookup skus)))',
      'src/shop/cart.clj:11  {::price/amount (lookup sku) :note "lookup"})',
      'src/shop/price.clj:9  ([sku] (lookup {"A" 2} sku))',
      'src/shop/price.clj:12  (s/fdef lookup :args (s/cat :sku string?) :ret ::amount)',
    ]);
    assert.equal(whereabouts(harness), 'cart.clj: lookup sku) :note "lookup"})');
    assert.equal(await after(harness, 'go-back'), 'price.clj: lookup');
  });

  it('finds the usages of a class and of a namespace', async () => {
    const harness = await connect();
    await harness.evaluate(
      '(ns shop.ids (:import java.util.UUID))\n(def a (UUID/randomUUID))\n(def b (│UUID. 1 2))',
      'load-file',
      'ids.clj',
    );
    assert.deepEqual(
      (await usages(harness)).map((label) => label.split(' ')[0]),
      ['ids.clj:1', 'ids.clj:2', 'ids.clj:3'],
    );
    await visit(harness, CART, 'clojure.string');
    assert.deepEqual(await usages(harness), [
      'src/shop/cart.clj:2  (:require [clojure.string :as str]',
    ]);
  });

  it('finds the usages of a keyword and of a local', async () => {
    const harness = await connect();
    await visit(harness, CART, '::price/amount');
    assert.deepEqual(
      (await usages(harness)).map((label) => /\w+.clj:\d+/.exec(label)[0]),
      ['cart.clj:11', 'price.clj:5', 'price.clj:12', 'price.clj:14'],
    );
    harness.moveTo('lookup]\n');
    assert.deepEqual(await usages(harness), ['src/shop/cart.clj:14  (lookup 1))']);
  });
});

describe('toggling between a source and its test', () => {
  it('offers to create the test, and then goes to and fro', async () => {
    const harness = new Harness();
    harness.open('(ns shop.line-item)', 'src/shop/line_item.cljc');
    await harness.run('toggle-test-file');
    assert.ok(!fs.existsSync(path.join(harness.folder, 'test')));
    harness.answers.push('Create');
    assert.equal(
      await after(harness, 'toggle-test-file'),
      'line_item_test.cljc: (ns shop.line-item-test',
    );
    assert.equal(harness.document.path, path.join(harness.folder, 'test/shop/line_item_test.cljc'));
    assert.match(harness.document.source().text, /\[shop.line-item :as line-item\]/);
    assert.equal(await after(harness, 'toggle-test-file'), 'line_item.cljc: (ns shop.line-item)');
  });

  for (const [source, test] of [
    ['src/main/clojure/a/b.clj', 'src/test/clojure/a/b_test.clj'],
    ['lib/src/a/b.cljc', 'lib/test/a/b_test.clj'],
    ['a/b.clj', 'a/b_test.clj'],
  ]) {
    it(`pairs ${source} with ${test}`, async () => {
      const harness = new Harness({ files: { [source]: '', [test]: '' } });
      await visit(harness, source);
      await harness.run('toggle-test-file');
      assert.equal(harness.document.path, path.join(harness.folder, test));
      await harness.run('toggle-test-file');
      assert.equal(harness.document.path, path.join(harness.folder, source));
    });
  }
});
