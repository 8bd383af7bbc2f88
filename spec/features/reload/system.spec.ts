import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { trustedSettingAt } from '../../../lib/app/settings/lookup';
import { writeFiles } from '../../support/files';
import { connectedHarness, Harness } from '../../support/harness';
import { needs, startNrepl } from '../../support/optional-servers';
import { JVM_PROTOCOLS, sharedEndpoint, startJvm } from '../../support/servers';
import { onEachProtocol, value, visit } from '../../support/tooling';

const system = (body) => ({
  'src/app/system.clj': `(ns app.system (:require app.journal))
${body}
(defn stop [] (swap! app.journal/events conj [:stop version]))
(defn start [] (swap! app.journal/events conj [:start version]))
(defn explode [] (/ 1 0))`,
});
const FILES = {
  ...system('(def version 1)'),
  'src/app/journal.clj': '(ns app.journal)\n(defonce events (atom []))',
};

let clock = Date.now();

function change({ folder }, body) {
  writeFiles(folder, system(body));
  clock = Math.max(clock, Date.now()) + 1;
  fs.utimesSync(path.join(folder, 'src/app/system.clj'), new Date(clock), new Date(clock));
}

function useHooks({ editor }, stop = 'app.system/stop', start = 'app.system/start') {
  editor.preferences.set('refresh-before', stop);
  editor.preferences.set('refresh-after', start);
}

async function refreshed(harness) {
  await harness.run('refresh-namespaces');
  return harness.messages.at(-1);
}

const events = (harness) => value(harness, '(first (reset-vals! app.journal/events []))');

describe('the functions around a refresh', () => {
  let server;
  before(async () => (server = await startJvm({ files: FILES, libraries: ['tools.namespace'] })));
  after(() => server.stop());

  async function connect(protocol = 'socket') {
    change(server, '(def version 1)');
    const harness = await connectedHarness(server[protocol], { folder: server.folder });
    await value(harness, "(require 'app.system :reload) (reset! app.journal/events [])");
    await visit(harness, 'src/app/system.clj');
    useHooks(harness);
    return harness;
  }

  for (const protocol of JVM_PROTOCOLS) {
    it(`stop the old code and start the new, over ${protocol}`, async () => {
      const harness = await connect(protocol);
      change(server, '(def version 2)');
      assert.equal(
        await refreshed(harness),
        'Reloaded app.system. Called app.system/stop and app.system/start.',
      );
      assert.equal(await events(harness), '[[:stop 1] [:start 2]]');
    });
  }

  it('start nothing after a failure, which may also have taken the stop function', async () => {
    const harness = await connect();
    harness.editor.preferences.set('refresh-mode', 'full');
    change(server, '(def version (nope))');
    assert.equal(
      await refreshed(harness),
      'The refresh failed, so app.system/start was not called.',
    );
    change(server, '(def version 3)');
    assert.match(await refreshed(harness), /^Reloaded .* Called app.system\/start\.$/);
    assert.equal(await events(harness), '[[:start 3]]');
  });

  it('reload nothing when stopping fails, and show why starting did', async () => {
    const harness = await connect();
    change(server, '(def version 4)');
    useHooks(harness, 'app.system/explode');
    assert.equal(await refreshed(harness), 'app.system/explode failed, so nothing was reloaded.');
    assert.equal(await value(harness, 'app.system/version'), '1');
    useHooks(harness, '', 'app.system/explode');
    assert.equal(await refreshed(harness), 'Reloaded app.system. Then app.system/explode failed.');
    assert.match(harness.resultText, /Divide by zero/);
    assert.equal(harness.status.get('refresh').tone, 'bad');
  });

  it('name a wrong setting before anything stops', async () => {
    const harness = await connect();
    useHooks(harness, 'app.system/stop', '(go)');
    assert.match(await refreshed(harness), /^refresh-after must be a function's full name/);
    useHooks(harness, 'app.system/stop', 'app.sistem/start');
    assert.match(await refreshed(harness), /no such namespace/);
    useHooks(harness, 'app.system/halt');
    await refreshed(harness);
    assert.match(harness.resultText, /refresh-before is app.system\/halt, which is not defined/);
    assert.equal(await events(harness), '[]');
  });

  it("need trust when they are a project's", async () => {
    const harness = await connect();
    const file = path.join(server.folder, '.sodalite.edn');
    useHooks(harness, '', '');
    fs.writeFileSync(file, '{:refresh-before app.system/stop :refresh-after app.system/start}');
    try {
      harness.answers.push(undefined);
      await harness.run('refresh-namespaces');
      assert.match(harness.messages.at(-1), /^Nothing was refreshed\. .*which sets refresh-before/);
      harness.answers.push('Do not trust');
      assert.equal(await refreshed(harness), 'Reloaded app.system.');
      harness.answers.push('Trust');
      await harness.run('review-project-settings');
      await refreshed(harness);
      assert.equal(await events(harness), '[[:stop 1] [:start 1]]');
    } finally {
      fs.rmSync(file);
    }
  });

  it('leave the stored trust of a file without them as it was', async () => {
    const harness = new Harness({ files: { '.sodalite.edn': '{:load-on-save true}' } });
    harness.answers.push('Trust');
    await trustedSettingAt(harness.app, 'load-on-save', path.join(harness.folder, 'a.clj'));
    const digest = createHash('sha256').update('{:load-on-save true}').digest('hex');
    const stored = fs.readFileSync(path.join(harness.home, 'sodalite/trust.json'), 'utf8');
    assert.ok(stored.includes(digest), stored);
  });
});

describe('a full refresh with clj-reload', () => {
  needs('clj-reload');

  it('sees a change from before its start, keeps a defonce, and recovers from failures', async () => {
    const server = await startNrepl('clj-reload', { files: FILES });
    const harness = await connectedHarness(server.nrepl, { folder: server.folder });
    await value(harness, "(require 'app.system)");
    await visit(harness, 'src/app/system.clj');
    harness.editor.preferences.set('refresh-mode', 'full');
    useHooks(harness);
    change(server, '(def version 2) (def doomed 1)');
    assert.match(await refreshed(harness), /^Reloaded 2 namespaces/);
    assert.equal(await events(harness), '[[:stop 1] [:start 2]]');

    change(server, '(def version (nope))');
    await refreshed(harness);
    assert.match(harness.resultText, /Unable to resolve symbol: nope[^]*system.clj:2/);
    change(server, '(def version 3)');
    assert.match(await refreshed(harness), /^Reloaded app.system\./);
    assert.equal(await value(harness, "(resolve 'app.system/doomed)"), 'nil');

    change(server, '(def version');
    await refreshed(harness);
    assert.match(harness.resultText, /EOF while reading[^]*system.clj:\d/);
    change(server, '(def version 4)');
    assert.match(await refreshed(harness), /^Reloaded app.system\./);
    assert.match(await refreshed(harness), /^Nothing has changed\./);
    await server.stop();
  }).timeout(300_000);
});

onEachProtocol('undefine-var', (connect, protocol) => {
  async function loaded(name, body) {
    const harness = await connect();
    const namespace = `undone.${protocol}.${name}`;
    harness.open(
      `(ns ${namespace} (:require [clojure.string :as str :refer [join]] [clojure.test :refer [deftest]]))\n${body}`,
    );
    await harness.run('load-file');
    const undefine = async (text) => {
      harness.moveTo(text);
      await harness.run('undefine-var');
      return harness.messages.at(-1)?.replaceAll(namespace, 'here');
    };
    return { harness, namespace, undefine };
  }

  it('lets a changed defmulti take effect, also where it is referred', async () => {
    const { harness, namespace, undefine } = await loaded('multi', '(defmulti area :shape)');
    await value(harness, `(ns ${namespace}.client (:require [${namespace} :refer [area]]))`);
    assert.match(
      await undefine('(defmulti'),
      /^Removed the multimethod here\/area, also from here.client\. /,
    );
    const again = `(in-ns '${namespace}) (defmulti area :kind) (defmethod area :dot [_] 0) (area {:kind :dot})`;
    assert.equal(await value(harness, again), '0');
  });

  it('removes a var, a test, a referred name and an alias', async () => {
    const body = '(def n 1)\n(deftest a)\n(join [(inc n)])';
    const { harness, namespace, undefine } = await loaded('kinds', body);
    assert.equal(await undefine('n)]'), 'Removed the var here/n.');
    assert.equal(await undefine('deftest a'), 'Removed the test here/a.');
    assert.equal(
      await undefine('join]'),
      'Removed the referred name clojure.string/join from here.',
    );
    assert.equal(await undefine('str :'), 'Removed the alias str for clojure.string from here.');
    const left = `[(ns-interns '${namespace}) (ns-aliases '${namespace}) (fn? clojure.string/join)]`;
    assert.equal(await value(harness, left), '[{} {} true]');
  });

  it("asks which, where the cursor names nothing of the project's", async () => {
    const body = '(def n 1)\n[(inc n) (str/trim "")]';
    const { harness, undefine } = await loaded('asks', body);
    for (const text of ['inc', 'str/trim']) assert.equal(await undefine(text), undefined);
    const labels = harness.asked.map(({ choices }) => choices.map(({ label }) => label).join());
    assert.deepEqual(labels, ['n,str', 'n,str']);
    harness.answers.push('n');
    assert.equal(await undefine('inc'), 'Removed the var here/n.');
  });
});

describe('undefine-var on nbb', () => {
  it('says what it needs', async () => {
    const harness = await connectedHarness(await sharedEndpoint('nbb'));
    harness.open('(def │n 1)');
    await harness.run('undefine-var');
    assert.match(harness.messages[0], /^Removing a definition needs/);
  });
});
