import assert from 'node:assert/strict';
import path from 'node:path';
import { toolContextIn } from '../../../lib/app/tools';
import { projectDefinitions } from '../../../lib/features/navigation/symbols';
import { COMPILED_ROUTES, sharedShadow } from '../../support/cljs-servers';
import { closeSessions, onEachCompiler, printed, toolsHarness } from '../../support/cljs-tools';
import { connectedHarness } from '../../support/harness';
import { needs } from '../../support/optional-servers';
import { sharedEndpoint } from '../../support/servers';
import { completions, offered, visit, whereabouts } from '../../support/tooling';
import { waitFor } from '../../support/wait';

const FILE = 'scratch.cljs';
const IN_CART = '(ns tools.cart)\n';
const NOT_COMPILED = `(ns tools.fresh
  (:refer-clojure :exclude [mapcat])
  (:require [tools.price :as p :refer [lookup] :refer-macros [doubled]]
            #?(:cljs [clojure.string :as text] :clj [clojure.set :as text])))\n`;

onEachCompiler('tools from the compiler', (connect) => {
  it('completes vars, macros and special forms, but nothing of the JVM', async () => {
    const harness = await connect();
    const [first] = await completions(harness, '(ma│', FILE);
    assert.deepEqual([first.text, first.kind, first.owner], ['map', 'function', 'cljs.core']);
    assert.equal(first.signatures[1], '[f coll]');
    assert.match(first.summary, /^Returns a lazy sequence/);
    const kinds = async (marked) =>
      (await completions(harness, marked, FILE)).map(({ text, kind }) => `${text} ${kind}`);
    assert.deepEqual(await kinds('(this-a│'), ['this-as macro']);
    assert.deepEqual(await kinds('(recu│'), ['recur special-form']);
    assert.ok((await offered(harness, '(u-i│', FILE)).includes('update-in'));
    for (const marked of ['(slur│', '(clojure.java.io/│', 'sodalite│'])
      assert.deepEqual(await offered(harness, marked, FILE), []);
  });

  it('completes through aliases and refers, compiled or only written', async () => {
    const harness = await connect();
    const offer = (marked) => offered(harness, marked, FILE);
    assert.deepEqual(await offer(`${IN_CART}(price/lo│`), ['price/lookup']);
    assert.deepEqual(await offer(`${IN_CART}(price/dou│`), ['price/doubled']);
    assert.deepEqual(await offer(`${IN_CART}(price/sec│`), []);
    assert.deepEqual(await offer(`${IN_CART}#'price/sec│`), ['price/secret']);
    assert.deepEqual(await offer(`${NOT_COMPILED}(text/jo│`), ['text/join']);
    assert.ok((await offer(`${NOT_COMPILED}(doub│`)).includes('doubled'));
    assert.deepEqual(await offer(`${NOT_COMPILED}(mapca│`), []);
    assert.deepEqual(await offer('(tools.dormant/wa│'), ['tools.dormant/wake-up']);
  });

  it('completes namespaces and keywords', async () => {
    const harness = await connect();
    const offer = (marked) => offered(harness, marked, FILE);
    assert.deepEqual(await offer('tools.pr│'), ['tools.price']);
    assert.deepEqual(await offer('tools.dor│'), ['tools.dormant']);
    assert.deepEqual(await offer(':gold-│'), [':gold-plated']);
    assert.deepEqual(await offer(`${IN_CART}::price/am│`), ['::price/amount']);
  });

  it('gives the signatures of the call at the cursor', async () => {
    const harness = await connect();
    const document = harness.open(`${IN_CART}(price/lookup {} │)`, FILE);
    const { tooling, place } = await toolContextIn(harness.app, document);
    const { signatures } = await tooling.callHelp(place);
    assert.deepEqual(
      signatures.map(({ text, current }) => [
        text,
        current && text.slice(current.start, current.end),
      ]),
      [
        ['[sku]', undefined],
        ['[prices sku]', 'sku'],
      ],
    );
  });

  it('documents vars, macros, special forms and namespaces', async () => {
    const harness = await connect();
    const docs = (marked) => harness.evaluate(marked, 'doc-for-var', FILE);
    assert.equal(
      await docs(`${IN_CART}(price/loo│kup 1)`),
      'tools.price/lookup function price.cljs:7\n[sku]\n[prices sku]\nThe price of one item.',
    );
    assert.equal(
      await docs(`${NOT_COMPILED}(│doubled 1)`),
      'tools.price/doubled macro price.clj:3\n[n]\nTwice a number, if there is one.',
    );
    assert.match(await docs('(│inc 1)'), /^cljs.core\/inc function core.cljs:\d+\n\[x\]\nReturns/);
    assert.match(await docs('(│if 1 2)'), /^if special form ClojureDocs\n\(if test then else\?\)/);
    assert.match(
      await docs(`${IN_CART}│price`),
      /^tools.price namespace price.cljs\nWhat things cost.\nPublic vars\n.*doubled lookup/,
    );
    assert.match(await docs('(tools.dormant/│wake-up)'), /^tools.dormant\/wake-up .*not loaded/);
  });

  it('shows sources, and goes to definitions in the project and in jars', async () => {
    const harness = await connect();
    const source = (marked) => harness.evaluate(marked, 'source-for-var', FILE);
    assert.match(await source('(clojure.string/│blank? "")'), /\n\(defn.* blank\?\n/);
    assert.match(await source('(│when 1)'), /\n\(defmacro when\n/);
    assert.match(await source('(│this-as a)'), /\n\(core\/defmacro this-as\n/);
    const go = async () => (await harness.run('go-to-var-definition'), whereabouts(harness));
    await visit(harness, 'src/tools/cart.cljs', 'price/lookup');
    assert.equal(await go(), 'price.cljs: (defn lookup');
    assert.equal(harness.document.path, path.join(harness.folder, 'src/tools/price.cljs'));
    harness.moveTo('ex-info');
    assert.equal(await go(), 'core.cljs: (defn ex-info');
    assert.match(harness.document.path, /\.jar/);
    harness.moveTo('ExceptionInfo. msg data cause');
    assert.match(await go(), /^core.cljs: \(defn .*@constructor/);
    assert.deepEqual(harness.messages, []);
  });

  it('searches names, docs, a namespace and the project', async () => {
    const harness = await connect();
    const document = await visit(harness, 'src/tools/cart.cljs', 'price/lookup');
    const found = async (command, ...answers) => {
      harness.answers.push(...answers);
      await harness.run(command);
      return harness.asked.at(-1).choices.map(({ label }) => label);
    };
    const all = await found('apropos', 'tools.price/doubled');
    assert.ok(all.includes('cljs.core/js->clj') && !all.includes('tools.price/secret'));
    assert.equal(all.length, new Set(all).size);
    assert.ok(!all.some((name) => /sodalite/.test(name)));
    assert.match(harness.resultText, /^tools.price\/doubled macro/);
    assert.deepEqual(await found('find-doc', 'PRICE of one'), ['tools.price/lookup']);
    assert.deepEqual(
      await found('dir', 'tools.price'),
      ['->Item', 'Item', 'doubled', 'lookup', 'map->Item'].map((name) => `tools.price/${name}`),
    );
    const defined = await projectDefinitions(harness.app, document);
    assert.equal(defined.find(({ name }) => name === 'tools.price/secret').location.line, 5);
    assert.ok(!defined.some(({ name }) => name.startsWith('cljs.')));
    assert.deepEqual(harness.messages, []);
    harness.answers.push('(');
    await harness.run('find-doc');
    assert.match(harness.messages[0], /^\( is not a regular expression/);
  });

  it('finds usages', async () => {
    const harness = await connect();
    await visit(harness, 'src/tools/cart.cljs', 'price/lookup');
    await harness.run('find-usages');
    assert.deepEqual(
      harness.asked.at(-1).choices.map(({ value }) => `${path.basename(value.file)}:${value.line}`),
      ['cart.cljs:5', 'price.cljs:9'],
    );
  });

  it('expands macros once or fully', async () => {
    const harness = await connect();
    const expand = async (code, command = 'macroexpand-all') =>
      (await harness.evaluate(`${NOT_COMPILED}│${code}`, command, FILE))
        .replace(/__\d+__auto__/g, '#')
        .replace(/\s+/g, ' ');
    assert.equal(
      await expand('(p/doubled ::p/a)', 'macroexpand'),
      '(let [n# :tools.price/a] (when n# (* 2 n#)))',
    );
    assert.equal(
      await expand("(doubled '(when x))"),
      '(let* [n# (quote (when x))] (if n# (do (* 2 n#))))',
    );
    assert.equal(
      await expand('(when #?(:clj 1 :cljs 2) #js [(when a b)] (.when a))'),
      '(if 2 (do #js [(if a (do b))] (. a when)))',
    );
    assert.equal(await expand('(let [when f] (when 1))'), '(let* [when f] (when 1))');
    const inLet = `${NOT_COMPILED}(let [when f] │(when 1))`;
    assert.equal(await harness.evaluate(inLet, 'macroexpand', FILE), '(when 1)');
    assert.match(await expand('(defrecord P [x])'), /\(defrecord\* P/);
    assert.deepEqual(await offered(harness, 'tools.fres│', FILE), []);
    assert.match(await expand('(let [a] a)'), /even.number.of.forms/);
  });

  it('is described truly by the doctor', async () => {
    const harness = await connect();
    await harness.run('doctor');
    const [, own] = harness.consoleText.split(/: ClojureScript .*\n/);
    assert.deepEqual(
      [...own.matchAll(/off {2}(.*): it is not available for ClojureScript/g)]
        .slice(0, 3)
        .map((m) => m[1]),
      ['Interrupting', 'Standard input', 'Full refresh'],
    );
    assert.doesNotMatch(own, /needs the helper|nREPL op/);
  });

  it('leaves *1 and the namespace alone, whatever the user has defined', async () => {
    const harness = await connect();
    const own = '(ns tools.odd (:refer-clojure :exclude [map str let]))';
    await harness.evaluate(`│${own}\n(def map 1) (def str 2) (defn let [])`, 'load-file', FILE);
    await harness.evaluate(`${own}\n│(+ 40 2)`, undefined, FILE);
    assert.ok((await offered(harness, `${own}\n(filt│`, FILE)).includes('filter'));
    assert.deepEqual(await offered(harness, `${own}\njs/Math.flo│`, FILE), ['js/Math.floor']);
    await harness.evaluate(`${IN_CART}│(when 1)`, 'macroexpand', FILE);
    await harness.evaluate(`${IN_CART}│map`, 'doc-for-var', FILE);
    assert.equal(harness.app.connections.current().session.namespace, 'tools.odd');
    assert.equal(await printed(harness, '*1'), '42');
  });
});

describe('tools on shadow-cljs with no runtime', () => {
  const [route] = COMPILED_ROUTES;
  needs(...route.needs);
  before(route.start);
  after(closeSessions);

  it('answer from the compiler, and say what needs a runtime', async () => {
    const harness = await toolsHarness(route);
    const shadow = await sharedShadow();
    await shadow.node.close();
    try {
      await waitFor(() => harness.app.connections.current().session.obstacle);
      const inScript = '(ns shop.script)\n';
      assert.deepEqual(await offered(harness, `${inScript}(shop.prices/la│`, FILE), [
        'shop.prices/label',
      ]);
      assert.match(await harness.evaluate(`${inScript}│inc`, 'doc-for-var', FILE), /^cljs.core/);
      assert.equal(
        await harness.evaluate(`${inScript}│(when 1)`, 'macroexpand-all', FILE),
        '(if 1 (do))',
      );
      assert.deepEqual(harness.messages, []);
      assert.deepEqual(await offered(harness, `${inScript}js/con│`, FILE), []);
      assert.match(harness.messages[0], /has no JavaScript runtime/);
    } finally {
      shadow.node = await shadow.openNode();
    }
  });
});

describe('tools on nbb', () => {
  it('leave *1 and the namespace alone', async () => {
    const harness = await connectedHarness(await sharedEndpoint('nbb'));
    await harness.evaluate('(ns tools.here)\n│(+ 40 2)', undefined, FILE);
    const there = '(ns tools.there)\n';
    assert.equal(await harness.evaluate(`${there}│(when 1)`, 'macroexpand', FILE), '(if 1 (do))');
    assert.ok((await offered(harness, `${there}(filt│`, FILE)).includes('filter'));
    assert.equal(harness.app.connections.current().session.namespace, 'tools.here');
    assert.equal(await printed(harness, '*1'), '42');
  });
});
