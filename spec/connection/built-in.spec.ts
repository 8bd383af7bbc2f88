// The built-in REPL: its process, its restarts, and nbb's quirks.

import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { startBuiltInRepl } from '../../lib/connection/built-in';
import { makeFolder, ROOT } from '../support/files';
import { startProcess } from '../support/servers';
import { record } from '../support/sessions';
import { isRunning, waitFor } from '../support/wait';

describe('the built-in REPL', () => {
  let folder;
  let repl;
  const pid = async () => Number(await repl.text('js/process.pid'));
  beforeEach(async () => {
    folder = makeFolder({ '.nrepl-port': '1', 'shop/tax.cljs': '(ns shop.tax) (def rate 20)' });
    repl = record(await startBuiltInRepl(folder));
  });

  it("runs on loopback in the project, and leaves the project's port file alone", async () => {
    assert.equal(repl.session.info.host, '127.0.0.1');
    assert.equal(await repl.text("(require 'shop.tax) shop.tax/rate"), '20');
    assert.equal(fs.readFileSync(path.join(folder, '.nrepl-port'), 'utf8'), '1');
  });

  it('passes on what only its process prints, and survives a throw in a timer', async () => {
    await repl.value('(js/console.log "logged") (js/setTimeout #(throw (js/Error. "late")) 0) nil');
    await waitFor(() => repl.out.includes('logged') && repl.err.includes('late'));
    assert.equal(await repl.text('(inc 1)'), '2');
  });

  it('is restarted when a loop is interrupted, and says so', async () => {
    const before = await pid();
    const { done } = repl.start('(do (js/console.log "started") (loop [] (recur)))');
    await waitFor(() => repl.out);
    await repl.session.interrupt();
    assert.equal((await done).type, 'interrupted');
    assert.match(repl.warnings.join(), /was restarted/);
    assert.equal(await repl.text('(str *ns*)', { namespace: 'again' }), '"again"');
    assert.equal(isRunning(before), false);
    assert.deepEqual(repl.closes, []);
  });

  it('loads a large file with non-ASCII strings and symbols, on the right lines', async () => {
    const code = `(ns large)\n${'(def größe "é🐢") ; é\n'.repeat(200)}(def pad "é${'x'.repeat(100_000)}")\n[(:line (meta #'größe)) größe (count pad)]`;
    assert.equal(await repl.text(code, { isFile: true }), '[201 "é🐢" 100001]');
  });

  it('names the functions of a trace, with their lines', async () => {
    const code =
      '(defn inner []\n  (throw (js/Error. "boom")))\n(defn outer [] (mapv (fn [_] (inner)) [1]))\n(outer)';
    const { causes, frames } = await repl.failure(code, { file: '/shop/a.cljs', start: [9, 0] });
    assert.deepEqual(causes, [{ type: 'Error', message: 'boom' }]);
    assert.deepEqual(
      frames.map(({ name, line }) => `${name} ${line}`),
      ['user/inner 11', 'user/outer 12', 'top level 13'],
    );
  });

  it('ends with its session, even in a loop', async () => {
    const child = await pid();
    repl.start('(do (js/console.log "started") (loop [] (recur)))');
    await waitFor(() => repl.out);
    await repl.session.close();
    assert.equal(isRunning(child), false);
  });

  it('ends when the process that started it is killed, even in a loop', async () => {
    const file = path.join(
      makeFolder({
        'a.cljs': '(do (js/console.log (str "pid " js/process.pid)) (loop [] (recur)))',
      }),
      'a.cljs',
    );
    const parent = await startProcess(
      process.execPath,
      [path.join(ROOT, 'bin/sodalite.js'), 'eval', file],
      { ready: /pid (\d+)\n/ },
    );
    await parent.stop();
    await waitFor(() => !isRunning(Number(parent.match[1])));
  });

  it('says so when it cannot start', async () => {
    await assert.rejects(startBuiltInRepl(path.join(folder, 'missing')), /did not start/);
  });
});
