import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from '../support/files';
import { jars } from '../support/servers';

const RUNTIME = path.join(ROOT, 'runtime/clojure');

function namespacesIn(folder) {
  const files = fs
    .readdirSync(path.join(folder, 'sodalite/runtime'))
    .filter((name) => /\.cljc?$/.test(name));
  return files.map((name) => `sodalite.runtime.${path.parse(name).name.replaceAll('_', '-')}`);
}

describe('the Clojure helper', () => {
  it('loads with only Clojure on the classpath, without a warning, and passes its clojure.test specs', () => {
    const specs = path.join(RUNTIME, 'spec');
    const classpath = [...jars(), RUNTIME, specs].join(path.delimiter);
    const runner = path.join(ROOT, 'spec/support/clojure-tests.clj');
    const args = [
      '-Djava.awt.headless=true',
      '-cp',
      classpath,
      'clojure.main',
      runner,
      ...namespacesIn(RUNTIME),
      ...namespacesIn(specs),
    ];
    const { status, stdout, stderr } = spawnSync('java', args, { encoding: 'utf8' });
    assert.equal(status, 0, stdout + stderr);
    assert.match(stdout, /Ran [1-9]\d* tests/);
    assert.doesNotMatch(stderr, /warning/i);
  }).timeout(300_000);
});
