import { clickAction, texts } from '../../support/dom';
import assert from 'node:assert/strict';
import net from 'node:net';
import path from 'node:path';
import { ProgramOutput } from '../../../lib/features/console/program-output';
import { Harness } from '../../support/harness';
import { needs, startNrepl } from '../../support/optional-servers';
import { setEnv } from '../../support/projects';
import { evaluateRaw, jars, JVM_PROTOCOLS, startJvm } from '../../support/servers';
import { value } from '../../support/tooling';
import { show } from '../../support/views';
import { waitFor } from '../../support/wait';

const SETUP = `
  (import '[java.util.logging ConsoleHandler Logger])
  (def log (doto (Logger/getLogger "shop") (.setUseParentHandlers false) (.addHandler (ConsoleHandler.))))
  (def early-out System/out)
  (defn on-thread [work] (doto (Thread. work "worker") .start .join) nil)
  (defn speak [tag]
    (on-thread #(do (println (str tag "-println-é"))
                    (binding [*out* *err*] (println (str tag "-err")))
                    (.println System/out (str tag "-system-out"))
                    (.println System/err (str tag "-system-err"))
                    (.println early-out (str tag "-early"))
                    (.warning log (str tag "-logged"))))
    (on-thread #(throw (ex-info (str tag "-thrown") {:order 7})))
    (on-thread #(println (str tag "-end"))))
  (defn state []
    [System/out System/err (.getRawRoot #'*out*) (.getRawRoot #'*err*) (Thread/getDefaultUncaughtExceptionHandler)])
  (def untouched (state))`;

const KINDS = ['println-é', 'err', 'system-out', 'system-err', 'early', 'logged', 'thrown'];

const occurrences = (text, part) => text.split(part).length - 1;
const counts = (text, tag) => KINDS.map((kind) => occurrences(text, `${tag}-${kind}`));
const settled = ({ app }) =>
  Promise.all(app.connections.all().map((one) => app.part(ProgramOutput).settled(one)));

async function listening(endpoint, harness = new Harness()) {
  await harness.ext.connect(endpoint);
  await settled(harness);
  return harness;
}

async function hearsOnce(harness, tag) {
  await waitFor(
    () => [`${tag}-end`, `${tag}-thrown`].every((part) => harness.consoleText.includes(part)),
    () => harness.consoleText,
  );
  assert.deepEqual(counts(harness.consoleText, tag), Array(KINDS.length).fill(1));
}

describe("the program's own output", () => {
  let server;
  const raw = (code) => evaluateRaw(server.socket, code);
  const isPutBack = async () => (await raw('(= untouched (state))')) === 'true';
  before(async () => {
    server = await startJvm();
    await raw(SETUP);
  });
  after(() => server.stop());

  for (const protocol of JVM_PROTOCOLS) {
    it(`reaches the console and the terminal once each, until the editor leaves, over ${protocol}`, async () => {
      const harness = await listening(server[protocol]);
      await value(harness, `(speak "${protocol}")`);
      await hearsOnce(harness, protocol);
      const { result } = [...harness.log.entries].findLast(
        (entry) => entry.result?.state.type === 'failure',
      );
      assert.equal(result.label, 'Uncaught in thread worker');
      assert.equal(result.state.failure.causes[0].data.text, '{:order 7}');
      await waitFor(() => counts(server.printed(), protocol).every(Boolean), server.printed);
      assert.deepEqual(counts(server.printed(), protocol), Array(KINDS.length).fill(1));
      await harness.app.dispose();
      await waitFor(isPutBack);
    });
  }

  it('reaches each editor once, however many connections it has, and stays for the last', async () => {
    const [first, second] = [await listening(server.nrepl), await listening(server.socket)];
    await listening(server.prepl, first);
    await raw('(speak "both")');
    await hearsOnce(first, 'both');
    await hearsOnce(second, 'both');
    await first.app.dispose();
    await raw('(speak "last")');
    await hearsOnce(second, 'last');
  });

  it('follows the setting at once', async () => {
    const harness = await listening(server.nrepl);
    harness.editor.preferences.set('program-output', 'never');
    await waitFor(isPutBack);
    await raw('(speak "off")');
    harness.editor.preferences.set('program-output', 'always');
    await settled(harness);
    await raw('(speak "on")');
    await hearsOnce(harness, 'on');
    assert.doesNotMatch(harness.consoleText, /off-/);
  });

  it('is off by default for a host that is not loopback', async () => {
    const harness = await listening(server.socket);
    // Only the name is changed. The server is still the one on loopback.
    harness.app.connections.all()[0].session.info.host = 'stage.example';
    harness.editor.preferences.set('program-output', 'never');
    harness.editor.preferences.set('program-output', 'local');
    await settled(harness);
    await waitFor(isPutBack);
  });

  it("calls the program's own handler, and leaves alone one that it sets later", async () => {
    const handler = (name) =>
      `(Thread/setDefaultUncaughtExceptionHandler
         (def-handler (fn [e] (println "${name}" (count (ex-message e))))))`;
    await waitFor(isPutBack);
    await raw(`(defn def-handler [f] (reify Thread$UncaughtExceptionHandler (uncaughtException [_ _ e] (f e))))
      ${handler('earlier')}`);
    const harness = await listening(server.socket);
    await raw('(on-thread #(throw (Exception. "four")))');
    await waitFor(() => /Exception: four[^]*earlier 4/.test(harness.consoleText));
    await raw(`${handler('later')} (def later (peek (state)))`);
    await harness.app.dispose();
    await waitFor(async () => (await raw('(= (conj (pop untouched) later) (state))')) === 'true');
    await raw('(Thread/setDefaultUncaughtExceptionHandler nil)');
  });

  it('does not wait for an editor that stops reading, and is put back when it vanishes', async () => {
    const links = [];
    const relay = net.createServer((editor) => {
      const jvm = net.connect(server.nrepl);
      for (const socket of [editor, jvm]) socket.on('error', () => {});
      links.push({ editor, jvm: editor.pipe(jvm) });
      jvm.pipe(editor);
    });
    await new Promise((resolve) => relay.listen(0, '127.0.0.1', resolve));
    try {
      const harness = await listening({ host: '127.0.0.1', port: relay.address().port });
      await value(
        harness,
        `(def gate (promise))
         (def late (future @gate (dotimes [_ 300] (println (apply str (repeat 100000 "x")))) :done))`,
      );
      const [{ editor, jvm }] = links;
      jvm.unpipe(editor).pause();
      assert.match(await raw('(deliver gate 1) @late'), /:done$/);
      jvm.pipe(editor);
      await waitFor(() => /Left out: [\d,]+ characters/.test(harness.consoleText));
      jvm.destroy();
      editor.destroy();
      await waitFor(isPutBack);
    } finally {
      relay.close();
    }
  });

  it('sends what a future prints after its editor has left to the terminal', async () => {
    const harness = await listening(server.socket);
    await value(harness, '(def gate (promise)) (future @gate (println "left behind")) nil');
    await harness.app.dispose();
    await waitFor(isPutBack);
    await raw('(deliver gate 1)');
    await waitFor(() => server.printed().includes('left behind'));
  });

  it('arrives once after a jack-in, also in a second editor', async () => {
    setEnv('CLASSPATH', jars().join(path.delimiter));
    setEnv('LC_ALL', 'C.UTF-8');
    const owner = new Harness({ files: { 'src/a.clj': '' } });
    await owner.ext.jack_in({ type: 'java' });
    await settled(owner);
    await value(owner, SETUP);
    const { host, port } = owner.app.connections.all()[0].session.info;
    const guest = await listening({ host, port });
    await value(owner, '(speak "jack")');
    await waitFor(() => owner.consoleText.includes('jack-logged'));
    await hearsOnce(owner, 'jack');
    await hearsOnce(guest, 'jack');
  });

  for (const protocol of JVM_PROTOCOLS) {
    it(`shows a future, a promise and a delay as their state, over ${protocol}`, async () => {
      const harness = await listening(server[protocol]);
      const shown = await value(
        harness,
        `[(promise) (doto (promise) (deliver 1)) (delay 2) (doto (delay {:a 2}) deref) (doto (future 3) deref)
          (doto (future (Thread/sleep 9999)) future-cancel) (java.util.concurrent.CompletableFuture.)]`,
      );
      assert.equal(
        shown,
        '[#promise[:pending] #promise[:ready 1] #delay[:pending] #delay[:ready {:a 2}] #future[:ready 3] #future[:cancelled] #future[:pending]]',
      );
      assert.match(
        await value(harness, '(doto (future (/ 1 0)) (as-> f (try @f (catch Exception _))))'),
        /^#future\[:failed #error \{:cause "Divide by zero"/,
      );
    });

    it(`views an exception in a value as an error, over ${protocol}`, async () => {
      const harness = await listening(server[protocol]);
      await harness.evaluate('│(ex-info "outer" {} (ex-info "no stock" {:skus (range 500)}))');
      const view = show(harness.result, harness.app.renderers);
      clickAction(view.querySelector('.sodalite-node'), 'Show as error');
      await waitFor(() => texts(view, '.sodalite-view')[0]?.includes('no stock'));
      assert.match(texts(view, '.sodalite-view')[0], /:skus[^]*scratch.clj:1/);
      const { causes } = await harness.result.state.value.asFailure();
      assert.equal((await causes[0].data.whole()).get(':skus').size, 500);
    });
  }
});

describe("the program's own output on an nREPL that can forward it", () => {
  needs('clj-reload');

  it('still arrives once', async () => {
    const server = await startNrepl('clj-reload');
    const harness = await listening(server.nrepl);
    await value(harness, `${SETUP} (speak "new")`);
    await hearsOnce(harness, 'new');
    await server.stop();
  }).timeout(300_000);
});
