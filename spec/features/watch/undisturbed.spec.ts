// Watch points leave the program as it was, and stay true when it is reloaded.

import assert from 'node:assert/strict';
import { writeFiles } from '../../support/files';
import { connectedHarness } from '../../support/harness';
import { evaluateRaw, startJvm } from '../../support/servers';
import { waitFor } from '../../support/wait';
import { watcher } from '../../support/watching';

const SHAPE = `(defprotocol Named (label [x]))
(defmulti kind class)
(defrecord Box [n] Object (toString [_] │(str n)))
(extend-protocol Named Box (label [b] (inc (:n b))))
(defmethod kind Box [b] (dec (:n b)))
(def box (->Box 1))`;

const PRICE = `(def runs (atom 0))
(defn count! [o] (swap! runs inc) o)
(defn price [o] (-> o (count!) (assoc :tax 2) │(update :total inc) (dissoc :tax)))`;

let server;
let count = 0;

describe('the program around a watch point', () => {
  before(async () => (server = await startJvm({ libraries: ['tools.namespace'] })));
  after(() => server.stop());

  for (const protocol of ['nrepl', 'socket']) {
    /** A file on the classpath that `require` has loaded, with the cursor at `│`. */
    async function required(marked) {
      const user = watcher(await connectedHarness(server[protocol], { folder: server.folder }));
      user.namespace = `shop.n${++count}`;
      user.file = `src/shop/n${count}.clj`;
      user.open(
        `(ns ${user.namespace} (:require [clojure.test :refer :all]))\n${marked}`,
        user.file,
      );
      assert.equal((await user.ext.evaluate(`(require '${user.namespace})`)).text, 'nil');
      user.reload = `(require '${user.namespace} :reload)`;
      return user;
    }

    async function watched(marked, ...answers) {
      const user = await required(marked);
      user.answers.push(...answers);
      await user.run('add-watch');
      return user;
    }

    describe(`over ${protocol}`, () => {
      it('asks before it defines a record again, and does nothing when told no', async () => {
        const user = await watched(SHAPE, 'Leave');
        assert.match(user.asked[0].prompt, /defines the type again/);
        assert.deepEqual(user.badges(), []);
        assert.equal(await user.call('[(= box (->Box 1) (Box. 1)) (label (->Box 1))]'), '[true 2]');
      });

      it("keeps a watched record's protocols and methods, and brings its class back", async () => {
        const user = await watched(SHAPE, 'Run');
        const uses = '((juxt str label kind) (->Box 1))';
        assert.equal(await user.call(`[(label box) ${uses}]`), '[2 ["1" 2 0]]');
        await waitFor(() => user.badges().includes('4:1'));
        await user.runAt('(str n)', 'remove-watch');
        assert.equal(await user.call(uses), '["1" 2 0]');
        const made = `(->Box 1) (map->Box {:n 1}) (Box. 1) (${user.namespace}.Box. 1)`;
        assert.equal(await user.call(`(= box ${made})`), 'true');
      });

      for (const [what, marked, slot, call, ...answers] of [
        ['function', '(defn f [a] │(inc a))', "[f (meta #'f)]", '(f 1)'],
        ['def of a function', '(def f (fn named [a] │(inc a)))', '[f]', '(f 1)'],
        ['macro', '(defmacro m [a] │(inc a))', "[@#'m (meta #'m)]", '(m 1)'],
        [
          'method',
          '(defmulti m odd?) (defmethod m true [a] │(inc a))',
          '(vals (methods m))',
          '(m 1)',
        ],
        [
          'implementation',
          '(defprotocol P (p [a])) (extend-type Long P (p [a] │(inc a)))',
          '(vals (:impls P))',
          '(p 1)',
          'Run',
        ],
        [
          'wrapped function',
          "(defn f [a] │(inc a)) (alter-var-root #'f memoize)",
          '[f]',
          '(f 1)',
          'Run',
        ],
      ]) {
        it(`gets back the very same ${what}`, async () => {
          const user = await required(marked);
          await user.call(`(def before ${slot})`);
          user.answers.push(...answers);
          await user.run('add-watch');
          assert.deepEqual([await user.call(call), user.asked.length], ['2', answers.length]);
          await waitFor(() => user.badges().includes('2:1'));
          await user.runAt('(inc a)', 'remove-watch');
          assert.equal(await user.call(`(every? true? (map identical? before ${slot}))`), 'true');
          assert.equal(await user.call(call), '2');
        });
      }

      it('gets its function back when the editor disconnects', async () => {
        const user = await required('(defn f [a] │(inc a)) (def before (object-array [f]))');
        await user.run('add-watch');
        await user.ext.disconnect();
        const same = `(identical? ${user.namespace}/f (first ${user.namespace}/before))`;
        await waitFor(async () => (await evaluateRaw(server.socket, same)) === 'true');
      });

      it('keeps an edit that was watched, a test on the var, *1 and unchecked math', async () => {
        const user = await required(
          '(set! *unchecked-math* true)\n(defn f [^long a] │(+ a 1))\n(set-test f :tested)',
        );
        user.edit('a 1', 'a 2');
        await user.call(':last');
        await user.runAt('(+ a', 'add-watch');
        const facts = "[(f Long/MAX_VALUE) ((:test (meta #'f)))]";
        assert.equal(await user.call('*1'), ':last');
        assert.equal(await user.call(facts), '[-9223372036854775807 :tested]');
        await user.runAt('(+ a', 'remove-watch');
        assert.equal(await user.call(facts), '[-9223372036854775807 :tested]');
      });

      it('is not touched by a watch point that is refused', async () => {
        const user = await required(`(def runs (atom 0))
          (def f (do (swap! runs inc) (fn [a] (case a (1 2) a))))
          (defrecord R [] Object (toString [a] (.. a (getClass) getName)))
          (def before [f (->R)])`);
        user.insertBefore('(def before', '(defn fresh [a] (case a (3 4) a))');
        for (const site of ['(1 2)', '(getClass)', '(3 4)']) await user.runAt(site, 'add-watch');
        assert.equal(user.messages.filter((one) => /cannot be watched/.test(one)).length, 3);
        assert.equal(
          await user.call(`[@runs (= before [f (${user.namespace}.R.)]) (resolve 'fresh)]`),
          '[1 true nil]',
        );
        assert.deepEqual([user.asked, user.badges()], [[], []]);
      });

      it('leaves a watched record and its watch point alone when the tests run', async () => {
        const user = await watched(`${SHAPE}\n(deftest t (is (= "1" (str (->Box 1)))))`, 'Run');
        await user.call('(def made (->Box 1))');
        await user.run('run-tests-in-ns');
        assert.equal(await user.call('(= made (->Box 1))'), 'true');
        await waitFor(
          () => user.badges().includes('4:1'),
          () => user.badges().join(),
        );
      });

      it("gets back a library's function that was watched in its jar", async () => {
        const user = await required(
          "(require 'clojure.set) (def before clojure.set/map-invert) (│clojure.set/map-invert {})",
        );
        await user.run('go-to-var-definition');
        await user.runAt('map-invert', 'add-watch');
        await user.call('(map-invert {1 2})');
        await waitFor(
          () => /:1$/.test(user.badges()[0]),
          () => user.messages.join(),
        );
        await user.run('remove-all-watches');
        assert.equal(await user.call(`(identical? map-invert ${user.namespace}/before)`), 'true');
      });

      it('names a var that still holds the unwatched function', async () => {
        const user = await watched(
          "(defn f [a] │(inc a)) (def app (comp str f)) (def live (comp str #'f))",
        );
        assert.match(user.messages.join(), /^Calls through shop\.n\d+\/app are not caught/);
      });

      for (const [how, reload] of [
        ['a refresh', (user) => user.run('refresh-namespaces')],
        ['require at the prompt', (user) => user.call(user.reload)],
        [
          'another tool that removes the namespace',
          (user) => evaluateRaw(server.socket, `(remove-ns '${user.namespace}) ${user.reload}`),
        ],
      ]) {
        it(`is watched again after ${how}`, async () => {
          const user = await watched(
            '(defn f [a] │(inc a)) (defmulti m odd?) (defmethod m true [b] (dec b))',
          );
          await user.runAt('(dec b)', 'add-watch');
          await user.call('[(f 7) (m 7)]');
          await reload(user);
          await user.at('(inc a)');
          assert.equal(user.result.note, 'call 1 of 1, from before the reload');
          await user.call('[(f 9) (m 9)]');
          assert.deepEqual([await user.at('(inc a)'), await user.at('(dec b)')], ['10', '8']);
          assert.equal(user.result.note, 'call 2 of 2');
        });
      }

      it('is watched again, as saved, with no evaluation in the editor', async () => {
        const user = await watched('(defn f [a] │(+ a 1))');
        user.edit('a 1', 'a 2');
        writeFiles(server.folder, { [user.file]: user.document.source().text });
        await evaluateRaw(server.socket, user.reload);
        await waitFor(async () => {
          assert.equal(await evaluateRaw(server.socket, `(${user.namespace}/f 1)`), '3');
          return !['2:0', '2:×'].includes(user.badges()[0]);
        });
      });

      for (const [what, replace] of [
        [
          'a definition from another tool',
          (user) => `(in-ns '${user.namespace}) (defn f [a] :newer)`,
        ],
        [
          'a file that differs from the editor',
          (user) => {
            writeFiles(server.folder, {
              [user.file]: `(ns ${user.namespace})\n(defn f [a] :newer)`,
            });
            return user.reload;
          },
        ],
      ]) {
        it(`keeps ${what}, and the watch point shows as dead`, async () => {
          const user = await watched('(defn f [a] │(inc a))');
          await user.call('(f 7)');
          await evaluateRaw(server.socket, replace(user));
          await waitFor(() => user.badges().includes('2:×'));
          assert.equal(await user.call('(f 9)'), ':newer');
          await user.at('(inc a)');
          assert.match(user.result.note, /dead/);
          await user.at('(inc a)', 'evaluate-top-block');
          await user.call('(f 9)');
          await waitFor(() => user.badges().includes('2:2'));
        });
      }

      it("gives a step the pipeline's value, without running the earlier steps again", async () => {
        const user = await watched(PRICE);
        await user.call('(price {:total 1})');
        await waitFor(() => user.badges().includes('4:1'));
        assert.equal(await user.at('(update'), '{:total 2, :tax 2}');
        assert.equal(await user.at('(dissoc'), '{:total 2}');
        assert.equal(await user.call('@runs'), '1');
        assert.equal(await user.at('(assoc'), '{:total 1, :tax 2}');
      });

      for (const [body, step, value] of [
        ['(->> (range a) │(map inc) (reduce +))', '(map', '(1 2)'],
        ['(some-> a │(+ 1) (* 2))', '(* 2', '6'],
        ['(cond-> a (even? a) │(+ 1) (odd? a) (* 2))', '(+ 1', '3'],
        ['(cond-> a │(even? a) (+ 1) (odd? a) (* 2))', '(even?', 'true'],
        ['(-> a inc (cond-> true │(* 2)) dec)', '(* 2', '6'],
        ['(-> a │(inc) range (->> (map dec)))', '(map', '(-1 0 1)'],
        ['(-> a │(when :yes) str)', '(when', ':yes'],
        ['(as-> a x (inc x) │(* x x))', '(* x', '9'],
        ['(-> │(inc a) (* 2))', '(inc', '3'],
      ]) {
        it(`evaluates ${step}…) in ${body}`, async () => {
          const user = await watched(`(defn f [a] ${body})`);
          await user.call('(f 2)');
          assert.equal(await user.at(step), value);
        });
      }

      it('keeps its function when that is evaluated up to the cursor', async () => {
        const user = await required(PRICE);
        assert.match(await user.at(' (dissoc', 'evaluate-up-to-cursor'), /resolve symbol: o/);
        await user.runAt('(update', 'add-watch');
        await user.call('(price {:total 1})');
        assert.equal(await user.at(' (dissoc', 'evaluate-up-to-cursor'), '{:total 2, :tax 2}');
        assert.equal(await user.at('update', 'evaluate-up-to-cursor'), '{:total 2, :tax 2}');
        await user.runAt('price [', 'evaluate-up-to-cursor');
        assert.deepEqual(user.messages, ["Put the cursor in the function's body."]);
        assert.equal(await user.call('(price {:total 1})'), '{:total 2}');
      });

      it('does not bind a caught local a second time, up to the cursor', async () => {
        const user = await watched('(defn f ([] 0) ([a] (let [a (inc a)] │(-> a (* 10) str))))');
        await user.call('(f 1)');
        await waitFor(() => user.badges().includes('2:1'));
        assert.equal(await user.at(' str', 'evaluate-up-to-cursor'), '20');
      });

      for (const test of ['│(pos? a)', '(and a │(pos? a))', '(every? (fn [x] │(pos? x)) [a])']) {
        it(`quotes ${test} as written when it fails`, async () => {
          const user = await watched(`(defn f [a] (assert ${test}))`);
          const { message } = (await user.outcome('(f 0)')).failure.causes[0];
          assert.equal(message, `Assert failed: ${test.replace('│', '')}`);
          await waitFor(() => user.badges().includes('2:1'));
        });
      }

      it('reports a watched `is` as it would have', async () => {
        const user = await watched('(deftest t (let [a 1] (is │(= 3 (inc a)))))');
        await user.runAt('(inc a)', 'add-watch');
        assert.equal(
          await user.call(`(let [seen (atom nil)]
            (binding [report #(reset! seen %)] ((:test (meta #'t))))
            ((juxt :expected :actual) @seen))`),
          '[(= 3 (inc a)) (not (= 3 2))]',
        );
      });
    });
  }
});
