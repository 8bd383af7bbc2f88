// Values and failures that the JVM helper pages and holds.

import assert from 'node:assert/strict';
import { JVM_PROTOCOLS, sharedEndpoint } from '../support/servers';
import { connect } from '../support/sessions';
import { waitFor } from '../support/wait';

for (const protocol of JVM_PROTOCOLS) {
  describe(`values over ${protocol}`, () => {
    let repl;
    beforeEach(async () => (repl = await connect(await sharedEndpoint(protocol))));
    const texts = (value) => value.children.map(({ text }) => text);

    it('keep the digits of numbers, and the notation of what is not EDN', async () => {
      assert.equal(
        await repl.text('[(/ 5 15) 9007199254740993 123456789012345678901N 2.50M 1.0]'),
        '[1/3 9007199254740993 123456789012345678901N 2.50M 1.0]',
      );
      const value = await repl.value(
        '[#"\\d+\\"[)]" #\'map ##NaN ##-Inf \\space \\] #:pet{:age 2}]',
      );
      assert.deepEqual(texts(value), [
        '#"\\d+\\"[)]"',
        "#'clojure.core/map",
        '##NaN',
        '##-Inf',
        '\\space',
        '\\]',
        '#:pet{:age 2}',
      ]);
    });

    it('have the right entries when keywords hold spaces or brackets', async () => {
      const value = await repl.value('{(keyword "net total") 3 (keyword "x]") 4}');
      assert.equal(value.text, '{:net total 3, :x] 4}');
      assert.deepEqual(value.toJS(), { 'net total': 3, 'x]': 4 });
    });

    it('have a kind and a tag that fit', async () => {
      await repl.value('(ns shop.line-item) (defrecord Item [sku])');
      const value = await repl.value(
        `[(->Item 7) (tagged-literal 'a/b [1]) #inst "2026" (atom 1) (delay 1) map String (java.io.File. "a") (java.util.HashMap. {1 2}) (int-array 2)]`,
      );
      assert.deepEqual(
        value.children.map(({ kind, tag = '' }) => `${kind} ${tag}`.trim()),
        [
          'record shop.line_item.Item',
          'tagged a/b',
          'tagged inst',
          'ref clojure.lang.Atom',
          'ref clojure.lang.Delay',
          'function',
          'class',
          'object java.io.File',
          'map',
          'vector int[]',
        ],
      );
      const [record, , instant, atom, delay, fn] = texts(value);
      assert.deepEqual(
        [record, instant, fn],
        [
          '#shop.line_item.Item{:sku 7}',
          '#inst "2026-01-01T00:00:00.000-00:00"',
          '#function[clojure.core/map]',
        ],
      );
      assert.match(atom, /^#object\[clojure.lang.Atom 0x\w+ \{:status :ready, :val 1\}\]$/);
      assert.match(delay, /:pending/);
    });

    it("use the user's own print-method, within bounds", async () => {
      await repl.value(`(defrecord Money [cents])
        (defmethod print-method Money [m w] (.write w (str "#money[" (:cents m) "]")))
        (defmethod print-method ::endless [_ w] (loop [] (.write w "<b>") (recur)))`);
      const [money, endless] = (await repl.value('[(->Money 5) ^{:type ::endless} {}]')).children;
      assert.deepEqual([money.text, money.tag], ['#money[5]', 'money']);
      await endless.fetchMore();
      assert.equal(endless.content, '<b>'.repeat(7000).slice(0, 20_000));
    });

    it('give the rest of a sequence, a map and a string, a page at a time', async () => {
      const value = await repl.value(
        '[(iterate inc 0) (into (sorted-map) (map vector (range 150) (range))) (apply str "a" (repeat 10000000 "🐢"))]',
      );
      const [sequence, map, string] = value.children;
      assert.deepEqual([sequence.total, map.total, string.total], [undefined, 150, 20_000_001]);
      await Promise.all(value.children.map((child) => child.fetchMore()));
      assert.deepEqual([sequence.toJS(), sequence.cut], [[...Array(200).keys()], true]);
      assert.deepEqual([map.size, map.get('149').text, map.cut], [150, '149', false]);
      assert.equal(string.content, `a${'🐢'.repeat(9999)}`);
    });

    it('give what lies too deep', async () => {
      let value = await repl.value('(nth (iterate vector :bottom) 20)');
      assert.equal(value.isWhole, false);
      while (value.isBranch) {
        await value.fetchMore();
        [value] = value.children;
      }
      assert.equal(value.text, ':bottom');
    });

    it('are bounded when they are endless in every direction', async () => {
      const value = await repl.value('((fn tree [] (repeatedly tree)))');
      assert.ok(value.text.length < 100_000);
    });

    it('show a cycle as such', async () => {
      assert.match(
        await repl.text('(let [a (atom nil)] (reset! a {:self a}) a)'),
        /\{:self #cycle\[clojure.lang.Atom\]\}/,
      );
    });

    it('show an error in a lazy value, on the first page or a later one', async () => {
      const { phase, causes } = await repl.failure('(map #(/ 6 %) [3 0])');
      assert.deepEqual([phase, causes[0].message], ['print-eval-result', 'Divide by zero']);
      const value = await repl.value('(map #(/ 1 (- 150 %)) (iterate inc 0))');
      await value.fetchMore();
      assert.deepEqual(
        [value.size, value.children.at(-1).text],
        [151, 'ArithmeticException: Divide by zero'],
      );
    });

    it("lead to metadata, a var's value, an object's properties, datafy and nav", async () => {
      await repl.value("(def answer 42) (require '[clojure.core.protocols :as p])");
      const [meta, variable, file, datafiable] = (
        await repl.value(
          `[^:a [] #'answer (java.io.File. "a") (with-meta {} {\`p/datafy (fn [_] (with-meta {:id 7} {\`p/nav (fn [_ k v] [k v :row])}))})]`,
        )
      ).children;
      assert.equal((await meta.follow('metadata')).text, '{:a true}');
      assert.equal((await variable.follow('value')).text, '42');
      assert.equal((await file.follow('bean')).get(':name').text, '"a"');
      assert.ok(datafiable.links.includes('datafy'));
      const id = (await datafiable.follow('datafy')).get(':id');
      assert.deepEqual(id.links, ['nav']);
      assert.equal((await id.follow('nav')).text, '[:id 7 :row]');
    });

    it('may be images', async () => {
      const image = await repl.value('(java.awt.image.BufferedImage. 2 2 1)');
      assert.deepEqual([image.kind, image.tag], ['image', 'image/png']);
      const bytes = await repl.value(`(.decode (java.util.Base64/getDecoder) "${image.content}")`);
      assert.equal(bytes.content, image.content);
      assert.equal(await repl.text('(byte-array [1 2])'), '#array [1 2]');
    });

    it('can be defined as a var, as the very same object', async () => {
      const value = await repl.value('(def original (Object.)) {:a [original]}');
      assert.equal(await value.get(':a').children[0].define('it', 'user'), 'user/it');
      assert.equal(await repl.text('(identical? it original)'), 'true');
    });

    it('are released when nobody shows them, and then say that they have expired', async () => {
      let value;
      let retainer;
      await repl.session.evaluate(
        { code: '(range)' },
        (reply) => (retainer = (value = reply.value).hold.retain()),
      );
      await repl.session.evaluate({ code: '[:never-shown]' }, () => {});
      const held = () => repl.session.helper.call('client/release', { holds: [] });
      await waitFor(async () => (await held()) === 1);
      await value.fetchMore();
      retainer.dispose();
      await waitFor(async () => (await held()) === 0);
      await assert.rejects(value.fetchMore(), /has expired/);
    });

    it('can be interrupted while more is fetched', async () => {
      const value = await repl.value(
        '(concat (range 150) (lazy-seq (println "stuck") @(promise)))',
      );
      const fetching = assert.rejects(value.fetchMore(), /Interrupted/);
      await waitFor(() => repl.out);
      assert.ok(repl.session.busy);
      assert.equal(await repl.session.interrupt(), 'interrupted');
      await fetching;
    });

    it('come from tap> too, endless ones included', async () => {
      await repl.value('(tap> (range)) (tap> {:next 1})');
      await waitFor(() => repl.taps.length === 2);
      await repl.taps[0].fetchMore();
      assert.deepEqual([repl.taps[0].size, repl.taps[1].text], [200, '{:next 1}']);
    });
  });
}
