import assert from 'node:assert/strict';
import { stateText } from '../../../lib/render/plain-text';
import { writeFiles } from '../../support/files';
import { connectedHarness } from '../../support/harness';
import { JVM_PROTOCOLS, startJvm } from '../../support/servers';
import { onEachProtocol, value, visit, whereabouts } from '../../support/tooling';
import { waitFor } from '../../support/wait';

let count = 0;

/** A test namespace that no other spec has used. Its body starts on the second line. */
function testFile(harness, body) {
  const name = `t${++count}`;
  return harness.open(
    `(ns ${name}-test (:require [clojure.test :refer [deftest is are testing use-fixtures]]))\n${body}`,
    `${name}_test.clj`,
  );
}

async function summary(harness, command) {
  await harness.run(command);
  assert.deepEqual(harness.messages, []);
  return harness.status.get('tests')?.text;
}

/** What is shown under a line, counted from 1. */
function under(document, line) {
  return document
    .results(line - 1)
    .map(({ state }) => stateText(state).replace(/ +$/gm, ''))
    .join('\n');
}

onEachProtocol('running tests', (connect, protocol) => {
  it('runs only the test at the cursor, as it stands in the editor', async () => {
    const harness = await connect();
    const document = testFile(harness, '(deftest │good\n  (is (= 1 1)))\n(deftest bad (is false))');
    assert.equal(await summary(harness, 'run-test-for-var'), '1 test, 1 assertion, all passed');
    assert.equal(under(document, 2), '1 test, 1 assertion, all passed');
    assert.equal(harness.status.get('tests').tone, 'good');
  });

  it('runs a test in a comment form', async () => {
    const harness = await connect();
    testFile(harness, '(comment\n  (deftest │draft (is true)))');
    assert.equal(await summary(harness, 'run-test-for-var'), '1 test, 1 assertion, all passed');
  });

  it('shows a failure under its assertion, with a structural diff', async () => {
    const harness = await connect();
    const document = testFile(
      harness,
      `(deftest sums
  (testing "a cart"
    (is (= {:items [{:qty 2}] :tax 4}
           {:items [{:qty 3}] :tip 1}) "adds up"))
  (is (pos? -1)))`,
    );
    assert.equal(await summary(harness, 'run-tests-in-ns'), '1 test, 2 assertions, 2 failures');
    assert.equal(
      under(document, 5),
      [
        'Failure in sums · a cart › adds up',
        'expected {:items [{:qty 2}], :tax 4}',
        'actual {:items [{:qty 3}], :tip 1}',
        'diff',
        '[:items 0 :qty] - 2 + 3',
        '[:tax] - 4',
        '[:tip] + 1',
      ].join('\n'),
    );
    assert.equal(
      under(document, 6),
      'Failure in sums\nexpected\n(pos? -1)\nactual (not (pos? -1))',
    );
    assert.match(
      under(document, 1),
      /^1 test, 2 assertions, 2 failures\nt\d+-test\/sums t\d+_test.clj:4\n/,
    );
    assert.match(harness.consoleText, /Failure in t\d+-test\/sums t\d+_test.clj:6/);

    harness.answers.push(({ choices }) => choices[1].label);
    harness.status.get('tests').onClick();
    await waitFor(() => document.selection()[0][0] === 5);
    assert.match(whereabouts(harness), /\(is \(pos\? -1\)\)/);
  });

  it("shows an error at the test's own line, with the frames that threw", async () => {
    const harness = await connect();
    const document = testFile(
      harness,
      `(deftest throws
  (is (= 1 (shop.price/lookup "Z")))
  (is true)
  (shop.price/lookup "Y")
  (is true))`,
    );
    assert.equal(await summary(harness, 'run-tests-in-ns'), '1 test, 3 assertions, 2 errors');
    assert.match(
      under(document, 3),
      /^Error in throws\nExceptionInfo: no price\n {2}\{:sku "Z"\}\n {2}at shop.price\/lookup \(price.clj:10\)/,
    );
    assert.match(under(document, 5), /\{:sku "Y"\}/);
  });

  it('honours fixtures, and goes on after one that throws', async () => {
    const harness = await connect();
    const document = testFile(
      harness,
      `(def ^:dynamic *db* nil) (def runs (atom 0))
(use-fixtures :once (fn [run] (println "once") (binding [*db* :open] (run))))
(use-fixtures :each (fn [run] (when (= 2 (swap! runs inc)) (/ 1 0)) (run)))
(deftest a (is (= :open *db*)))
(deftest b (is true))
(deftest │c (is (= :open *db*)))`,
    );
    assert.equal(await summary(harness, 'run-tests-in-ns'), '2 tests, 3 assertions, 1 error');
    assert.match(under(document, 4), /^Error in b\nArithmeticException/);
    assert.equal(harness.consoleText.match(/^once$/gm).length, 1);
    assert.equal(await summary(harness, 'run-test-for-var'), '1 test, 1 assertion, all passed');
    assert.equal(under(document, 4), '');
  });

  it("runs a source file's tests, and shows their failures when their file opens", async () => {
    const harness = await connect();
    const name = `${protocol}.sums`;
    writeFiles(harness.folder, {
      [`other/test/${protocol}/sums_test.clj`]: `\ufeff(ns ${name}-test (:require [clojure.test :refer :all]))\r\n(deftest add-test\r\n  (is (= 3 (${name}/add 1 1))))\r\n(deftest other (is true))`,
    });
    harness.open(`(ns ${name})\n(defn │add [a b] (+ a b))`, `other/src/${protocol}/sums.clj`);
    assert.equal(await summary(harness, 'run-test-for-var'), '1 test, 1 assertion, 1 failure');
    assert.equal(await summary(harness, 'run-tests-in-ns'), '2 tests, 2 assertions, 1 failure');
    const test = await visit(harness, `other/test/${protocol}/sums_test.clj`);
    assert.equal(under(test, 3), 'Failure in add-test\nexpected 3\nactual 2');
  });

  it('runs whatever test the form at the cursor defines', async () => {
    const harness = await connect();
    for (const body of [
      '(clojure.test/with-test (defn twice [x] (* 2 x))\n  (is │(= 4 (twice 2))))',
      '(defn twice [x] (* 2 x))\n(clojure.test/set-test twice │(is (= 4 (twice 2))))',
      '(let [n 2]\n  (deftest inner (is │(= 2 n))))',
      '(defmacro check [text form] `(deftest ~(symbol text) (is ~form)))\n(check "it" │true)',
    ]) {
      testFile(harness, `${body}\n(deftest other (is false))`);
      // The second run evaluates nothing.
      for (let run = 0; run < 2; run++)
        assert.equal(await summary(harness, 'run-test-for-var'), '1 test, 1 assertion, all passed');
    }
    testFile(harness, '(deftest a (is true))\n(inc │1)');
    await harness.run('run-test-for-var');
    assert.deepEqual(harness.messages, ['There is no test or definition at the cursor.']);
  });

  it("counts a library's own reports as clojure.test does, and shows what they print", async () => {
    const harness = await connect();
    const document = testFile(
      harness,
      `(require '[clojure.test :as t])
(defmethod t/report ::differs [m] (t/inc-report-counter :fail) (t/with-test-out (println "wanted" (:want m))))
(defmethod t/report ::agrees [m] (t/inc-report-counter :pass))
(defmethod t/report ::shrunk [m] (println "smallest" (:input m)))
(deftest matches (t/do-report {:type ::agrees})
  (t/do-report {:type ::differs :want 7}) nil)
(deftest shrinks (t/report {:type ::shrunk :input [0]})
  (/ 1 0))
(deftest counts (t/inc-report-counter :fail))
(deftest passes (t/report {:type ::shrunk :input :none}))`,
    );
    assert.equal(
      await summary(harness, 'run-tests-in-ns'),
      '4 tests, 4 assertions, 2 failures, 1 error',
    );
    assert.equal(under(document, 7), 'Failure in matches\nwanted 7');
    assert.match(under(document, 9), /^Error in shrinks\nsmallest \[0\]\nArithmeticException/);
    assert.equal(under(document, 10), 'Failure in counts');
    assert.match(harness.consoleText, /^smallest :none$/m);
    assert.match(await summary(harness, 'rerun-failed-tests'), /^3 tests/);
  });

  it('calls the wrong message of an expected exception a failure', async () => {
    const harness = await connect();
    const document = testFile(
      harness,
      '(deftest a\n  (is (thrown-with-msg? Exception #"nope" (/ 1 0))))',
    );
    assert.equal(await summary(harness, 'run-tests-in-ns'), '1 test, 1 assertion, 1 failure');
    assert.match(under(document, 3), /^Failure in a\nexpected\n.*#"nope"[^]*Divide by zero/);
  });

  it('shows the rest of an actual value of which a part throws', async () => {
    const harness = await connect();
    const document = testFile(
      harness,
      '(deftest a\n  (is (= 1 {:ok 1 :rows (map #(assert %) [nil])})))',
    );
    assert.equal(await summary(harness, 'run-tests-in-ns'), '1 test, 1 assertion, 1 failure');
    assert.match(under(document, 3), /actual \{:ok 1, :rows \(AssertionError/);
  });

  it('reruns only what failed, until it passes', async () => {
    const harness = await connect();
    await value(harness, '(def fixed false)');
    testFile(harness, '(deftest a (is true))\n(deftest b (is user/fixed))');
    await harness.run('run-tests-in-ns');
    assert.equal(await summary(harness, 'rerun-failed-tests'), '1 test, 1 assertion, 1 failure');
    await value(harness, '(def fixed true)');
    assert.equal(await summary(harness, 'rerun-failed-tests'), '1 test, 1 assertion, all passed');
    await harness.run('rerun-failed-tests');
    assert.deepEqual(harness.messages, ['There are no failed tests to run again.']);
  });

  it('forgets a fixture that has been deleted from the file, and gives a test no input', async () => {
    const harness = await connect();
    const test = '(deftest reads (is (nil? (read-line))))';
    const document = testFile(
      harness,
      `(clojure.test/use-fixtures :each (fn [_] (throw (Exception.)))) ${test}`,
    );
    assert.doesNotMatch(await summary(harness, 'run-tests-in-ns'), /all passed/);
    document.replace(
      [
        [1, 0],
        [1, 999],
      ],
      test,
    );
    assert.equal(await summary(harness, 'run-tests-in-ns'), '1 test, 1 assertion, all passed');
  });

  it('forgets a test that has been deleted from the file', async () => {
    const harness = await connect();
    const document = testFile(harness, '(deftest old (is false))');
    await harness.run('run-tests-in-ns');
    document.replace(
      [
        [1, 0],
        [1, 99],
      ],
      '(deftest renamed (is true))',
    );
    assert.equal(await summary(harness, 'run-tests-in-ns'), '1 test, 1 assertion, all passed');
  });

  it('shows why the file does not load, and runs nothing', async () => {
    const harness = await connect();
    testFile(harness, '(deftest a (is (nope)))');
    assert.equal(await summary(harness, 'run-tests-in-ns'), undefined);
    assert.match(harness.resultText, /Unable to resolve symbol: nope/);
  });

  it('shows progress, and stops at an interrupt with what it has', async () => {
    const harness = await connect();
    const document = testFile(
      harness,
      `(use-fixtures :once (fn [run] (try (run) (finally (println "cleaned up")))))
(deftest a (is false))
(deftest b (is @(promise)))
(deftest c (println "never"))`,
    );
    const running = harness.run('run-tests-in-ns');
    await waitFor(() => harness.status.get('tests')?.text === 'Testing 2/3, 1 failure');
    assert.match(under(document, 1), /^Testing 2\/3, 1 failure: t\d+-test\/b/);
    await harness.run('run-all-tests');
    assert.match(harness.messages.join(), /^Tests are still running/);
    await harness.run('break-evaluation');
    await running;
    assert.equal(
      harness.status.get('tests').text,
      'Interrupted after 2 tests, 1 assertion, 1 failure',
    );
    assert.match(harness.consoleText, /cleaned up/);
    assert.doesNotMatch(harness.consoleText, /never/);
  });

  it('leaves no spinner when the connection ends during a run', async () => {
    const harness = await connect();
    const document = testFile(harness, '(deftest a @(promise))');
    const running = harness.run('run-tests-in-ns');
    await waitFor(() => harness.status.get('tests')?.text === 'Testing 1/1');
    await harness.ext.disconnect();
    await running;
    assert.deepEqual([harness.status.get('tests'), document.results()], [undefined, []]);
    assert.ok(harness.messages.includes('That REPL is no longer connected.'));
  });

  it('bounds endless values and floods of failures, and frees them when cleared', async () => {
    const harness = await connect();
    const document = testFile(
      harness,
      '(deftest a\n  (is (= [0 1] (range)))\n  (dotimes [n 5000]\n    (is (neg? n))))',
    );
    assert.equal(
      await summary(harness, 'run-tests-in-ns'),
      '1 test, 5,001 assertions, 5,001 failures',
    );
    assert.match(under(document, 3), /\[2\] \+ 2\n[^]*and more$/);
    assert.match(harness.consoleText, /and 4,901 more\n$/);
    await harness.run('clear-inline-results');
    await harness.run('clear-console');
    const { helper } = harness.app.connections.current().session;
    await waitFor(
      async () => (await helper.call('client/release', { holds: [] })) === 0,
      undefined,
      5000,
    );
  });
});

describe('running all tests', () => {
  it('finds them on the classpath, and reports a namespace that does not load', async () => {
    const header = (name) => `(ns ${name} (:require [clojure.test :refer :all]))\n`;
    const server = await startJvm({
      files: {
        'test/a/one_test.clj': `${header('a.one-test')}(deftest x (is true))`,
        'test/a/two_test.cljc': `${header('a.two-test')}(deftest y (is false))`,
        'test/a/broken_test.clj': `${header('a.broken-test')}(nope)`,
        'src/a/main.clj': '(throw (Exception. "Only tests are loaded"))',
      },
    });
    for (const protocol of JVM_PROTOCOLS) {
      const harness = await connectedHarness(server[protocol], { folder: server.folder });
      assert.equal(
        await summary(harness, 'run-all-tests'),
        '2 tests, 3 assertions, 1 failure, 1 error',
      );
      assert.match(
        harness.consoleText,
        /Error in a.broken-test[^]*Unable to resolve symbol: nope[^]*Failure in a.two-test\/y two_test.cljc:2/,
      );
    }
    await server.stop();
  });
});
