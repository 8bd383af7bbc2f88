import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { writeFiles } from '../../support/files';
import { connectedHarness, Harness } from '../../support/harness';
import { JVM_PROTOCOLS, sharedEndpoint, startJvm } from '../../support/servers';
import { onEachProtocol, value, visit } from '../../support/tooling';
import { waitFor } from '../../support/wait';

const base = (body) => ({ 'src/app/base.clj': `(ns app.base)\n${body}` });
const FILES = {
  ...base('(def n 1)'),
  'src/app/above.clj': '(ns app.above (:require app.base))\n(def twice (* 2 app.base/n))',
  'src/app/apart.clj': '(ns app.apart)',
};

let clock = Date.now();

/** tools.namespace goes by the time of the change. */
function change(folder, files) {
  writeFiles(folder, files);
  clock = Math.max(clock, Date.now()) + 1;
  for (const name of Object.keys(files))
    fs.utimesSync(path.join(folder, name), new Date(clock), new Date(clock));
}

async function refreshed(harness) {
  await harness.run('refresh-namespaces');
  return harness.messages.at(-1);
}

for (const libraries of [[], ['tools.namespace']]) {
  describe(`refreshing ${libraries.length ? 'with' : 'without'} tools.namespace`, () => {
    let server;
    before(async () => (server = await startJvm({ files: FILES, libraries })));
    after(() => server.stop());

    for (const protocol of JVM_PROTOCOLS) {
      const connect = async () => {
        change(server.folder, FILES);
        const harness = await connectedHarness(server[protocol], { folder: server.folder });
        await value(harness, "(require 'app.base 'app.above 'app.apart :reload)");
        await visit(harness, 'src/app/base.clj');
        return harness;
      };

      it(`reloads only the current namespace in the simple mode, over ${protocol}`, async () => {
        const harness = await connect();
        change(server.folder, base('(def n 5)'));
        assert.equal(await refreshed(harness), 'Reloaded app.base.');
        assert.equal(await value(harness, '[app.base/n app.above/twice]'), '[5 2]');
      });

      it(`reloads dependents in the full mode, and recovers from a failure, over ${protocol}`, async () => {
        const harness = await connect();
        await harness.run('toggle-refresh-mode');
        assert.deepEqual(harness.messages, ['The refresh mode is now full.']);
        change(server.folder, base('(def n (nope))'));
        await harness.run('refresh-namespaces');
        assert.match(harness.resultText, /Unable to resolve symbol: nope[^]*base.clj:2/);
        assert.equal(harness.status.get('refresh').text, 'Refresh failed');

        change(server.folder, base('(def n 7) (def doomed 1)'));
        assert.match(await refreshed(harness), /^Reloaded 3 namespaces/);
        assert.equal(await value(harness, 'app.above/twice'), '14');
        assert.equal(harness.status.get('refresh'), undefined);

        change(server.folder, base('(def n 8)'));
        assert.equal(
          await refreshed(harness),
          libraries.length
            ? 'Reloaded 2 namespaces.'
            : 'Reloaded 3 namespaces, without tools.namespace, so deleted definitions remain.',
        );
        assert.equal(
          await value(harness, "[app.above/twice (some? (resolve 'app.base/doomed))]"),
          `[16 ${!libraries.length}]`,
        );
      });
    }
  });
}

describe('refreshing on nbb', () => {
  it('loads the file in the simple mode, and says that it has no full one', async () => {
    const harness = await connectedHarness(await sharedEndpoint('nbb'));
    harness.open('(ns fresh.one)\n(def n 3)');
    assert.equal(await refreshed(harness), 'Reloaded fresh.one.');
    assert.equal(await value(harness, 'fresh.one/n'), '3');
    harness.editor.preferences.set('refresh-mode', 'full');
    assert.match(await refreshed(harness), /^A full refresh needs/);
  });
});

function save(harness, marked, name) {
  harness.editor.workspace.emit('save', harness.open(marked, name));
}

onEachProtocol('saving', (connect) => {
  it('loads a program when asked to, and no data, build file or fiddle', async () => {
    const harness = await connect();
    harness.editor.preferences.set('load-on-save', true);
    for (const name of ['deps.edn', 'project.clj', 'a.fiddle'])
      save(harness, '(println "wrong")', name);
    save(harness, '(ns saved.one)\n(println "loaded")', 'one.clj');
    await waitFor(() => harness.consoleText.includes('loaded'));
    assert.equal(harness.consoleText.includes('wrong'), false);
    save(harness, '(ns saved.one)\n(nope)', 'one.clj');
    await waitFor(() => harness.result);
    assert.match(harness.resultText, /Unable to resolve symbol: nope/);
  });

  it('tests when asked to, one save after another', async () => {
    const harness = await connect();
    harness.editor.preferences.set('test-on-save', true);
    const file = (name, body) => `(ns saved.${name}-test (:use clojure.test))\n(deftest a ${body})`;
    save(harness, file('a', '(is true)'), 'a_test.clj');
    save(harness, file('b', '(is false)'), 'b_test.clj');
    await waitFor(() => harness.status.get('tests')?.tone === 'bad');
    assert.match(harness.consoleText, /all passed[^]*1 failure/);
    assert.deepEqual(harness.messages, []);
  });

  it('refreshes when asked to, without a notification', async () => {
    const harness = await connect();
    harness.editor.preferences.set('refresh-on-save', true);
    save(harness, '(ns saved.two)', 'two.clj');
    await waitFor(() => harness.consoleText.includes('Reloaded saved.two.'));
    assert.deepEqual(harness.messages, []);
  });
});

describe('saving without a REPL', () => {
  it('does not start to connect', async () => {
    const harness = new Harness();
    harness.editor.preferences.set('load-on-save', true);
    const { app } = harness;
    const attempts = [];
    const attempt = app.attempt.bind(app);
    app.attempt = (work) => attempt(() => attempts[attempts.push(work()) - 1]);
    save(harness, '(ns a)', 'a.clj');
    // The save has been dealt with once the work that it started has ended.
    await waitFor(() => attempts.length > 0);
    for (const work of attempts) await work;
    assert.deepEqual([harness.asked, harness.notices], [[], []]);
  });
});
