// The specs have no cider-nrepl, so a stand-in answers in its shapes. nREPL's own ops are real.

import '../../../support/dom';
import assert from 'node:assert/strict';
import { Emitter } from '../../../../lib/model/events';
import { ResultView } from '../../../../lib/render/result-view';
import { connectedHarness, Harness } from '../../../support/harness';
import { sharedEndpoint } from '../../../support/servers';
import { completions, offered } from '../../../support/tooling';

/** A harness whose session has only these ops. */
function withOps(ops, query) {
  const harness = new Harness();
  const info = {
    host: '127.0.0.1',
    port: 1,
    protocol: 'nrepl',
    dialect: 'clj',
    runtime: 'stand-in',
    ops,
  };
  harness.app.connections.add(
    Object.assign(new Emitter(), {
      info,
      namespace: 'user',
      query,
      can: () => false,
      close: async () => {},
    }),
  );
  return harness;
}

const standIn = (replies) =>
  withOps(Object.keys(replies), async (op) => ({ status: ['done'], ...replies[op] }));

describe("nREPL's own ops", () => {
  it('give completion and docs where the helper is absent', async () => {
    const { session } = (
      await connectedHarness(await sharedEndpoint('nrepl'))
    ).app.connections.current();
    const harness = withOps(session.info.ops, (op, fields) => session.query(op, fields));
    const [mapcat] = await completions(harness, '(mapca│)');
    assert.deepEqual([mapcat.text, mapcat.signatures], ['mapcat', ['[f]', '[f & colls]']]);
    const unloaded = '(ns not.loaded (:require [clojure.string :as s]))\n';
    assert.deepEqual(await offered(harness, `${unloaded}(s/jo│)`), ['s/join']);
    assert.deepEqual(await offered(harness, `${unloaded}(mapca│)`), ['mapcat']);
    assert.match(
      await harness.evaluate(`${unloaded}(s/│join)`, 'doc-for-var'),
      /^clojure.string\/join string.clj:\d+ ClojureDocs\n\[coll\]\n\[separator coll\]\nReturns/,
    );
    assert.match(
      await harness.evaluate('(│if)', 'doc-for-var'),
      /if special form ClojureDocs\n\(if test then else\?\)/,
    );
  });
});

describe('a stand-in for cider-nrepl', () => {
  it('gives completions with their docs', async () => {
    const candidate = {
      candidate: 'mapv',
      ns: 'clojure.core',
      type: 'function',
      arglists: ['[f coll]'],
      doc: 'Returns a vector. More.',
    };
    assert.deepEqual(
      await completions(standIn({ complete: { completions: [candidate, 7, {}] } }), '(map│)'),
      [
        {
          text: 'mapv',
          kind: 'function',
          owner: 'clojure.core',
          signatures: ['[f coll]'],
          summary: 'Returns a vector.',
        },
      ],
    );
  });

  it('has its Javadoc rendered, without what could run', async () => {
    const harness = standIn({
      info: {
        class: 'java.lang.String',
        member: 'trim',
        'arglists-str': '[this]',
        'doc-fragments': [
          { type: 'text', content: 'Trims <b>a</b> ' },
          {
            type: 'html',
            content:
              '<code onclick="x()">String</code><script>x()</script><img src=x onerror="x()">',
          },
        ],
        'doc-block-tags-fragments': [{ type: 'html', content: '<i>Returns</i>: it' }],
      },
    });
    await harness.evaluate('(.│trim s)', 'doc-for-var');
    const { element } = new ResultView(harness.result, harness.app.renderers, {
      className: 'view',
    });
    assert.match(
      element.textContent,
      /^java.lang.String\/trim method\[this\]Trims <b>a<\/b> StringReturns: it$/,
    );
    assert.equal(element.querySelector('.sodalite-prose code').textContent, 'String');
    assert.equal(element.querySelector('script, b, [onclick], [onerror]'), null);
  });

  it('lists the classes that have a member', async () => {
    const candidates = {
      'a.A': { 'arglists-str': '[this]' },
      'b.B': { 'arglists-str': '[this n]' },
    };
    assert.equal(
      await standIn({ info: { candidates } }).evaluate('(.│m x)', 'doc-for-var'),
      '.m method\n[this]\n[this n]\na.A\n[this]\nb.B\n[this n]',
    );
  });

  it('falls back on eldoc, and expands through its op', async () => {
    const harness = standIn({
      eldoc: { ns: 'a', name: 'f', eldoc: [['x'], ['x', '&', 'xs']], docstring: 'Doc.' },
      macroexpand: { expansion: '(if a\n (do b))' },
    });
    assert.equal(await harness.evaluate('(│f)', 'doc-for-var'), 'a/f\n[x]\n[x & xs]\nDoc.');
    assert.equal(await harness.evaluate('│(when a b)', 'macroexpand'), '(if a\n (do b))');
  });
});

describe('a stand-in with no such ops', () => {
  it('still offers what the text can tell', async () => {
    const harness = standIn({});
    assert.deepEqual(await offered(harness, '(defn own [owl] ow│)'), ['owl', 'own']);
    assert.match(await harness.evaluate('(defn own "Mine." [])\n(│own)', 'doc-for-var'), /Mine/);
  });

  it('says which op is missing', async () => {
    const harness = standIn({});
    await offered(harness, '(ma│p)');
    await harness.run('doc-for-var');
    assert.deepEqual(harness.messages, [
      'Completion needs the nREPL op complete or completions, which this stand-in REPL does not have.',
      'Looking up a name needs the nREPL op info or lookup or eldoc, which this stand-in REPL does not have.',
    ]);
  });
});
