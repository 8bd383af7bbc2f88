import assert from 'node:assert/strict';
import { patternMatcher, route } from '../../lib/app/connections/routing';
import { Harness } from '../support/harness';
import { sharedJvm, sharedNbb } from '../support/servers';
import { proxy } from '../support/stand-ins';
import { waitFor } from '../support/wait';

describe('routing', () => {
  /** Each connection is written as its dialect, its root and its patterns. */
  function routed(written, file, mode = 'prefer-clj') {
    const connections = written.map((name) => {
      const [dialect, root, ...patterns] = name.split(' ');
      const options = { root, patterns };
      return { name, options, session: { info: { dialect } }, matches: patternMatcher(options) };
    });
    return route(connections, file, mode).name;
  }

  it('1. follows patterns, whatever the type', () => {
    const both = ['cljs /p scripts/** *.fiddle', 'clj /p'];
    assert.equal(routed(both, '/p/scripts/a.clj'), both[0]);
    assert.equal(routed(both, '/p/deep/a.fiddle'), both[0]);
    assert.equal(routed(['clj /p', 'clj /p admin/**'], '/p/src/a.clj'), 'clj /p');
    assert.equal(routed(both, '/elsewhere/a.fiddle'), 'clj /p');
  });

  it("2. needs one that can run the file's type", () => {
    assert.equal(routed(['clj /p', 'cljs /p/web'], '/p/web/macros.clj'), 'clj /p');
    assert.equal(routed(['cljs /q', 'clj /p'], '/p/a.cljs'), 'cljs /q');
    assert.equal(routed(['cljs /p', 'clj /p'], '/p/a.clj', 'cljs'), 'cljs /p');
    assert.equal(routed(['clj /p', 'cljs /p'], '/p/a.cljs', 'clj'), 'clj /p');
  });

  it("3. keeps to the file's own project", () => {
    assert.equal(routed(['cljs /p', 'clj /q'], '/p/a.cljc'), 'cljs /p');
    assert.equal(routed(['clj /p', 'clj /p2'], '/p/a.clj'), 'clj /p');
  });

  it('4. sends .cljc to the side that eval-mode prefers', () => {
    assert.equal(routed(['clj /p', 'cljs /p/web'], '/p/web/a.cljc'), 'clj /p');
    assert.equal(routed(['cljs /p', 'clj /p'], '/p/a.cljc', 'prefer-cljs'), 'cljs /p');
  });

  it('5. takes the nearest root', () => {
    assert.equal(routed(['bb /p/scripts', 'clj /p'], '/p/scripts/a.clj'), 'bb /p/scripts');
  });

  it('6. takes the very dialect', () => {
    assert.equal(routed(['clj /p', 'bb /p'], '/p/a.clj'), 'clj /p');
    assert.equal(routed(['bb /p', 'clj /p'], '/p/a.bb'), 'bb /p');
    assert.equal(routed(['bb /p', 'clj /p'], '/p/bb.edn'), 'bb /p');
  });

  it('7. takes the latest', () => {
    assert.equal(routed(['clj /p', 'clj /q'], undefined), 'clj /q');
  });
});

describe('a JVM and nbb side by side', () => {
  const WHICH = '#?(:cljs :nbb :clj :jvm)';
  let user;
  const which = (name) => user.evaluate(WHICH, undefined, name);
  const status = () => user.status.get('connection');
  const act = async (...answers) => {
    user.answers.push(...answers);
    await user.run('list-connections');
  };

  beforeEach(async () => {
    user = new Harness();
    await user.ext.connect((await sharedJvm()).nrepl);
    await user.ext.connect((await sharedNbb()).nrepl);
  });

  it('serve each file by its type, and the status bar says which', async () => {
    assert.deepEqual([await which('a.clj'), await which('a.cljc')], [':jvm', ':jvm']);
    assert.match(status().text, /^clj 127.0.0.1:\d+.* \+1$/);
    assert.equal(await which('a.cljs'), ':nbb');
    assert.match(status().text, /^cljs /);
    assert.equal(user.result.host.name, 'cljs');
  });

  it('let the user choose where .cljc goes', async () => {
    await act('Choose where', '.cljc goes to ClojureScript');
    assert.deepEqual([await which('a.cljc'), await which('a.clj')], [':nbb', ':jvm']);
  });

  it('leave every file to the one that is left', async () => {
    await act('clj', 'Disconnect');
    assert.equal(await which('a.clj'), ':nbb');
  });

  it('number a name that is taken', async () => {
    assert.equal((await user.ext.connect((await sharedJvm()).socket)).name, 'clj:2');
  });

  it('send every file to the one that is pinned, also after reconnecting', async () => {
    await act('cljs', 'Pin');
    await act('cljs', 'Reconnect');
    assert.equal(await which('a.clj'), ':nbb');
    assert.match(status().text, /pinned/);
    user.answers.push('cljs');
    await user.run('pin-connection');
    assert.equal(await which('a.clj'), ':jvm');
    assert.deepEqual(user.messages, []);
  });

  it('show which is busy, and interrupt it from the list', async () => {
    user.open('(do (println "asleep") (Thread/sleep 600000))');
    const evaluating = user.run('evaluate-top-block');
    await waitFor(() => status().tone === 'busy' && user.consoleText.includes('asleep'));
    assert.equal((await user.ext.evaluate('1', { session: 'cljs' })).text, '1');
    user.answers.push('clj · busy', 'Interrupt');
    status().onClick();
    await evaluating;
    assert.equal(user.resultText, 'interrupted');
  });

  it("are left alone by another's failure, which is reconnected with nothing sent again", async () => {
    const link = await proxy((await sharedJvm()).nrepl);
    await user.ext.connect({ ...link.endpoint, name: 'far' });
    const far = (code) => user.ext.evaluate(code, { session: 'far' });
    await far('(def sodalite-runs (atom 0))');
    const pending = [
      far('(do (swap! sodalite-runs inc) (println "begun") (Thread/sleep 5000))'),
      far('(swap! sodalite-runs + 10)'),
    ];
    await waitFor(() => user.consoleText.includes('begun'));
    for (const socket of link.sockets) socket.destroy();
    assert.deepEqual(
      (await Promise.all(pending)).map(({ ok }) => ok),
      [false, false],
    );
    assert.deepEqual([await which('a.clj'), await which('a.cljs')], [':jvm', ':nbb']);
    await act('far · lost', 'Reconnect');
    assert.equal((await far('@sodalite-runs')).text, '1');
    assert.equal(user.notices.length, 1);
    await user.ext.disconnect();
    await link.stop();
  });
});
