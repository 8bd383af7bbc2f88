import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { all, mount } from '../../support/dom';
import { connectedHarness } from '../../support/harness';
import { JVM_PROTOCOLS, sharedNbb, startJvm } from '../../support/servers';
import { toDom } from '../../../lib/render/hiccup';
import { waitFor } from '../../support/wait';
import { debugged, debugging, loaded } from './debugging';

const TOTAL = `(defn square [x]
  (* x x))
(defn total [xs]
  (->> xs
       (mapv square)
       (reduce +)
       inc))
(comment
  │(total [37 38]))`;

const forward = (times) => Array(times).fill('step-forward');

describe('debug-top-block', () => {
  for (const protocol of JVM_PROTOCOLS) {
    it(`steps both ways through calls and a threading macro, over ${protocol}`, async () => {
      const user = await loaded(TOTAL, protocol);
      await user.call('(def before [total square])');
      await user.run('debug-top-block');
      assert.equal(user.step(), '[xs] => [[37 38]]');
      assert.equal(await user.call('(mapv identical? before [total square])'), '[true true]');
      assert.deepEqual(await user.steps(...forward(6)), [
        '[x] => [37]',
        '(* x x) => 1369',
        '[x] => [38]',
        '(* x x) => 1444',
        '(mapv square) => [1369 1444]',
        '(reduce +) => 2813',
      ]);
      assert.equal(user.note(), 'step 7 of 9 · call 1 of 1');
      assert.deepEqual(user.lines(), ['4: xs [37 38]', '6: [1369 1444]', '7: 2813']);
      assert.deepEqual(await user.steps('step-forward', 'step-forward', 'step-forward'), [
        'inc => 2814',
        '(total [37 38]) => 2814',
        '(total [37 38]) => 2814',
      ]);
      await user.steps(...Array(4).fill('step-back'));
      assert.deepEqual(
        [user.step(), user.note()],
        ['(* x x) => 1444', 'step 5 of 9 · call 2 of 2'],
      );
      assert.deepEqual([await user.at('(* x x)'), user.result.note], ['1444', 'at step 5']);

      await user.run('stop-debugging');
      assert.deepEqual([user.step(), user.lines(), user.document.modes.size], [undefined, [], 0]);
      assert.match(await user.at('(* x x)'), /Unable to resolve symbol: x/);
    });
  }

  it('steps over, out and to the cursor', async () => {
    const user = await debugged(TOTAL);
    assert.deepEqual(await user.steps('step-over', 'step-back', 'step-out', 'step-out'), [
      '(mapv square) => [1369 1444]',
      '(* x x) => 1444',
      '(mapv square) => [1369 1444]',
      '(total [37 38]) => 2814',
    ]);
    assert.equal(await user.stepTo('(* x'), '(* x x) => 1444');
    assert.equal(await user.stepTo('reduce'), '(reduce +) => 2813');
    await user.stepTo('(ns');
    assert.deepEqual(user.messages, ['The recording has no step on this line.']);
  });

  it('opens at the expression that threw, with its locals, from the link on an error', async () => {
    const user = await loaded(`(defn share [{:keys [sum]} n]
  (let [people (dec n)]
    (binding [*print-length* 1]
      (str (/ sum people)))))
(comment │(map #(share {:sum 60} %) [3 1]))`);
    await user.run('evaluate-top-block');
    user.result.actions.find(({ label }) => label === 'debug').run();
    assert.match(await waitFor(user.step), /^\(\/ sum people\) => [^]*people 0[^]*Divide by zero/);
    assert.equal(await user.at('(dec n)'), '0');
    assert.deepEqual(await user.steps('step-back'), ['(dec n) => 0']);
  });

  it('opens a failed test at its assertion, from the link on it', async () => {
    const user = await loaded(`(require '[clojure.test :refer [deftest is]])
(defn twice [x] (+ x x 1))
(deftest doubles-it
  │(is (= 4 (twice 2))))`);
    await user.run('run-test-for-var');
    user.document
      .results()
      .flatMap(({ actions }) => actions)[0]
      .run();
    assert.equal(await waitFor(user.step), '(twice 2) => 5');
    assert.deepEqual(await user.steps('step-back'), ['(+ x x 1) => 5']);
  });

  it('chooses an iteration, and dims what did not run in it', async () => {
    const user = await debugged(`(defn parity [xs]
  (vec (for [x xs]
         (if (odd? x)
           (str "odd " x)
           (- x)))))
(defn countdown [n]
  (loop [[i] [n]]
    (when (pos? i)
      (recur [(dec i)]))))
(comment │[(parity [1 2 3]) (countdown 2)])`);
    assert.equal(await user.stepTo('(odd?'), '(odd? x) => true');
    assert.deepEqual(user.notRun(), ['(- x)']);
    assert.deepEqual(await user.steps('next-iteration', 'step-over'), [
      '(odd? x) => false',
      '(- x) => -2',
    ]);
    assert.match(user.note(), /iteration 2 of 3$/);
    assert.deepEqual(user.lines(), ['2: xs [1 2 3]', '3: x 2', '4: false', '6: -2']);
    assert.deepEqual(user.notRun(), ['(str "odd " x)']);
    assert.equal(await user.at('(str "odd'), '"odd 2"');
    user.answers.push('3');
    assert.deepEqual(await user.steps('choose-iteration'), ['(odd? x) => true']);
    await user.stepTo('(pos?');
    assert.match(user.note(), /iteration 1 of 3$/);
  });

  it('counts the iterations of each kind of loop', async () => {
    const user = await debugged(`(defn f [n] (if (pos? n) (recur (dec n)) n))
(defn g []
  (loop [i 0] (when (< i 4) (recur (inc i))))
  (dotimes [j 2] (str j))
  (doseq [{:keys [k]} (list {:k 1} {:k 2}) m [1 2 3]] (+ k m))
  (let [left (atom 2)] (while (pos? @left) (swap! left dec)))
  (run! (fn [x] (- x)) (range 7))
  (f 5))
(comment │(g))`);
    const counts = [];
    for (const text of ['(< i', '(str j', '(+ k', '(swap!', '(- x', '(dec n']) {
      await user.stepTo(text);
      counts.push(
        user
          .note()
          .match(/(?<=iteration 1 of )\d+/g)
          ?.join(),
      );
    }
    assert.deepEqual(counts, ['5', '2', '2,3', '3', '7', '6']);
  });

  it('follows futures, plain threads and multimethods, and no other thread', async () => {
    const user = await loaded(`(defmulti area :kind)
(defmethod area :square [{:keys [side]}] (* side side))
(defn noise [] (rand))
(def running (atom true))
(def other (future (while @running (noise))))
(defn run [side]
  (doto (Thread. #(area {:kind :square :side side})) .start .join)
  @(future (area {:kind :square :side (inc side)})))
(comment │(run 2))`);
    await user.run('debug-top-block');
    await user.call('(reset! running false)');
    assert.equal(await user.stepTo('(* side'), '(* side side) => 4');
    assert.equal(await user.stepTo('(* side'), '(* side side) => 9');
    assert.equal(await user.stepTo('(inc side'), '(inc side) => 3');
    assert.equal(await user.at('(inc side)'), '3');
    await user.stepTo('(rand)');
    assert.deepEqual(user.messages, ['The recording has no step on this line.']);
  });

  it('realises nothing by showing a step', async () => {
    const user = await debugged(`(def seen (atom 0))
(defn f [] (let [m {:xs (map (fn [_] (swap! seen inc)) (range))}] (count m)))
(comment │(f))`);
    await user.steps(...forward(5));
    assert.equal(await user.call('@seen'), '0');
  });

  it('shows a searchable call tree, in which a click goes to the call', async () => {
    const user = await debugged(TOTAL);
    const tree = mount(toDom(user.inspected.at(-1).result.state.draw()));
    const labels = () => all(tree, '.sodalite-tree-label');
    const texts = () => labels().map(({ textContent }) => textContent);
    await waitFor(() => labels().length === 4);
    assert.deepEqual(texts().slice(1), [
      'total [37 38] → 2814',
      'square 37 → 1369',
      'square 38 → 1444',
    ]);
    const search = async (text, expected) => {
      Object.assign(tree.querySelector('input'), { value: text }).dispatchEvent(
        new window.Event('input'),
      );
      await waitFor(() => texts().join() === expected, texts);
    };
    await search('TOTAL', 'total [37 38] → 2814');
    await search('1444', 'square 38 → 1444');
    labels()[0].click();
    await waitFor(() => user.step() === '[x] => [38]');
  });

  it('follows an edit elsewhere, ends on an edit of the function, and never shows other code', async () => {
    const user = await debugged(TOTAL);
    const original = user.document;
    user.edit('(* x x)', '(* x\n x 2)');
    assert.deepEqual(await user.steps('step-over'), ['(mapv square) => [1369 1444]']);
    assert.deepEqual(user.lines(), ['5: xs [37 38]', '7: [1369 1444]']);
    assert.deepEqual(await user.steps('step-back'), ['(* x x) => 1444']);
    assert.match(user.document.path, /square \(as recorded\)/);
    await user.run('step-out');
    assert.equal(user.document, original);
    user.edit('inc', 'dec');
    assert.deepEqual([user.step(), user.lines(), original.modes.size], [undefined, [], 0]);
  });

  it('records a function that has a watch point, which goes on counting', async () => {
    const user = await loaded(TOTAL);
    await user.runAt('(* x', 'add-watch');
    await user.runAt('(total [37', 'debug-top-block');
    assert.equal(await user.stepTo('(* x'), '(* x x) => 1369');
    assert.deepEqual(user.badges(), ['3:2']);
  });

  it('says what it could not record, and where it was cut', async () => {
    const user = await debugged(`(def fast (memoize inc))
(defn spin [n] (loop [i 0] (if (< i n) (recur (inc i)) (fast i))))
(comment │(spin 2000000))`);
    assert.match(user.note(), /step 1 of [\d,]+, cut/);
    assert.match(user.consoleText, /2000001/);
    const tree = toDom(user.inspected.at(-1).result.state.draw());
    assert.match(tree.textContent, /cut at its limit of steps.*\/fast was not recorded/);
  });

  it('gives up its values rather than let the program run out of memory, and says so', async () => {
    const user =
      await debugged(`(defn churn [n] (dotimes [_ n] (alength (byte-array 1000000))) :survived)
(comment │(churn 2000))`);
    assert.match(user.consoleText, /:survived/);
    assert.match(toDom(user.inspected.at(-1).result.state.draw()).textContent, /cut.*memory/);
  });

  it('steps past a closure that an earlier recording left in the program', async () => {
    const user = await debugged(`(defn adder [n] (fn [x] (+ x n)))
(comment │(def add (adder 1)) (str (add 2)))`);
    await user.run('stop-debugging');
    await user.runAt('(str', 'debug-top-block');
    assert.equal(await user.stepTo('(add 2'), '(add 2) => 3');
    await user.steps('step-back', 'step-back');
    assert.deepEqual(user.messages, []);
  });

  it('opens a stack overflow at the deepest call', async () => {
    const user = await debugged('(defn down [n] (inc (down (inc n))))\n(comment │(down 0))');
    assert.match(user.step(), /StackOverflowError/);
    assert.deepEqual(await user.steps('step-out').then(() => user.messages), []);
  });

  it('leaves no recording code in a function that it defines', async () => {
    const user = await loaded('│(defn f [] (inc 1))');
    await user.run('debug-top-block');
    assert.match(user.messages.join(), /^Nothing was recorded/);
    assert.match(await user.call('(class f)'), /\$f$/);
  });

  it('says so where the REPL cannot debug', async () => {
    const user = debugging(await connectedHarness((await sharedNbb()).nrepl));
    user.open('│(inc 1)', 'a.cljs');
    await user.run('debug-top-block');
    assert.match(user.messages.join(), /needs Sodalite's helper for Clojure on the JVM/);
  });
});

describe('the debugger in a project on the classpath', () => {
  const TAX = '(ns shop.tax)\n(defn rate [] (/ 1 5))\n(defn on [x] (* x (rate)))';
  let server;
  before(async () => (server = await startJvm({ files: { 'src/shop/tax.clj': TAX } })));
  after(() => server.stop());

  it('steps into another file, as it was loaded and not as it has been saved since', async () => {
    const user = debugging(await connectedHarness(server.nrepl, { folder: server.folder }));
    const main = user.open(
      '(ns shop.main (:require [shop.tax :as tax]))\n│(tax/on 10)',
      'main.clj',
    );
    await user.load();
    fs.writeFileSync(path.join(server.folder, 'src/shop/tax.clj'), TAX.replace('1 5', '1 2'));
    await user.run('debug-top-block');
    assert.deepEqual([path.basename(user.document.path), user.step()], ['tax.clj', '[x] => [10]']);
    assert.equal((await user.steps(...forward(2)))[1], '(/ 1 5) => 1/5');
    assert.match(user.document.path, /as recorded/);

    user.editor.workspace.activate(main);
    await user.call("(require 'shop.tax :reload)");
    await user.runAt('(tax/on', 'debug-top-block');
    assert.equal((await user.steps(...forward(2)))[1], '(/ 1 2) => 1/2');
  });

  it('lets the program finish when a recorded lazy sequence would fill the heap', async () => {
    const user = debugging(await connectedHarness(server.socket));
    user.open('│(count (map long-array (repeat 1000 200000)))');
    await user.run('debug-top-block');
    assert.match(user.consoleText, /^1000$/m);
    assert.match(user.step(), /dropped to free memory/);
  });
});
