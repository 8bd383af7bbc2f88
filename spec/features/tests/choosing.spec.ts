import assert from 'node:assert/strict';
import { selectorsIn } from '../../../lib/features/tests/selectors';
import { stateText } from '../../../lib/render/plain-text';
import { writeFiles } from '../../support/files';
import { Harness } from '../../support/harness';
import { settingAt } from '../../../lib/app/settings/lookup';
import { onEachProtocol, value, visit } from '../../support/tooling';

let count = 0;

/** The body starts on the second line. */
function testFile(harness, body, metadata = '') {
  const name = `chosen${++count}`;
  const header = `(ns ${metadata} ${name}-test (:require [clojure.test :as t :refer [deftest is are testing]]))`;
  return harness.open(`${header}\n${body}`, `${name}_test.clj`);
}

async function summary(harness, selectors = [], command = 'run-tests-in-ns') {
  harness.editor.preferences.set('test-selectors', selectors);
  await harness.run(command);
  assert.deepEqual(harness.messages, []);
  return harness.status.get('tests').text;
}

/** The first line of each problem's mark, by the line that it stands under. */
function marks(document) {
  const found = {};
  for (let row = 1; row < document.source().lineCount; row++)
    for (const { state } of document.results(row))
      found[row + 1] = stateText(state)
        .split('\n')[0]
        .replace(/chosen\d+_/, '')
        .trim();
  return found;
}

describe('test-selectors', () => {
  it("reads keys in the ways that they are written, also in a project's file", () => {
    const files = { '.sodalite.edn': '{:test-selectors [:unit :-db/slow -a "^:b -:c"]}' };
    assert.deepEqual(selectorsIn(settingAt(new Harness({ files }).app, 'test-selectors')), {
      include: ['unit', 'b'],
      exclude: ['db/slow', 'a', 'c'],
    });
    assert.equal(selectorsIn([' ']), undefined);
    assert.throws(() => selectorsIn(['!slow']), /takes metadata keys.*not !slow/);
  });
});

onEachProtocol('choosing and placing tests', (connect, protocol) => {
  it('includes and excludes by metadata, and says how many it left out', async () => {
    const harness = await connect();
    testFile(
      harness,
      `(deftest ^:integration │a (is false))
(deftest ^:unit b (is true))
(deftest c (is true))
(defn test-ns-hook [] (a) (b) (c))`,
    );
    const passed = (n, left) => new RegExp(`^${n} tests?, .*all passed; ${left} left out by`);
    assert.match(await summary(harness, ['-integration']), passed(2, 1));
    assert.match(await summary(harness, ['unit']), passed(1, 2));
    assert.equal(await summary(harness, ['none']), 'No tests ran; 3 left out by test-selectors');
    assert.match(await summary(harness, ['-integration'], 'run-test-for-var'), /1 failure$/);
    testFile(harness, '(deftest a (is false)) (deftest ^{:slow false} b (is true))', '^:slow');
    assert.match(await summary(harness, ['-slow']), passed(1, 1));
  });

  it('marks each failing row of `are` at its row', async () => {
    const harness = await connect();
    const document = testFile(
      harness,
      `(deftest table
  (t/are [expected input] (= expected (#(inc (:n %)) input))
    2 {:n 1}
    0 {:n 2 ::k 'a :r #"x"}
    #_#_0 {:n 9}
    4 {:n 3}
    0 {:n
       4}
    0 {:n nil}
    0 {:n 2 ::k 'a :r #"x"}))`,
    );
    assert.match(await summary(harness), /3 failures, 1 error$/);
    const failure = 'Failure in table';
    assert.deepEqual(marks(document), {
      5: failure,
      9: failure,
      10: 'Error in table',
      11: failure,
    });
    assert.match(harness.consoleText, /_test.clj:8\nexpected 0\nactual 5/);
  });

  it('marks a failure in a helper there and at its caller', async () => {
    const harness = await connect();
    const helpers = `checks-${protocol}`;
    const file = `test/checks_${protocol}.clj`;
    writeFiles(harness.folder, {
      [file]: `(ns ${helpers} (:use clojure.test))\n(defn odd [n]\n  (is (odd? n)))`,
    });
    await value(harness, `(require '${helpers})`);
    const document = testFile(
      harness,
      `(defn positive [n]
  (is (pos? n)))
(deftest uses
  (testing "both"
    (positive 1)
    (positive 0)
    (${helpers}/odd 2)
    (is false))
  (is true))`,
    );
    await summary(harness);
    assert.deepEqual(marks(document), {
      3: 'Failure in uses, called from test.clj:7 · both',
      7: 'Failure in uses test.clj:3 · both',
      8: `Failure in uses checks_${protocol}.clj:3 · both`,
      9: 'Failure in uses · both',
    });
    assert.deepEqual(marks(await visit(harness, file)), {
      3: 'Failure in uses, called from test.clj:8 · both',
    });
  });
});
