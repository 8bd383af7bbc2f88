// A first result, an error at its line and completion, on servers other than the bare JVM's.

import assert from 'node:assert/strict';
import path from 'node:path';
import { toolContextIn } from '../../lib/app/tools';
import { connectedHarness } from '../support/harness';
import { needs, sharedBabashka, sharedCider, startSquint } from '../support/optional-servers';
import { connect } from '../support/sessions';
import { nreplMiddleware, nreplStandIn } from '../support/stand-ins';
import { offered } from '../support/tooling';
import { waitFor } from '../support/wait';

let squint;

const SERVERS = {
  'cider-nrepl 0.59': ['cider-0.59', async () => (await sharedCider('cider-0.59')).nrepl],
  'cider-nrepl': ['cider', async () => (await sharedCider('cider')).nrepl],
  "babashka's nREPL": ['bb', async () => (await sharedBabashka('nrepl')).nrepl],
  "babashka's socket REPL": ['bb', async () => (await sharedBabashka('socket')).socket],
  squint: ['squint', async () => (await (squint ??= startSquint())).nrepl],
};

function placeOf({ source, frames }) {
  const { file, line } = source ?? frames.find(({ origin }) => origin === 'project').source;
  return `${path.basename(file)}:${line}`;
}

for (const [name, [needed, endpoint]] of Object.entries(SERVERS)) {
  describe(`a file on ${name}`, () => {
    needs(needed);
    const file = needed === 'squint' ? 'first.cljs' : 'first.clj';
    let count = 0;
    let header;
    let user;
    beforeEach(async () => {
      header = `(ns first.file${++count}\n  (:require [clojure.string :as s]))\n\n`;
      user = await connectedHarness(await endpoint());
    });
    const evaluate = (marked) => user.evaluate(header + marked, undefined, file);

    it('gives a first result, with its requires made', async () => {
      assert.equal(await evaluate('│(map s/upper-case ["a" "b"])'), '("A" "B")');
      assert.deepEqual(user.messages, []);
    });

    it('bounds an endless value', async () => {
      assert.match(await evaluate('│{:ids (range)}'), /^\{:ids \(0 1 .* 99 \.\.\.\)\}$/);
    });

    it('gives an error once, at its line', async () => {
      await evaluate('1\n│(throw (ex-info "no price" {}))');
      const { failure } = user.result.state;
      assert.deepEqual([failure.causes[0].message, placeOf(failure)], ['no price', `${file}:5`]);
      assert.equal(user.consoleText.match(/no price/g).length, 1);
    });

    it('completes core functions, aliases and definitions', async () => {
      await evaluate('│(defn subtotal [] 1)');
      for (const [typed, wanted] of [
        ['mapc', 'mapcat'],
        ['s/upper-', 's/upper-case'],
        ['subto', 'subtotal'],
      ])
        assert.ok((await offered(user, `${header}(${typed}│)`, file)).includes(wanted), wanted);
    });

    if (needed !== 'bb') return;

    it('names the functions of a failed call, each at its line', async () => {
      await evaluate('│(defn share [n]\n  (/ n 0))');
      await evaluate('\n\n│(inc (share 1))');
      const { causes, frames } = user.result.state.failure;
      assert.deepEqual(
        causes.map(({ type, message }) => [type, message]),
        [['java.lang.ArithmeticException', 'Divide by zero']],
      );
      assert.deepEqual(
        frames.map(({ name, line }) => [name, line]),
        [
          [`first.file${count}/share`, 5],
          [`first.file${count} (top level)`, 6],
        ],
      );
    });

    it("keeps a record's tag, and finds the line of a definition", async () => {
      await evaluate('│(defrecord Item [sku])');
      assert.match(await evaluate('│[(->Item 1)]'), /^\[#first\.file\d+\.Item\{:sku 1\}\]$/);
      await evaluate('\n│(defn elsewhere [a] a)');
      const { tooling, place } = await toolContextIn(
        user.app,
        user.open(`${header}│elsewhere`, file),
      );
      assert.equal((await tooling.describe(place)).source.line, 5);
    });

    it('shows what babashka prints, and marks a part that fails', async () => {
      const repl = await connect(await endpoint());
      const code = `[1.5 1/3 2N \\a 'b/c "é\\n" #"x+" #{} #:a{:b ()} #inst "2020" #'inc String (sorted-map 1 2)]`;
      assert.equal(await repl.text(code), (await repl.value(`(pr-str ${code})`)).content);
      assert.match(
        await repl.text('{:ok 1 :rows (map #(/ 1 %) [0])}'),
        /^\{:ok 1, :rows .*Divide by zero/,
      );
      assert.equal((await repl.failure('(map #(/ 1 %) [0])')).causes[0].message, 'Divide by zero');
    });

    it('pages an endless value, and defines a var for it', async () => {
      const repl = await connect(await endpoint());
      const value = await repl.value('(with-meta (iterate inc 0) {:unit :kg})');
      await value.fetchMore();
      assert.equal(value.children[199].text, '199');
      assert.equal((await value.follow('metadata')).text, '{:unit :kg}');
      assert.equal(await value.define('kept', 'user'), 'user/kept');
      assert.equal(await repl.text('(nth kept 300)'), '300');
    });

    it('gives the error of a loaded file one frame, at its line', async () => {
      const repl = await connect(await endpoint());
      const { frames } = await repl.failure('(ns first.loaded)\n\n(/ 1 0)', {
        isFile: true,
        file: '/a.clj',
      });
      assert.deepEqual(
        frames.map(({ source }) => source.line),
        [3],
      );
    });

    it('reads for :bb, and goes on after code has read standard input', async () => {
      assert.equal(await evaluate('│#?(:bb :bb :clj :clj)'), ':bb');
      if (name.includes('socket')) assert.equal(await evaluate('│(read-line)'), 'nil');
      assert.equal(await evaluate('│(inc 1)'), '2');
    });
  });
}

describe('nREPL 1.5 and later', () => {
  needs('cider');

  it('passes on what the process itself prints, without the helper', async () => {
    const { nrepl } = await sharedCider('cider');
    const server = await nreplMiddleware(nrepl, (request) => ({ ...request, eval: undefined }));
    const repl = await connect(server.endpoint);
    await repl.value('(.println System/out "from the process")');
    await waitFor(() => repl.out === 'from the process\n');
    await server.stop();
  });
});

describe('a stand-in for', () => {
  const JOYRIDE_OPS = ['eval', 'describe', 'clone', 'close', 'load-file', 'complete'];
  const DESCRIPTIONS = {
    'jank 0.1': [{ jank: { 'version-string': '0.1' } }, 'clj'],
    'Basilisp 0.5.1': [{ basilisp: { 'version-string': '0.5.1' }, python: {} }, 'clj'],
    Joyride: [{ 'nbb-nrepl': { 'version-string': 'TODO' }, node: {} }, 'cljs', JOYRIDE_OPS],
    scittle: [{ 'scittle-nrepl': { major: '0' } }, 'cljs'],
    other: [{ other: '1' }, 'clj'],
  };
  const NAMESPACE = {
    namespace: 'shop.cart',
    namespaceForm: { code: '(ns shop.cart)', start: [0, 0] },
  };

  for (const [runtime, [versions, dialect, ops]] of Object.entries(DESCRIPTIONS)) {
    it(`${runtime} is recognized, and gets a namespace's form before the code in it`, async () => {
      const evaluated = [];
      // Like the real ones, it never answers `namespace-not-found`.
      const evaluate = ({ code }, send) => {
        const isLoaded = code.includes("'user") || evaluated.includes('(ns shop.cart)');
        const missing = code.includes(':sodalite/not-loaded') ? ':sodalite/not-loaded' : 'false';
        if (code.includes('find-ns')) return send({ value: isLoaded ? 'true' : missing });
        evaluated.push(code);
        send({ value: '1' });
      };
      const server = await nreplStandIn({ versions, ops, evaluate });
      const repl = await connect(server.endpoint);
      assert.deepEqual([repl.session.info.runtime, repl.session.info.dialect], [runtime, dialect]);
      assert.equal(repl.session.can('compiler') || repl.session.can('upgrade'), false);
      await repl.value('(total)', NAMESPACE);
      await repl.value('(total)', NAMESPACE);
      assert.deepEqual(evaluated, ['(ns shop.cart)', '(total)', '(total)']);
      await server.stop();
    });
  }

  it("an unknown server gets only the protocol's own fields, and need not know find-ns", async () => {
    const evaluate = ({ code }, send) =>
      send(code.includes('find-ns') ? { err: 'unbound\n', ex: 'Error' } : { value: '1' });
    const server = await nreplStandIn({ evaluate });
    const repl = await connect(server.endpoint);
    assert.equal(await repl.text('(total)', { ...NAMESPACE, file: '/a.clj' }), '1');
    assert.deepEqual(Object.keys(server.requests.at(-1)), [
      'code',
      'column',
      'file',
      'id',
      'line',
      'ns',
      'op',
      'session',
    ]);
    assert.equal(server.requests.filter(({ code }) => code === '(ns shop.cart)').length, 1);
    assert.equal(repl.err, '');
    await server.stop();
  });
});
