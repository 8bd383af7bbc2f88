import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { writeFiles } from '../../support/files';
import { onEachProtocol, value, visit } from '../../support/tooling';

let count = 0;

/** A protocol, a record of it in another file, and a test, all required from disk. */
async function project(connect) {
  const harness = await connect();
  const name = `shapes${++count}`;
  writeFiles(harness.folder, {
    [`src/${name}/shape.clj`]: `(ns ${name}.shape)
(defprotocol Shape (area [this]))
(def calls (atom 0))
(defn scale [n] (* 1 n))
(def scaled (partial scale 6))
`,
    [`src/${name}/square.clj`]: `(ns ${name}.square (:require [${name}.shape :as shape]))
(defrecord Square [side] shape/Shape (area [_] (* side side)))`,
    [`test/${name}/shape_test.clj`]: `(ns ${name}.shape-test
  (:require [clojure.test :refer [deftest is]] [${name}.shape :as shape] [${name}.square :as square]))
(deftest areas
  (swap! shape/calls inc)
  (is (= 4 (shape/area (square/->Square 2))))
  (is (= 6 (shape/scaled))))`,
  });
  await value(harness, `(require '${name}.shape-test)`);
  const document = await visit(harness, `src/${name}/shape.clj`);
  return {
    harness,
    calls: () => value(harness, `@${name}.shape/calls`),
    edit(before, after) {
      const source = document.source();
      const start = source.text.indexOf(before);
      document.replace([source.pointAt(start), source.pointAt(start + before.length)], after);
    },
    async run() {
      await harness.run('run-tests-in-ns');
      return harness.status.get('tests')?.text;
    },
  };
}

const PASSED = '1 test, 2 assertions, all passed';
const FAILED = '1 test, 2 assertions, 1 failure';

onEachProtocol('loading before a test run', (connect) => {
  it('leaves an unchanged protocol, its records and a def as they were', async () => {
    const { run, calls } = await project(connect);
    assert.deepEqual([await run(), await run(), await calls()], [PASSED, PASSED, '2']);
  });

  it('evaluates a changed form and what was built from it, and nothing else', async () => {
    const { run, edit, calls } = await project(connect);
    edit('(* 1 n)', '(* 2 n)');
    edit('(defprotocol', ';; A comment moves every form.\n(defprotocol');
    assert.equal(await run(), FAILED);
    edit('(* 2 n)', '(* 1 n)');
    assert.deepEqual([await run(), await calls()], [PASSED, '2']);
  });

  it('loads the rest of a file of which one form was evaluated', async () => {
    const harness = await connect();
    const name = `partly${++count}`;
    const file = `test/${name}_test.clj`;
    writeFiles(harness.folder, {
      [file]: `(ns ${name}-test (:require [clojure.test :refer [deftest is]]))
(defmulti size :kind)
(defmethod size :box [_] 1)
(deftest sizes (is (= 1 (size {:kind :box}))))`,
    });
    // A file that is older than the JVM could be taken to be loaded as it stands.
    fs.utimesSync(path.join(harness.folder, file), 1, 1);
    await visit(harness, file, 'defmulti');
    await harness.run('evaluate-top-block');
    await harness.run('run-tests-in-ns');
    assert.equal(harness.status.get('tests').text, '1 test, 1 assertion, all passed');
  });

  it('goes by the text, when an evaluated edit has been undone', async () => {
    const { harness, run, edit } = await project(connect);
    edit('scale 6', 'scale 7');
    harness.moveTo('scale 7');
    await harness.run('evaluate-top-block');
    edit('scale 7', 'scale 6');
    assert.equal(await run(), PASSED);
  });
});
