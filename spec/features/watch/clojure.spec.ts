import '../../support/dom';
import assert from 'node:assert/strict';
import { WatchPoints } from '../../../lib/features/watch/registry';
import fs from 'node:fs';
import path from 'node:path';
import { scopeAt } from '../../../lib/features/watch/registry';
import { standardRenderers } from '../../../lib/render/built-ins';
import { toDom } from '../../../lib/render/hiccup';
import { stateText } from '../../../lib/render/plain-text';
import { all, mount } from '../../support/dom';
import { ROOT } from '../../support/files';
import { connectedHarness } from '../../support/harness';
import { JVM_PROTOCOLS, sharedEndpoint } from '../../support/servers';
import { waitFor } from '../../support/wait';
import { watcher } from '../../support/watching';

const HANDLER = `(defn handle [{:keys [params] :as request}]
  (let [n (:n params)]
    │(/ 60 n)))

(defn other [params]
  (count params))`;

let count = 0;

/** Loads some code in a namespace of its own, and adds a watch point at its cursor. */
async function watched(marked, protocol = 'nrepl') {
  const user = watcher(await connectedHarness(await sharedEndpoint(protocol)));
  user.open(`(ns watched.n${++count})\n${marked}`);
  await user.load();
  user.answers.push('Run the top block');
  await user.run('add-watch');
  user.answers.length = user.asked.length = 0;
  return user;
}

describe('a Clojure watch point', () => {
  for (const protocol of JVM_PROTOCOLS) {
    it(`captures, confines and is removed over ${protocol}`, async () => {
      const user = await watched(HANDLER, protocol);
      assert.deepEqual([user.messages, user.badges()], [[], ['4:0']]);
      assert.doesNotMatch(user.document.source().text, /sodalite/);
      assert.match(await user.at('(/ 60'), /Unable to resolve symbol: n/);

      assert.equal(await user.call('(mapv #(handle {:params {:n %}}) [2 3])'), '[30 20]');
      assert.deepEqual(user.badges(), ['4:2']);
      assert.deepEqual([await user.at('(/ 60'), user.result.note], ['20', 'call 2 of 2']);
      assert.equal(await user.at('(:n params)'), '3');
      assert.match(await user.at('(count params)'), /Unable to resolve symbol: params/);
      assert.equal(user.result.note, undefined);

      await user.runAt('(let', 'remove-watch');
      assert.deepEqual([user.messages, user.badges()], [[], []]);
      assert.match(await user.at('(/ 60'), /Unable to resolve symbol: n/);
      assert.equal(await user.call('(handle {:params {:n 4}})'), '15');
    });
  }

  it('survives evaluating its function again while a script listens and rewrites', async () => {
    const user = await watched(HANDLER);
    const heard = [];
    user.ext.on('will-evaluate', async (event) => {
      heard.push(event.code);
      event.code = `(do ${event.code})`;
    });
    await user.runAt('(defn handle', 'evaluate-top-block');
    await user.call('(handle {:params {:n 5}})');
    assert.deepEqual([await user.at('(/ 60'), user.badges()], ['12', ['4:1']]);
    assert.doesNotMatch(heard[0], /sodalite/);
  });

  it('gives a selection and completion the locals, and only those that the user named', async () => {
    const user = await watched(HANDLER);
    const scope = (text) =>
      scopeAt(user.app, user.document, user.document.source().text.indexOf(text));
    assert.equal(scope('(:n'), undefined);
    await user.call('(handle {:params {:n 2}})');
    assert.deepEqual([...scope('(:n').locals].sort(), ['n', 'params', 'request']);
    assert.equal(scope('(count'), undefined);
    const start = user.document.source().text.indexOf('request');
    user.document.select(user.document.source().blockOf({ start, end: start + 7 }).range);
    await user.run('evaluate-selection');
    assert.equal(user.resultText, '{:params {:n 2}}');
  });

  for (const [what, marked, call, value, block, seen] of [
    [
      'recur',
      '(defn f [n] (loop [i 0 sum 0] (if (< i n) │(recur (inc i) (+ sum i)) sum)))',
      '(f 200000)',
      '19999900000',
      '(inc i)',
      '200000',
    ],
    [
      'primitives',
      '(defn f ^double [^long n ^double x] │(* n x))',
      '(.invokePrim ^clojure.lang.IFn$LDD f 2 1.5)',
      '3.0',
      '(* n',
      '3.0',
    ],
    [
      'several arities',
      '(defn f ([] (f 1)) ([a] (f a 2)) ([a & more] │(apply + a more)))',
      '(f)',
      '3',
      '(apply',
      '3',
    ],
    [
      'a defmethod',
      '(defmulti f :k) (defmethod f [1] [{:keys [v]}] │(inc v)) (defmethod f 2 [_] 0)',
      '[(f {:k [1] :v 1}) (f {:k 2})]',
      '[2 0]',
      '(inc v)',
      '2',
    ],
    ['a step of ->', '(defn f [a] (-> a (- 1) │(- a 2) str))', '(f 5)', '"-3"', '(- a 2)', '-3'],
    ['a step of ->>', '(defn f [a] (->> "x" │(str a)))', '(f 5)', '"5x"', '(str a)', '"5x"'],
    [
      'a #() function',
      '(defn f [xs] (mapv #(inc │(* % 2)) xs))',
      '(f [1 2])',
      '[3 5]',
      '(* %',
      '4',
    ],
    [
      'a doseq',
      '(defn f [xs] (doseq [[k v] xs] │(str k v)))',
      '(f {:a 1})',
      'nil',
      '(str k',
      '":a1"',
    ],
    [
      'conditions',
      '(defn │f "Doc." [a] {:pre [(pos? a)]} (inc a))',
      '(try (f 0) (catch AssertionError _ (f 1)))',
      '2',
      '(inc a)',
      '2',
    ],
    ['an atom for a body', '(defn f [a] (let [b (inc a)] │b))', '(f 1)', '2', '(inc a)', '2'],
    [
      "a record's method",
      '(defrecord R [a] Object (toString [_] │(str a)))',
      '(str (->R 1))',
      '"1"',
      '(str a)',
      '"1"',
    ],
    [
      'aliases and conditionals',
      "(alias 's 'clojure.set) (defn f [a] │(vector ::s/k a))",
      '(f 1)',
      '[:clojure.set/k 1]',
      '(vector',
      '[:clojure.set/k 1]',
    ],
  ]) {
    it(`leaves a function with ${what} as it was`, async () => {
      const user = await watched(marked);
      assert.deepEqual(user.messages, []);
      assert.equal(await user.call(call), value);
      assert.equal(await user.at(block), seen);
    });
  }

  it('keeps type hints, in the function and for its locals', async () => {
    const user = await watched('(defn f [^String s] (.length │(.trim s)))');
    await user.call('(set! *warn-on-reflection* true)');
    await user.at('(defn', 'evaluate-top-block');
    assert.equal(await user.call('(f " a ")'), '1');
    assert.equal(await user.at('(.length'), '1');
    assert.doesNotMatch(user.consoleText, /Reflection warning/);
  });

  it('realises no lazy sequence, even to show it', async () => {
    const user = await watched('(def seen (atom 0)) (defn f [xs] │(map inc xs))');
    await user.call('(do (f (map #(swap! seen + %) [1])) nil)');
    await user.runAt('(map inc', 'browse-calls');
    assert.match(stateText(user.inspected[0].result.state), /\{xs \(\.\.\.\)\}/);
    assert.equal(await user.call('@seen'), '0');
  });

  for (const [place, marked, message] of [
    ['a form outside any function', '(def a │(inc 1)) (defn f [a] a)', /not in a function/],
    ['parameters', '(defn f [│a] a)', /names locals/],
    ['a binding vector', '(defn f [a] (let [│b a] b))', /names locals/],
    ['a destructuring form', '(defn f [a] (let [{│b :b} {:b a}] b))', /names locals/],
    ['a condition map', '(defn f [a] {│:pre [a]} a)', /names locals/],
    ['a quoted form', "(defn f [a] '(1 │(2)) a)", /quoted/],
    ['a catch clause', '(defn f [a] (try a (│catch Exception _)))', /catch is no expression/],
    ['a dispatch function', '(defmulti m (fn [a] │(inc a))) (defn f [a] a)', /does not redefine/],
    ["a case's constant", '(defn f [a] (case a │(1 2) a))', /does not evaluate it/],
    ["a macro's own syntax", '(defn f [a] (.. a │(longValue)))', /does not evaluate it/],
  ]) {
    it(`is refused on ${place}`, async () => {
      const user = await watched(marked);
      assert.match(user.messages.join(), message);
      assert.deepEqual([user.badges(), await user.call('(f 1)')], [[], '1']);
    });
  }

  it("is refused in another platform's branch, and not in the JVM's", async () => {
    const user = watcher(await connectedHarness(await sharedEndpoint('nrepl')));
    user.open('(ns watched.portable)\n(defn f [a] #?(:cljs │(inc a) :default (dec a)))', 'a.cljc');
    await user.run('add-watch');
    await user.runAt('(dec', 'add-watch');
    assert.deepEqual(user.messages, ['This cannot be watched: the JVM does not read this branch.']);
    assert.deepEqual([await user.call('(f 1)'), user.badges()], ['0', ['2:1']]);
  });

  it('shows the error of a top block that does not compile', async () => {
    const user = await watched('(defn f [a] (inc a))│\n');
    await user.runAt('(inc', 'remove-watch');
    user.edit('inc', 'nope');
    await user.runAt('(nope', 'add-watch');
    assert.match(user.messages.join(), /top block does not evaluate/);
    assert.match(user.resultText, /Unable to resolve symbol: nope/);
    assert.deepEqual(user.badges(), []);
  });

  it('needs a JVM', async () => {
    const user = watcher(await connectedHarness(await sharedEndpoint('nbb')));
    user.open('(defn f [a] │(inc a))', 'a.cljs');
    await user.run('add-watch');
    assert.deepEqual(user.messages, ['Watch points do not work on nbb.']);
  });

  it('follows edits, and stays through a top block and a load', async () => {
    const user = await watched(HANDLER);
    user.insertBefore('(defn handle', ';; é\n\n');
    user.edit('60', '120');
    assert.match(await user.at('(/ 120', 'evaluate-top-block'), /^#'watched.*handle$/);
    assert.equal(await user.call('(handle {:params {:n 2}})'), '60');
    assert.match(await user.at('(defn handle'), /^#'watched.*handle$/);
    await user.call('(handle {:params {:n 3}})');
    await user.load();
    await user.call('(handle {:params {:n 4}})');
    assert.deepEqual([user.badges(), await user.at('(:n params)')], [['6:3'], '4']);
  });

  it('lives on when it is confirmed between compiling a function and defining it', async () => {
    const user = await watched('(defn handle [request] │(inc request))');
    const [{ id, connection, definition, capture }] = user.app.part(WatchPoints).all();
    const { namespace } = definition.request;
    await user.call('(def gate (promise)) (def compiled (promise))');
    await user.call(
      `(future (eval '(let [f (fn [request] ${capture.before}request${capture.after})]
                        (deliver compiled true) @gate (alter-var-root #'handle (constantly f)))))
       @compiled`,
    );
    await connection.session.helper.call('watch/confirm', { id, namespace });
    await user.call('(deliver gate true) (while (not= 1 (handle 1)))');
    assert.deepEqual(await connection.session.helper.call('watch/stale', {}), []);
  });

  it('goes when its form is deleted', async () => {
    const user = await watched(HANDLER);
    user.edit('(/ 60 n)', 'n');
    await user.at('(let', 'evaluate-top-block');
    assert.deepEqual([await user.call('(handle {:params {:n 2}})'), user.badges()], ['2', []]);
  });

  it('shares a function with others, and the nearest one is used', async () => {
    const user = await watched('(defn f [a]\n│(let [a (inc a)]\n(* a 10)))');
    await user.runAt('(* a', 'add-watch');
    await user.call('(f 1)');
    assert.deepEqual([await user.at('(inc a)'), await user.at('(* a')], ['2', '20']);
    await user.runAt('(* a', 'remove-watch');
    await user.call('(f 5)');
    assert.deepEqual([user.badges(), await user.at('(* a')], [['3:2'], '50']);
  });

  it("is confined to one of a record's methods", async () => {
    const user = await watched(
      '(defrecord R [] Comparable (compareTo [_ a] │(int a)) Object (toString [a] (str a)))',
    );
    await user.call('(compare (->R) 1)');
    assert.equal(await user.at('(int a)'), '1');
    assert.match(await user.at('(str a)'), /Unable to resolve symbol: a/);
  });

  it('is confined to one route', async () => {
    const user = await watched(`(defmacro GET [path names & body] \`(fn ~names ~@body))
      (def routes [(│GET "/a" [a] (inc a)) (GET "/b" [a] (dec a))])`);
    await user.call('((first routes) 1)');
    assert.equal(await user.at('(inc a)'), '2');
    assert.match(await user.at('(dec a)'), /Unable to resolve symbol: a/);
  });

  it('keeps the last 20 calls from any thread, and one can be chosen', async () => {
    const user = await watched('(defn f [a] │(inc a))');
    await user.call('(dotimes [i 25] @(future (f (* 10 i))))');
    user.document.marks()[0].style.onClick();
    const { result } = await waitFor(() => user.inspected[0]);
    const text = stateText(result.state);
    assert.match(
      text,
      /^20 of 25 calls.*\ncall 25 · [\d:]+ · clojure-agent-send-off-pool.*\n\{a 240\}/,
    );
    assert.match(text, /call 6 .*\n\{a 50\}$/);

    const view = mount(
      toDom(result.state.draw(), { renderers: standardRenderers(), host: result.host }),
    );
    all(view, '.sodalite-call .sodalite-watch-action').at(-1).click();
    await waitFor(() => stateText(result.state).includes('chosen'));
    await user.call('(dotimes [i 30] (f 0))');
    assert.deepEqual([await user.at('(inc a)'), user.result.note], ['51', 'call 6 of 55']);

    user.answers.push('Always the latest');
    await user.run('choose-call');
    assert.deepEqual([await user.at('(inc a)'), user.result.note], ['1', 'call 55 of 55']);
  });

  it('keeps as many calls as the setting says, and counts those that no evaluation made', async () => {
    const user = await watched('(defn f [a] (inc a)) (defn g [a] │(dec a))');
    user.editor.preferences.set('watch-calls', 2);
    await user.runAt('(inc', 'add-watch');
    await user.call('(def gate (promise)) (do (future @gate (run! f [1 2 3])) nil)');
    await user.call('(do (future (Thread/sleep 100) (deliver gate 1)) nil)');
    await waitFor(() => user.badges().includes('2:3'));
    await user.run('choose-call');
    assert.deepEqual(
      user.asked[0].choices.map(({ detail }) => detail),
      [undefined, '{a 3}', '{a 2}'],
    );
  });

  it("puts the failing call's locals on its frame, with the lines still right", async () => {
    const user = await watched(
      '(defn f [n]\n  (let [m (when │(pos? n) (f (dec n)))]\n    (/ 1 (- n 2))))',
    );
    const frames = async (code) =>
      (await user.outcome(code)).failure.frames.filter(({ name }) => name.endsWith('/f'));
    assert.deepEqual(
      (await frames('(f 3)')).map(({ line, locals }) => [line, locals?.text]),
      [
        [4, '{n 2}'],
        [3, '{n 3}'],
      ],
    );
  });

  it('puts no locals of an earlier call on a frame that failed before the watch point', async () => {
    const user = await watched('(defn f [n]\n  (/ 1 n)\n  │(inc n))');
    const { frames } = (await user.outcome('(mapv f [1 0])')).failure;
    assert.deepEqual(
      frames.filter(({ locals }) => locals),
      [],
    );
  });

  for (const [how, end] of [
    ['removed', (user) => user.runAt('(hash', 'remove-watch')],
    ['removed with all others', (user) => user.run('remove-all-watches')],
    ['closed with its document', (user) => user.document.close()],
    [
      'disconnected',
      async (user) => (
        await user.ext.disconnect(),
        user.ext.connect(await sharedEndpoint('nrepl'))
      ),
    ],
  ]) {
    it(`frees its values when it is ${how}`, async () => {
      const user = await watched('(defn f [a] │(hash a))');
      await user.call('(def weak (let [a (Object.)] (f a) (java.lang.ref.WeakReference. a)))');
      await user.runAt('(hash', 'browse-calls');
      const namespace = `watched.n${count}`;
      const isFreed = async () =>
        (await user.ext.evaluate(`(System/gc) (nil? (.get ${namespace}/weak))`)).text === 'true';
      assert.equal(await isFreed(), false);
      await end(user);
      await waitFor(isFreed);
    });
  }

  it('does not run a top block with effects again when it is removed, or its file closed', async () => {
    const user = await watched('(def f (do (println "ran") (fn [a] │(hash a))))');
    const runs = () => user.consoleText.match(/^ran$/gm).length;
    const before = runs();
    await user.runAt('(hash', 'remove-watch');
    assert.equal(runs(), before);
    user.answers.push('Run the top block');
    await user.runAt('(hash', 'add-watch');
    user.document.close();
    assert.equal((await user.ext.evaluate(`(= (watched.n${count}/f 1) (hash 1))`)).text, 'true');
    assert.equal(runs(), before + 1);
  });

  it("gives its locals to a script's code at a place in the function", async () => {
    const user = await watched('(defn f [a] │(hash a))');
    await user.call('(f :given)');
    const { range } = user.ext.get_block();
    await waitFor(
      async () => (await user.ext.evaluate_and_present('[a]', range)).text === '[:given]',
    );
  });

  it('restores the function as it was evaluated, not as it has been edited since', async () => {
    const user = await watched('(defn f [a] │(+ a 1))\n');
    await user.call('(def watched-f f)');
    user.edit('1)', '2)');
    await user.runAt('(+ a', 'remove-watch');
    assert.equal(await user.call('[(f 1) (identical? f watched-f)]'), '[2 false]');
  });

  it('does not bring back a function that has since been redefined', async () => {
    const user = await watched('(defn f [a] │(+ a 1))');
    await user.call('(defn f [a] :newer)');
    await user.runAt('(+ a', 'remove-watch');
    assert.equal(await user.call('(f 1)'), ':newer');
  });

  it('works on the example as its comments say', async () => {
    const user = watcher(await connectedHarness(await sharedEndpoint('nrepl')));
    user.open(fs.readFileSync(path.join(ROOT, 'examples/handler.clj'), 'utf8'), 'handler.clj');
    await user.load();
    await user.runAt('(reduce +', 'add-watch');
    await user.at('(checkout {:headers', 'evaluate-top-block');
    assert.equal(await user.at('(map line-total lines)))'), '(25.0M 4M)');
    await user.at('(checkout {:params', 'evaluate-top-block');
    const frame = user.result.state.failure.frames.find(({ name }) => name === 'handler/checkout');
    assert.equal(frame.locals.get('lines').text, '[{:sku "C-3", :quantity 1}]');
  });
});
