import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { startBuiltInRepl } from '../../../lib/connection/built-in';
import { stateText } from '../../../lib/render/plain-text';
import { COMPILED_ROUTES, sharedShadow } from '../../support/cljs-servers';
import { closeSessions, onEachRuntime, printed, toolsHarness } from '../../support/cljs-tools';
import { writeFiles } from '../../support/files';
import { Harness } from '../../support/harness';
import { needs } from '../../support/optional-servers';
import { waitFor } from '../../support/wait';

let count = 0;

/** Opens a test file. Its body starts on line 2. */
function testFile(harness, body, name = `t${++count}`) {
  const requires = '[cljs.test :as t :refer [deftest is are testing use-fixtures async]]';
  const text = `(ns suite.${name}-test (:require ${requires}))\n${body}`;
  return harness.open(text, `drafts/suite/${name}_test.cljs`);
}

async function summary(harness, command = 'run-tests-in-ns') {
  await harness.run(command);
  assert.deepEqual(harness.messages, []);
  return harness.status.get('tests')?.text ?? harness.resultText;
}

/** What is shown under a line, counted from 1. */
function under(document, line) {
  return document
    .results(line - 1)
    .map(({ state }) => stateText(state).replace(/ +$/gm, ''))
    .join('\n');
}

const logOf = (harness) => printed(harness, `@suite.t${count}-test/log`);

onEachRuntime('cljs.test', (connect, kind) => {
  it('shows each failure under its assertion, with a diff', async () => {
    const harness = await connect();
    const document = testFile(
      harness,
      `(deftest │sums
  (testing "a cart"
    (is (= {:items [{:qty 2}] :tax 4}
           {:items [{:qty 3}]}) "adds up"))
  (is (pos? -1))
  (let [found nil]
    (is found))
  (is (= 1 (throw (ex-info "boom" {:sku 7}))))
  (is true))`,
    );
    assert.equal(await summary(harness), '1 test, 5 assertions, 3 failures, 1 error');
    assert.equal(
      under(document, 5),
      [
        'Failure in sums · a cart › adds up',
        'expected {:items [{:qty 2}], :tax 4}',
        'actual {:items [{:qty 3}]}',
        'diff',
        '[:items 0 :qty] - 2 + 3',
        '[:tax] - 4',
      ].join('\n'),
    );
    assert.equal(
      under(document, 6),
      'Failure in sums\nexpected\n(pos? -1)\nactual (not (pos? -1))',
    );
    assert.equal(under(document, 8), 'Failure in sums\nexpected\nfound\nactual nil');
    assert.match(under(document, 9), /^Error in sums\n.*boom[^]*\{:sku 7\}/);
  });

  it('runs the test at the cursor, reruns the failed ones, and forgets a deleted one', async () => {
    const harness = await connect();
    const good = '(deftest │good (is (= 1 1)))';
    testFile(harness, `${good}\n(deftest bad? (is (= 1 2)))`);
    assert.equal(await summary(harness, 'run-test-for-var'), '1 test, 1 assertion, all passed');
    assert.equal(await summary(harness), '2 tests, 2 assertions, 1 failure');
    assert.equal(await summary(harness, 'rerun-failed-tests'), '1 test, 1 assertion, 1 failure');
    testFile(harness, good, `t${count}`);
    assert.equal(await summary(harness), '1 test, 1 assertion, all passed');
  });

  it('runs `are`, tests that call tests, :test metadata and test-ns-hook', async () => {
    const harness = await connect();
    const tests = `(deftest │inner (are [n] (pos? n) 1 -1))
(deftest outer (inner))
(defn half {:test #(is (= 1 1))} [n] (/ n 2))\n`;
    const document = testFile(harness, tests);
    assert.equal(await summary(harness), '4 tests, 5 assertions, 2 failures');
    assert.match(under(document, 2), /\(not \(pos\? -1\)\)/);
    testFile(harness, `${tests}(defn test-ns-hook [] (inner))`);
    assert.equal(await summary(harness), '1 test, 2 assertions, 1 failure');
  });

  it('waits for asynchronous tests and fixtures, in order', async () => {
    const harness = await connect();
    const document = testFile(
      harness,
      `(def log (atom []))
(defn later [step] #(async done (js/setTimeout (fn [] (swap! log conj step) (done)) 5)))
(use-fixtures :once {:before (later :open) :after (later :close)})
(use-fixtures :each {:before #(swap! log conj :in) :after (later :out)})
(deftest │slow
  (async done
    (js/setTimeout #(do (swap! log conj :slow)
                        (is (= 1 2))
                        (done))
                   20)))
(deftest quick (is (swap! log conj :quick)))`,
    );
    assert.equal(await summary(harness), '2 tests, 2 assertions, 1 failure');
    assert.equal(under(document, 9), 'Failure in slow\nexpected 1\nactual 2');
    assert.equal(await logOf(harness), '[:open :in :slow :out :in :quick :out :close]');
  });

  it('runs fixtures that are functions, which allow no asynchronous test', async () => {
    const harness = await connect();
    const fixtures = `(def log (atom []))
(use-fixtures :once (fn [f] (swap! log conj :open) (f) (swap! log conj :close)))
(use-fixtures :each (fn [f] (swap! log conj :each) (f)))\n`;
    testFile(harness, `${fixtures}(deftest │a (is true))\n(deftest b (is true))`);
    assert.equal(await summary(harness), '2 tests, 2 assertions, all passed');
    assert.equal(await logOf(harness), '[:open :each :each :close]');
    testFile(harness, `${fixtures}(deftest │a (async done (done)))`);
    assert.match(await summary(harness), /1 error$/);
    assert.match(harness.consoleText, /Async tests require fixtures to be specified as maps/);
  });

  it('goes on after a test or a fixture throws', async () => {
    const harness = await connect();
    const document = testFile(
      harness,
      `(def log (atom []))
(use-fixtures :each {:before #(when (= 3 (count (swap! log conj :in))) (throw (js/Error. "no fixture")))
                     :after #(swap! log conj :out)})
(deftest │a (throw (js/Error. "at once")))
(deftest b (is false))
(deftest c (async done (throw (js/Error. "before done"))))
(deftest d (is true))`,
    );
    assert.match(await summary(harness), /^3 tests, .*3 errors$/);
    assert.match(under(document, 5), /Error in a\n.*at once/);
    assert.match(under(document, 7), /Error in c\n.*before done/);
    assert.match(harness.consoleText, /Error in \S+\/b.*\n.*no fixture/);
    assert.equal(await logOf(harness), '[:in :out :in :out :in :out :in :out]');
  });

  it('counts a test that never calls done as an error, and goes on', async () => {
    const harness = await connect();
    const document = testFile(
      harness,
      `(deftest │next-one (is true))
(deftest ^{:sodalite/timeout 50} stuck (async done (is true)))
(deftest last-one (is true))`,
    );
    assert.match(await summary(harness), /^3 tests, .*, 1 error$/);
    assert.match(under(document, 3), /^Error in stuck\nThe asynchronous test did not call done/);
  });

  it('gives what it has when it is interrupted, after the fixtures', async () => {
    const harness = await connect();
    testFile(
      harness,
      `(def log (atom []))
(use-fixtures :once {:after #(swap! log conj :close)})
(deftest │a (is (= 1 2)))
(deftest ^{:sodalite/timeout 600000} stuck
  (async done (if (empty? @log) (println "waiting") (done))))
(deftest unreached (swap! log conj :unreached))`,
    );
    const running = summary(harness);
    await waitFor(() => harness.consoleText.includes('waiting'));
    await harness.run('break-evaluation');
    assert.match(await running, /^Interrupted.*2 tests, 1 assertion, 1 failure/);
    assert.equal(await logOf(harness), '[:close]');
  });

  it("has cljs.test's own totals when a library adds types of report", async () => {
    const harness = await connect();
    const document = testFile(
      harness,
      `(defmethod t/report [:cljs.test/default ::mismatch] [m]
  (t/inc-report-counter! :fail) (println "They differ in" (:part m)))
(defmethod t/report [:cljs.test/default ::match] [m] (t/inc-report-counter! :pass))
(defmethod t/report [:cljs.test/default ::remark] [m] (println "A remark"))
(deftest │matches
  (t/report {:type ::match})
  (t/report {:type ::remark})
  (t/report {:type ::mismatch :part :price :line 9})
  (t/inc-report-counter! :error))`,
    );
    const methods = '(count (methods cljs.test/report))';
    assert.equal(await summary(harness), '1 test, 3 assertions, 1 failure, 1 error');
    assert.equal(under(document, 9), 'Failure in matches\nThey differ in :price');
    assert.match(harness.consoleText, /A remark/);
    const before = await printed(harness, methods);
    await summary(harness);
    assert.equal(await printed(harness, methods), before);
  });

  it('leaves *1 alone when it reruns', async () => {
    const harness = await connect();
    testFile(harness, '(deftest │a (is (= 1 2)))');
    await summary(harness);
    await harness.evaluate('│(+ 40 2)', undefined, 'scratch.cljs');
    await summary(harness, 'rerun-failed-tests');
    assert.equal(await harness.evaluate('│*1', undefined, 'scratch.cljs'), '42');
  });

  if (kind === 'nbb') return;

  it("runs all of the project's tests, also those in no build, and reports a broken file", async () => {
    const harness = await connect();
    const name = `disk${++count}`;
    writeFiles(harness.folder, {
      [`test/tools/${name}_test.cljs`]: `(ns tools.${name}-test (:require [cljs.test :refer [deftest is]]))
(deftest on-disk
  (is (= :a :b)))`,
    });
    const broken = `test/tools/broken${count}_test.cljs`;
    writeFiles(harness.folder, { [broken]: `(ns tools.broken${count}-test)\n(let [a])` });
    harness.open('│', 'scratch.cljs');
    await summary(harness, 'run-all-tests');
    fs.rmSync(path.join(harness.folder, broken));
    assert.match(harness.consoleText, new RegExp(`Error in tools.broken${count}-test[^]*let`));
    assert.match(harness.consoleText, new RegExp(`tools.${name}-test/on-disk ${name}_test.cljs:3`));
  });
});

describe('cljs.test in the built-in REPL', () => {
  it('can be interrupted in a test that loops', async () => {
    const harness = new Harness();
    harness.app.connections.add(await startBuiltInRepl(harness.folder));
    testFile(
      harness,
      `(deftest │a (is true))
(deftest spins (js/process._rawDebug "spinning") (loop [] (recur)))`,
    );
    const running = harness.run('run-tests-in-ns');
    await waitFor(() => harness.consoleText.includes('spinning'));
    await harness.run('break-evaluation');
    await running;
    assert.match(harness.status.get('tests').text, /^Interrupted/);
  });
});

describe('cljs.test in a runtime that goes away', () => {
  const [route] = COMPILED_ROUTES;
  needs(...route.needs);
  before(route.start);
  after(closeSessions);

  it('counts the test that was running as an error', async () => {
    const node = await (await sharedShadow()).openNode();
    const harness = await toolsHarness(route);
    testFile(
      harness,
      `(deftest │a (is true))
(deftest ^{:sodalite/timeout 600000} waits (async done))`,
    );
    const running = summary(harness);
    await waitFor(() => harness.status.get('tests')?.text.startsWith('Testing 2/2'));
    await node.close();
    assert.match(await running, /^1 test, .*1 error$/);
    assert.match(harness.consoleText, /Error in \S+\/waits.*\n.*The runtime went away/);
  });
});
