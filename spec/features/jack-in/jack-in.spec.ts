import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { makeFolder, writeFiles } from '../../support/files';
import { Harness } from '../../support/harness';
import {
  isAlive,
  javaCommand,
  JVM_PIDS,
  leinProject,
  nbbCommand,
  setEnv,
  standInOnPath,
  useLeiningen,
} from '../../support/projects';
import { jars, waitForPortFile } from '../../support/servers';
import { waitFor } from '../../support/wait';
import { copyOfApp, needsGems } from '../../support/web-apps';

const SOURCE = { 'src/shop/core.clj': '(ns shop.core)\n(def answer 42)' };
const ANSWER = "(do (require 'shop.core) (deref (resolve 'shop.core/answer)))";
const valueOf = async (user, code) => (await user.ext.evaluate(code)).value.toJS();

describe('jack-in', () => {
  describe('with Leiningen', function () {
    this.timeout(180_000);
    beforeEach(useLeiningen);

    it('leads to a result with nothing asked, and ends both JVMs on disconnect', async () => {
      const project = leinProject(':profiles {:dev {} :uberjar {:aot :all}}');
      const user = new Harness({ files: { ...SOURCE, 'project.clj': project } });
      user.open(ANSWER, 'src/shop/scratch.clj');
      await Promise.all([
        user.run('jack-in'),
        waitFor(() => user.app.connections.attempts()[0]).then(() =>
          user.run('evaluate-top-block'),
        ),
      ]);
      assert.deepEqual([user.resultText, user.asked], ['42', []]);
      assert.match(
        user.consoleText,
        /lein repl :headless :host 127.0.0.1 :port 0\n[^]*nREPL server started/,
      );
      const pids = await valueOf(user, JVM_PIDS);
      await user.run('disconnect');
      assert.deepEqual(pids.filter(isAlive), []);
      assert.ok(!fs.existsSync(path.join(user.folder, '.nrepl-port')));
    });

    it('starts with the profiles that are ticked', async () => {
      const project = leinProject(':profiles {:eu {:jvm-opts ["-Dregion=eu"]} :us {}}');
      const user = new Harness({ files: { 'project.clj': project } });
      user.answers.push('us', 'eu', 'us', 'Start with eu');
      await user.run('jack-in');
      assert.equal(await valueOf(user, '(System/getProperty "region")'), 'eu');
      assert.equal(await valueOf(user, '(System/getProperty "jdk.attach.allowAttachSelf")'), '');
    });

    it('shows the cause of a failed start', async () => {
      const user = new Harness({ files: { 'project.clj': '(defproject shop "1" :a ~(/ 1 0))' } });
      await assert.rejects(
        user.ext.jack_in({ type: 'leiningen' }),
        /lein ended with status 1 before its REPL was ready/,
      );
      assert.match(user.consoleText, /Divide by zero/);
    });
  });

  describe('with plain Java', () => {
    beforeEach(() => setEnv('CLASSPATH', jars().join(path.delimiter)));

    it("serves the project's sources on a socket REPL, and relays the process's output", async () => {
      const user = new Harness({ files: SOURCE });
      const { protocol, name } = await user.ext.jack_in({ type: 'java' });
      assert.deepEqual([protocol, name, await valueOf(user, ANSWER)], ['socket', 'clj', 42]);
      await user.ext.evaluate('(.println System/out "from the process")');
      await waitFor(() => user.consoleText.includes('from the process'));
      const bound =
        "(-> @#'clojure.core.server/servers vals first :socket .getInetAddress .getHostAddress)";
      assert.equal(await valueOf(user, bound), '127.0.0.1');
    });

    it('keeps the process when reconnecting, and starts another when it has died', async () => {
      const user = new Harness({ files: { 'extra/a.clj': '(ns a)' } });
      await user.ext.jack_in({ type: 'java', classpath: [...jars(), 'extra'] });
      const [first] = await valueOf(user, JVM_PIDS);
      await user.run('reconnect');
      assert.equal((await valueOf(user, JVM_PIDS))[0], first);
      await user.ext.evaluate('(System/exit 3)');
      assert.equal(user.notices.length, 1);
      await user.run('reconnect');
      const [second] = await valueOf(user, `(require 'a) ${JVM_PIDS}`);
      assert.notEqual(second, first);
      await user.app.dispose();
      assert.ok(!isAlive(second));
    });
  });

  describe('with nbb', () => {
    it('starts in the nearest project, and only once', async () => {
      const user = new Harness({ files: { 'deps.edn': '{}', 'tools/nbb.edn': '{}' } });
      user.open('1', 'tools/a.cljs');
      const [first, second] = await Promise.all([
        user.ext.jack_in({}),
        user.ext.jack_in({ type: 'nbb' }),
      ]);
      assert.deepEqual([first, await user.ext.jack_in({ type: 'NBB' })], [second, second]);
      assert.equal(await valueOf(user, '(js/process.cwd)'), path.join(user.folder, 'tools'));
    });

    it('ends a server that is in a loop, and what it started in a session of its own', async () => {
      const user = new Harness();
      await user.ext.jack_in({ type: 'nbb' });
      const daemon = '(cp/spawn "sleep" #js ["600"] #js {:detached true :stdio "ignore"})';
      const deaf = '(js/process.on "SIGTERM" (fn []))';
      const pids = await valueOf(
        user,
        `(require '["child_process" :as cp]) ${deaf} [js/process.pid (.-pid ${daemon})]`,
      );
      void user.ext.evaluate('(while true)');
      await user.ext.disconnect();
      assert.deepEqual(pids.filter(isAlive), []);
    });

    it('removes the port file that nbb leaves, unless another server has written it since', async () => {
      const user = new Harness();
      const file = path.join(user.folder, '.nrepl-port');
      await waitForPortFile(user.folder, (await user.ext.jack_in({ type: 'nbb' })).port);
      await user.ext.disconnect();
      assert.ok(!fs.existsSync(file));
      await waitForPortFile(user.folder, (await user.ext.jack_in({ type: 'nbb' })).port);
      fs.writeFileSync(file, '1');
      await user.ext.disconnect();
      assert.equal(fs.readFileSync(file, 'utf8'), '1');
    });

    it('copies a command line that a shell can run', async () => {
      const user = new Harness({ files: { 'nbb.edn': '{}' } });
      const call = standInOnPath('nbb', ['true']);
      await user.run('copy-jack-in-command');
      execFileSync('sh', ['-c', user.editor.workspace.clipboard]);
      assert.deepEqual(call().args, ['nrepl-server', ':host', '127.0.0.1', ':port', '0']);
      assert.deepEqual(user.app.connections.all(), []);
    });
  });

  it('runs Ruby under Bundler when there is a Gemfile', async () => {
    const user = new Harness({ files: { Gemfile: '' } });
    assert.equal((await user.ext.jack_in({ type: 'ruby' })).name, 'ruby');
    assert.equal(await valueOf(user, 'File.basename(ENV["BUNDLE_GEMFILE"])'), 'Gemfile');
  });

  describe('a Rails app', () => {
    needsGems();

    it('is loaded', async () => {
      const user = new Harness({ folder: copyOfApp('rails') });
      user.open('', 'scratch.rb');
      await user.run('jack-in');
      assert.equal(
        await valueOf(user, '[Rails.env, User.first.label].join(" ")'),
        'development user1 (1)',
      );
    });
  });

  describe('with stand-ins for the tools', () => {
    const DEPS = '\ufeff{:aliases {:dev {}\r\n #_#_:old {} :my/test {:main-opts ["-m" "runner"]}}}';

    it('gives the Clojure CLI the chosen aliases, and its own last', async () => {
      const call = standInOnPath('clojure', [
        'sh',
        '-c',
        'exec "$@" # -Sdeps',
        'sh',
        ...javaCommand('-m', 'nrepl.cmdline', '--bind', '127.0.0.1'),
      ]);
      setEnv('CLJ_CONFIG', makeFolder());
      const user = new Harness({ files: { 'deps.edn': DEPS } });
      user.answers.push('my/test', 'Start');
      await user.run('jack-in');
      assert.deepEqual(
        user.asked[0].choices.map(({ label }) => label),
        ['Start with no aliases', 'dev', 'my/test'],
      );
      const [flag, deps, main] = call().args;
      assert.deepEqual([flag, main], ['-Sdeps', '-M:my/test:sodalite/nrepl']);
      const read = await valueOf(user, `(-> (quote ${deps}) :aliases :sodalite/nrepl :main-opts)`);
      assert.deepEqual(read.slice(2), [
        '-m',
        'nrepl.cmdline',
        '--bind',
        '127.0.0.1',
        '--port',
        '0',
      ]);
    });

    it('starts babashka on loopback', async () => {
      const call = standInOnPath('bb', nbbCommand());
      await new Harness({ files: { 'bb.edn': '{}' } }).ext.jack_in({ type: 'babashka' });
      assert.deepEqual(call().args, ['nrepl-server', '127.0.0.1:0']);
    });

    it('does not take a launcher of clojure.main for the Clojure CLI', async () => {
      const folder = makeFolder({
        clojure: '#!/bin/sh\nexec java -cp clojure.jar clojure.main "$@"',
      });
      fs.chmodSync(path.join(folder, 'clojure'), 0o755);
      setEnv('PATH', folder);
      await assert.rejects(
        new Harness().ext.jack_in({ type: 'deps.edn' }),
        /is not the Clojure CLI/,
      );
    });

    it('can be cancelled, which says nothing and leaves no process', async () => {
      standInOnPath('bb', ['sh', '-c', 'echo "fetching $$"; exec sleep 600']);
      const user = new Harness({ files: { 'bb.edn': '{}' } });
      const starting = user.run('jack-in');
      const [, pid] = await waitFor(() => /fetching (\d+)/.exec(user.consoleText));
      assert.equal(user.status.get('connection').text, 'Starting babashka…');
      user.answers.push('Cancel');
      user.status.get('connection').onClick();
      await starting;
      assert.deepEqual([isAlive(pid), user.messages], [false, []]);
    });
  });

  it('offers the profiles of a file that has a legacy code page in a comment', async () => {
    const project = Buffer.from(`;; café\n${leinProject(':profiles {:eu {}}')}`, 'latin1');
    const user = new Harness({ files: { 'project.clj': project } });
    await user.run('jack-in');
    assert.equal(user.asked[0].choices[1].label, 'eu');
  });

  it('does not take the source of a namespace named project for a Leiningen project', async () => {
    const user = new Harness({ files: { 'deps.edn': '{}', 'bb.edn': '{}' } });
    user.open('(ns q.project)\n(def sample "(defproject a \\"1\\")")', 'src/q/project.clj');
    await user.run('jack-in');
    assert.ok(!user.asked[0].choices.some(({ label }) => label === 'Leiningen'));
  });

  it('asks which, when the project is of several types', async () => {
    const user = new Harness({ files: { 'deps.edn': '{}', 'bb.edn': '{}' } });
    user.open('1');
    await user.run('jack-in');
    assert.deepEqual(
      user.asked[0].choices.map(({ label }) => label),
      ['Clojure CLI', 'babashka', 'Plain Java', 'nbb'],
    );
  });

  it('names a tool that is missing, a type that is unknown and an alias that is none', async () => {
    const { ext, folder } = new Harness();
    writeFiles(folder, { 'shadow-cljs.edn': '{}' });
    setEnv('PATH', makeFolder());
    await assert.rejects(ext.jack_in({ type: 'lein' }), /Cannot find lein. Install Leiningen/);
    await assert.rejects(
      ext.jack_in({ type: 'shadow' }),
      /Cannot find shadow-cljs. Run npm install/,
    );
    await assert.rejects(
      ext.jack_in({ type: 'gradle' }),
      /no project type "gradle". There are: shadow, deps/,
    );
    await assert.rejects(ext.jack_in({ type: 'deps', aliases: ['a b'] }), /"a b" is not the name/);
  });
});
