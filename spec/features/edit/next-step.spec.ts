import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { stateText } from '../../../lib/render/plain-text';
import { COMPILED_ROUTES } from '../../support/cljs-servers';
import { ROOT } from '../../support/files';
import { connectedHarness, Harness } from '../../support/harness';
import { needs, sharedBabashka, startSquint } from '../../support/optional-servers';
import { startRuby } from '../../support/ruby';
import { JVM_PROTOCOLS, sharedEndpoint, sharedJvmWithoutHelper } from '../../support/servers';
import { waitFor } from '../../support/wait';

const LOAD = 'load the file and evaluate again';

const links = ({ result }) => result.actions.map(({ label }) => label).filter((l) => l !== 'debug');

/** Clicks a link of the latest result, and gives the text of the result that follows. */
async function follow(harness, label) {
  const before = harness.result;
  assert.deepEqual(links(harness), [label], `${stateText(before.state)} ${before.note}`);
  before.actions.find((action) => action.label === label).run();
  await waitFor(
    () => harness.result && harness.result !== before && harness.result.state.type !== 'pending',
    () => harness.messages.join('\n'),
  );
  return harness.resultText;
}

let count = 0;
const ns = () => `(ns next-step.n${++count})\n`;

function itOffersTheNextStep(connect, extension) {
  // The file is not on the classpath, from which a ClojureScript compiler would load it whole.
  const evaluate = (harness, code) =>
    harness.evaluate(ns() + code, undefined, `scratch.${extension}`);

  it('loads the file that defines the name', async () => {
    const harness = await connect();
    await evaluate(harness, '(defn add-up! [n] (inc n))\n(comment (add-up! │41))');
    assert.equal(await follow(harness, LOAD), '42');
  });

  it('adds the require of an alias', async () => {
    const harness = await connect();
    await evaluate(harness, '(str/upper-case │"a")');
    assert.equal(await follow(harness, 'add require'), '"A"');
    assert.match(harness.document.source().text, /\(:require \[clojure.string :as str\]\)/);
  });
}

describe('the next step after a missing name', () => {
  for (const server of [...JVM_PROTOCOLS, 'nbb']) {
    describe(`on ${server}`, () => {
      const connect = async () => connectedHarness(await sharedEndpoint(server));
      itOffersTheNextStep(connect, server === 'nbb' ? 'cljs' : 'clj');
    });
  }

  for (const protocol of JVM_PROTOCOLS) {
    describe(`on ${protocol} without the helper`, () => {
      const connect = async () => connectedHarness((await sharedJvmWithoutHelper())[protocol]);
      itOffersTheNextStep(connect, 'clj');
    });
  }

  describe('on babashka', () => {
    needs('bb');
    const connect = async () => connectedHarness((await sharedBabashka('nrepl')).nrepl);
    it('loads the file that defines the name', async () => {
      const harness = await connect();
      await harness.evaluate(`${ns()}(def a 1)\n(comment (inc │a))`);
      assert.equal(await follow(harness, LOAD), '2');
    });
  });

  describe('on squint', () => {
    needs('squint');
    it('loads the file that defines the name', async () => {
      const server = await startSquint();
      const harness = await connectedHarness(server.nrepl, { folder: server.folder });
      await harness.evaluate(`${ns()}(def a-b? 1)\n(comment (inc │a-b?))`, undefined, 'a.cljs');
      assert.equal(await follow(harness, LOAD), '2');
      await server.stop();
    });
  });

  for (const route of COMPILED_ROUTES.filter(({ name }) => /on Node|0\.7/.test(name))) {
    describe(`on ${route.name}`, () => {
      needs(...route.needs);
      before(route.start);
      itOffersTheNextStep(route.harness, 'cljs');
    });
  }

  it('loads a Ruby file', async () => {
    const server = await startRuby();
    const harness = await connectedHarness(server.endpoint, { folder: server.folder });
    await harness.evaluate('def twice(n)\n  n * 2\nend\n\n│twice(21)\n', undefined, 'a.rb');
    assert.equal(await follow(harness, LOAD), '42');
    await server.stop();
  });

  it("leads a newcomer to the tour's error, on the built-in REPL", async () => {
    const harness = new Harness();
    const tour = fs.readFileSync(path.join(ROOT, 'examples/tour.clj'), 'utf8');
    harness.answers.push('Start the built-in');
    await harness.evaluate(tour.replace('(checkout cart)', '(checkout │cart)'));
    assert.match(await follow(harness, LOAD), /no price for B-7/);
    assert.deepEqual(links(harness), []);
  });

  describe('in detail', () => {
    const connect = async () => connectedHarness(await sharedEndpoint('nrepl'));

    for (const [code, expected] of [
      ['(defrecord R [a])\n(comment (│->R 1))', [LOAD]],
      ['(defrecord R [a])\n(comment (│R. 1))', [LOAD]],
      ['(defprotocol P (f [_]))\n(comment (│f 1))', [LOAD]],
      ['(let [n 1] (defn f [] n))\n(comment (│f))', [LOAD]],
      ['(comment (defn f []) (│f))', []],
      ['#_(defn f [])\n(│f)', []],
      ['(│clojure.string/nope)', []],
      ['(│UUID/randomUUID)', ['add require']],
      ['(│ArrayList.)', ['add require']],
      ['(│deftest a)', ['add require']],
      ['[│::set/a]', ['add require']],
    ]) {
      it(`offers ${expected[0] ?? 'nothing'} for ${code.replace('\n', ' ')}`, async () => {
        const harness = await connect();
        await harness.evaluate(ns() + code);
        assert.equal(harness.result.state.type, 'failure');
        assert.deepEqual(links(harness), expected);
      });
    }

    it('does not take a name of the file for a slip', async () => {
      const harness = await connect();
      await harness.evaluate(`${ns()}(defn shout [])\n(comment (│shout))`);
      assert.match(harness.result.state.failure.hint, /^This file defines it/);
    });

    it('shows why the file did not load, and evaluates nothing more', async () => {
      const harness = await connect();
      await harness.evaluate(`${ns()}(/ 1 0)\n(defn f [] (println "ran"))\n(comment (│f))`);
      assert.match(await follow(harness, LOAD), /Divide by zero/);
      assert.doesNotMatch(harness.consoleText, /^ran/m);
    });

    it('evaluates an ns form that gained the alias since it was loaded', async () => {
      const harness = await connect();
      await harness.evaluate('(ns next-step.stale)\n│1');
      await harness.evaluate('(ns next-step.stale (:require [clojure.set :as z]))\n(│z/union)');
      assert.equal(await follow(harness, 'evaluate the ns form and try again'), '#{}');
    });

    it('loads a file again after adding what it lacked', async () => {
      const harness = await connect();
      await harness.evaluate(`${ns()}│(set/union #{1})`, 'load-file');
      assert.equal(await follow(harness, 'add require'), '#{1}');
    });
  });
});
