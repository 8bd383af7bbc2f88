import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { makeFolder, ROOT } from '../../support/files';
import { connectedHarness } from '../../support/harness';
import { needs, startClojure } from '../../support/optional-servers';
import { JVM_PROTOCOLS, sharedEndpoint } from '../../support/servers';
import { offered, value } from '../../support/tooling';

/**
 * A stand-in for the Clojure CLI, which add-lib runs to resolve a library. It answers with the
 * file `answer`, so nothing is fetched. Clojure's own add-lib does the rest.
 */
const CLI = `#!/bin/sh
here=$(dirname "$0")
if [ "$1" = --version ]; then echo "Clojure CLI version 1.12.0.1530"; else cat "$here/answer"; fi
`;

async function add(harness, library) {
  harness.open('(ns needs-a-library (:require not.there.yet))\n│');
  harness.answers.push(library);
  await harness.run('add-library');
}

describe('Clojure 1.12', function () {
  // Any classpath of the Clojure CLI's has a current Clojure.
  needs('clj-reload');
  let server;
  let bin;

  before(async function () {
    if (process.platform === 'win32') this.skip();
    this.timeout(240_000);
    bin = makeFolder({ clojure: CLI });
    fs.chmodSync(path.join(bin, 'clojure'), 0o755);
    server = await startClojure('clj-reload', [path.join(ROOT, 'spec/support/servers.clj'), '0'], {
      ready: /ports (\d+) (\d+) (\d+)\n/,
      env: { PATH: bin + path.delimiter + process.env.PATH },
    });
  });
  after(() => server?.stop());

  const connect = (index) =>
    connectedHarness({ host: '127.0.0.1', port: Number(server.match[index + 1]) });
  const resolveAs = (tag, edn) =>
    fs.writeFileSync(path.join(bin, 'answer'), `{:tag ${tag} :val ${JSON.stringify(edn)}}`);

  for (const [index, protocol] of JVM_PROTOCOLS.entries()) {
    it(`adds a library over ${protocol}, for evaluations and tools`, async () => {
      const harness = await connect(index);
      const name = `extra/${protocol}`;
      const folder = makeFolder({ [`${name}.clj`]: `(ns extra.${protocol}) (def answer 42)` });
      resolveAs(
        ':ret',
        `{:added {${name} {:mvn/version "1.0" :paths [${JSON.stringify(folder)}]}}}`,
      );
      await add(harness, [`${name} 1.0`, `[${name} "1.0"]`, `${name} {:mvn/version "1.0"}`][index]);
      assert.equal(harness.notices.at(-1).detail, `[${name}]`);
      assert.deepEqual(await offered(harness, `extra.${protocol.slice(0, -1)}│`), [
        `extra.${protocol}`,
      ]);
      assert.equal(await value(harness, `@(requiring-resolve 'extra.${protocol}/answer)`), '42');
      await add(harness, name);
      assert.match(harness.messages.at(-1), /is already on the classpath, in version 1\.0/);
    });

    it(`completes qualified methods and constructors over ${protocol}`, async () => {
      const harness = await connect(index);
      assert.deepEqual(await offered(harness, '(String/.toU│'), ['String/.toUpperCase']);
      assert.deepEqual(await offered(harness, '(String/ne│'), ['String/new']);
      assert.match(
        await harness.evaluate('│String/.toUpperCase', 'doc-for-var'),
        /\[this Locale\]/,
      );
    });
  }

  it('says why a library was not added', async () => {
    const harness = await connect(0);
    await add(harness, '(launch) now');
    assert.match(harness.messages.at(-1), /^\(launch\) now does not name a library/);
    resolveAs(':err', '{:cause "Could not find artifact"}');
    await add(harness, 'no/such 1.0');
    assert.match(
      harness.notices.at(-1).detail,
      /not started by the Clojure CLI.*Could not find artifact/s,
    );
  });
});

describe('add-library elsewhere', () => {
  it('says that an older Clojure has no add-lib', async function () {
    const harness = await connectedHarness(await sharedEndpoint('nrepl'));
    if (Number(await value(harness, '(:minor *clojure-version*)')) >= 12) this.skip();
    await add(harness, 'a/b');
    assert.match(harness.messages[0], /^Adding a library needs Clojure 1\.12, and this REPL runs/);
  });

  it('says that it needs the JVM, before asking', async () => {
    const harness = await connectedHarness(await sharedEndpoint('nbb'));
    harness.open('│', 'a.cljs');
    await harness.run('add-library');
    assert.match(harness.messages[0], /^Adding a library needs Sodalite's helper for JVM Clojure/);
    assert.deepEqual(harness.asked, []);
  });
});
