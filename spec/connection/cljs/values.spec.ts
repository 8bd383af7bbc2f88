// Values, failures and the console on every ClojureScript REPL that takes the helper.

import assert from 'node:assert/strict';
import path from 'node:path';
import { startBuiltInRepl } from '../../../lib/connection/built-in';
import { entryName } from '../../../lib/connection/cljs/core-sources';
import { openSession } from '../../../lib/connection/open-session';
import { COMPILED_ROUTES, sessionForAll } from '../../support/cljs-servers';
import { makeFolder } from '../../support/files';
import { needs } from '../../support/optional-servers';
import { sharedEndpoint } from '../../support/servers';
import { record } from '../../support/sessions';
import { waitFor } from '../../support/wait';

const INTERPRETED = [
  { name: 'the built-in REPL', open: () => startBuiltInRepl(makeFolder()) },
  { name: 'nbb', open: async () => openSession(await sharedEndpoint('nbb')) },
];

const occurrences = (text, part) => text.split(part).length - 1;

for (const [index, route] of [...INTERPRETED, ...COMPILED_ROUTES].entries()) {
  const isCompiled = !INTERPRETED.includes(route);
  const namespace = `values.on${index}`;

  describe(`ClojureScript values on ${route.name}`, () => {
    needs(...(route.needs ?? []));
    if (route.start) before(route.start);
    const lend = sessionForAll(route.open);
    let repl;
    beforeEach(async () => {
      repl = record(await lend());
      await repl.value('nil', { namespace });
    });

    it('answers an ns form with nil, and a type with its name', async () => {
      assert.equal(await repl.text(`(ns ${namespace})`), 'nil');
      assert.equal(await repl.text('(defrecord Point [x y])'), `${namespace}.Point`);
    });

    it('pages endless and huge values, also inside a record', async () => {
      const value = await repl.value(
        '(defrecord Stock [ids text]) (->Stock (range) (.repeat "é" 2000000))',
      );
      assert.deepEqual([value.kind, value.tag], ['record', `${namespace}.Stock`]);
      const [ids, text] = [value.get(':ids'), value.get(':text')];
      await Promise.all([ids.fetchMore(), text.fetchMore()]);
      assert.deepEqual(
        [ids.children.at(-1).text, text.size, text.total],
        ['199', 20_000, 2_000_000],
      );
      assert.equal((await repl.value('(js/Array. 1000000)')).total, 1_000_000);
    });

    it('gives a script a string of megabytes whole', async () => {
      const { content } = await repl.value('(.repeat "é" 3500000)', { page: 'whole' });
      assert.ok(content === 'é'.repeat(3_500_000));
    });

    it('prints what pr-str prints', async () => {
      const code = `[nil true 1.5 ##NaN -0 "a\\n" :a/b 'c #"\\d" () #{1} (sorted-map 2 1) (first {1 2}) #queue [1]
        (eduction (map inc) [1]) #js [1 #js {:a 1 "b c" 2}] (js/Date. 0) (uuid "0") #'inc (tagged-literal 'a [1])]`;
      const [shown, printed] = [await repl.text(code), await repl.value(`(pr-str ${code})`)];
      assert.equal(shown, printed.content);
    });

    it('opens JavaScript objects', async () => {
      assert.equal(
        await repl.text(
          '[(js/Map. #js [#js [1 2]]) (js/Set. #js [1]) (js/Uint8Array. 2) (js/BigInt 7)]',
        ),
        '[#object[Map {1 2}] #object[Set #{1}] #object[Uint8Array [0 0]] 7N]',
      );
      const instance = await repl.value(
        '(js/Reflect.construct (js/eval "(class Cart { n = 1 })") #js [])',
      );
      assert.deepEqual([instance.text, instance.readsBack], ['#object[Cart {:n 1}]', false]);
      const url = await repl.value('(js/URL. "http://127.0.0.1/cart")');
      assert.equal((await url.follow('properties')).get(':pathname').content, '/cart');
    });

    it('names the view that a value asks for', async () => {
      const { children } = await repl.value('[^:kind/table [1] ^{:kindly/kind :kind/md} [2] [3]]');
      assert.deepEqual(
        children.map(({ viewer }) => viewer),
        ['table', 'md', undefined],
      );
    });

    it('marks cycles', async () => {
      assert.equal(
        await repl.text('(let [o #js {} a (atom nil)] (set! (.-me o) o) (reset! a [a]) [o a])'),
        '[#js {:me #cycle[Object]} #object[cljs.core.Atom {:val [#cycle[cljs.core.Atom]]}]]',
      );
    });

    it('lets a part that throws cost only that part', async () => {
      const code = `[(map #(throw (js/Error. (str "lazy " %))) [1])
        (js/Object.defineProperty #js {:a 1} "b" #js {:enumerable true :get #(throw (js/Error. "getter"))})
        (reify IPrintWithWriter (-pr-writer [_ _ _] (throw (js/Error. "printer"))))
        (let [made (js/Proxy.revocable #js {} #js {})] (.revoke made) (.-proxy made))
        :kept]`;
      const [lazy, object, printer, revoked, kept] = (await repl.value(code)).children;
      assert.deepEqual(
        [lazy.text, object.text, printer.text, revoked.kind, kept.text],
        ['(Error: lazy 1)', '#js {:a 1, :b Error: getter}', 'Error: printer', 'error', ':kept'],
      );
      const { phase, causes } = await repl.failure(
        '(map #(throw (js/Error. (str "root " %))) [1])',
      );
      assert.deepEqual([phase, causes[0].message], ['print-eval-result', 'root 1']);
    });

    if (!route.name.includes('browser'))
      it('gives up on a part that never ends', async () => {
        assert.equal(await repl.text('[(filter neg? (range)) :kept]'), '[(...) :kept]');
      });

    it('shows a promise as pending, and then as settled', async () => {
      const promise = (status, content) => `#object[Promise {:status :${status}, :val ${content}}]`;
      const value = await repl.value(
        '(def gate (atom nil)) {:price (js/Promise. #(reset! gate %))}',
      );
      assert.equal(value.text, `{:price ${promise('pending', 'nil')}}`);
      await repl.value('(@gate 38)');
      assert.equal((await value.later).text, `{:price ${promise('resolved', 38)}}`);
      assert.equal(
        await repl.text('(js/Promise.reject (ex-info "no" {:a 1}))'),
        promise('rejected', '#error {:message "no", :data {:a 1}}'),
      );
    });

    it('passes on each tap once, with more to fetch', async () => {
      await repl.value('(do (tap> (range)) (tap> nil) (js/setTimeout #(tap> :late) 20))');
      await waitFor(() => repl.taps.length >= 3);
      await repl.taps[0].fetchMore();
      assert.deepEqual(
        [repl.taps[0].size, ...repl.taps.slice(1).map(({ text }) => text)],
        [200, 'nil', ':late'],
      );
    });

    it('follows metadata, datafy and nav, and defines a part as a var', async () => {
      const value = await repl.value(
        "(with-meta {:id 7} {'clojure.core.protocols/datafy (fn [_] :data) 'clojure.core.protocols/nav (fn [_ k v] [k v])})",
      );
      assert.equal((await value.follow('datafy')).text, ':data');
      assert.equal((await value.get(':id').follow('nav')).text, '[:id 7]');
      assert.equal(await value.define('kept', namespace), `${namespace}/kept`);
      assert.equal(await repl.text('(identical? kept *1)'), 'true');
    });

    it("leaves *1, *2 and *e as the user's", async () => {
      await repl.failure('(throw (js/Error. "mine"))');
      await repl.value(':second');
      await (await repl.value('(range)')).fetchMore();
      await repl.failure('(throw (js/Error. "aside"))', {
        lane: 'aside',
        namespace: `${namespace}-b`,
      });
      assert.equal(await repl.text('[(first *1) *2 (ex-message *e)]'), '[0 :second "mine"]');
    });

    it('describes an error with its causes, its data and its lines', async () => {
      const file = path.join(path.sep, 'shop', 'errors.cljs');
      const code = `(defn inner []
  (throw (ex-info "outer" {:ids (range)} (js/TypeError. "root"))))
(defn outer []
  (let [got (inner)] [got]))`;
      await repl.value(code, { file, start: [9, 0] });
      const { causes, frames } = await repl.failure('(outer)', { file, start: [19, 0] });
      assert.deepEqual(
        causes.map(({ type, message }) => `${type} ${message}`),
        ['TypeError root', 'ExceptionInfo outer'],
      );
      await causes[1].data.get(':ids').fetchMore();
      const own = frames.filter(({ origin }) => origin === 'project');
      assert.deepEqual(
        own.slice(0, 2).map(({ name }) => name),
        [`${namespace}/inner`, `${namespace}/outer`],
      );
      assert.deepEqual(
        own.map(({ source }) => [source.file, source.line]),
        [11, 13, 20].map((line) => [file, line]),
      );
    });

    it('describes whatever is thrown', async () => {
      assert.equal((await repl.failure('(throw {:code 4})')).causes[0].data.text, '{:code 4}');
      const circle = '(let [e (js/Error. "round")] (set! (.-cause e) e) (throw e))';
      assert.deepEqual(
        (await repl.failure(circle)).causes.map(({ message }) => message),
        ['round'],
      );
    });

    it('puts errors of reading, compiling and requiring at their lines', async () => {
      const request = { file: path.join(path.sep, 'shop', 'faults.cljs'), start: [4, 0] };
      const cases = [
        ['(do\n  ::nowhere/k)', /nowhere/, 6],
        ['(do\n  (if))', /Too few arguments to if/, 6],
        ['\n(ns faults.a (:require [no.such]))', /no\.such/, 6],
        [`\n(ns faults.b${index} (:require ["no-such-package${index}"]))`, /no-such-package/, 6],
        ['\n(ns faults.c (:requir [a]))', /requir/, 6],
      ];
      for (const [code, message, line] of cases) {
        const { causes, source } = await repl.failure(code, request);
        assert.match(causes[0].message, message);
        assert.doesNotMatch(causes[0].message, /^null|^\(/);
        assert.deepEqual([source.file, source.line], [request.file, line], code);
      }
    });

    it('loads a .cljc file into its namespace, as far as its first error', async () => {
      const loaded = `${namespace}-loaded`;
      const request = { isFile: true, file: '/shop/loaded.cljc', fileNamespace: loaded };
      const code = `#?(:clj (ns other) :cljs (ns ${loaded}))\n#?(:clj (def a 0))\n(def a ::k)\n`;
      assert.equal(await repl.text(`${code}[a (:line (meta #'a))]`, request), `[:${loaded}/k 3]`);
      await repl.failure(`${code}(def b 1)\n(if)\n(def b 2)`, request);
      assert.equal(await repl.text('b', { namespace: loaded }), '1');
    });

    it('passes on the console, in order and once each', async () => {
      await repl.value(
        '(do (println "a") (js/console.log "b %s" "c" {:d 1} #js [2]) (println "e") (js/console.warn "f"))',
      );
      await waitFor(() => repl.err.includes('f'));
      assert.deepEqual([repl.out, repl.err], ['a\nb c {:d 1} #js [2]\ne\n', 'f\n']);
    });

    it('reports uncaught errors and rejections once each, and goes on', async () => {
      const code = `(do (js/Promise.reject (js/Error. "refused"))
  (js/setTimeout (fn [] (throw (js/Error. "too late"))) 0) nil)`;
      await repl.value(code, { file: path.join(path.sep, 'shop', 'late.cljs') });
      await waitFor(
        () => /refused/.test(repl.err) && /too late/.test(repl.err),
        () => repl.err,
      );
      assert.equal(await repl.text('(inc 1)'), '2');
      assert.deepEqual(
        [occurrences(repl.err, 'refused'), occurrences(repl.err, 'too late')],
        [1, 1],
      );
      assert.match(repl.err, /too late\n\s+at .*late\.cljs:2:/);
    });

    if (!isCompiled) {
      it("waits for what is awaited, and for a script's promise", async () => {
        const later = '(js/Promise. (fn [resolve] (js/setTimeout #(resolve 7) 20)))';
        assert.equal(await repl.text(`(def n (nbb.core/await ${later})) n`), '7');
        assert.match(await repl.text(later, { page: 'whole' }), /:resolved, :val 7/);
      });
      return;
    }

    it('requires a namespace that is not loaded, and has frames in its file', async () => {
      const { folder } = await route.server();
      assert.equal(await repl.text('(inc rate)', { namespace: 'shop.extra' }), '21');
      const { causes, frames } = await repl.failure('(price! "B-7")', { namespace: 'shop.prices' });
      assert.equal(causes[0].data.text, '{:sku "B-7"}');
      const { name, source } = frames.find(({ origin }) => origin === 'project');
      assert.deepEqual(
        [name, source.file, source.line],
        ['shop.prices/price!', path.join(folder, 'src/shop/prices.cljc'), 8],
      );
    });

    it('loads the helper again when a request finds it gone, as after the reload of a page', async () => {
      const value = await repl.value('(range)');
      await repl.value(`(js/Reflect.deleteProperty js/globalThis "${entryName()}")`);
      assert.equal((await repl.value('(range)')).isLive, true);
      await assert.rejects(value.fetchMore(), /This value has expired/);
    });

    it('finds a file that is not on the classpath by the name that its vars have', async () => {
      const file = path.join(path.sep, 'elsewhere', 'apart_test.cljs');
      await repl.value(`(ns ${namespace}.apart-test) (def a 1)`, { file, isFile: true });
      assert.equal(
        await repl.session.findSource({ file: `values/on${index}/apart_test.cljs` }),
        file,
      );
    });

    it("finds and reads a library's source", async () => {
      const file = await repl.session.findSource({ file: 'cljs/core.cljs' });
      assert.match(await repl.session.readSource(file), /\(ns cljs\.core/);
    });
  });
}
