import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { hiccupText } from '../../../lib/render/plain-text';
import { CART, shadowOutput } from '../../support/compiled';
import { writeFiles } from '../../support/files';
import { Harness } from '../../support/harness';
import {
  isAlive,
  JVM_PIDS,
  middlewareCommand,
  standInTool,
  startMiddleware,
} from '../../support/projects';
import { startNbb } from '../../support/servers';
import { ShadowRelay } from '../../support/shadow-relay';
import { deadPort, standIn } from '../../support/stand-ins';
import { waitFor } from '../../support/wait';

function evaluateIn(user, code, command = 'evaluate-top-block') {
  return user.evaluate(code, command, 'src/shop/view.cljs');
}

function names(user) {
  return user.app.connections.all().map(({ name }) => name);
}

describe('shadow-cljs, against a stand-in relay', () => {
  let user;
  let relay;
  const evaluate = (code, command = undefined) => evaluateIn(user, code, command);
  const build = () => user.status.get('build cljs');
  const buildSays = (text) =>
    waitFor(
      () => build()?.text === text,
      () => JSON.stringify(build()),
    );
  const connect = async () => {
    await user.run('connect-embedded');
    assert.deepEqual(user.messages, []);
  };

  beforeEach(async () => {
    user = new Harness({ files: { 'src/shop/cart.cljs': CART, ...shadowOutput() } });
    relay = await ShadowRelay.start({ folder: user.folder, compiles: false });
  });

  describe('with a runtime', () => {
    let runtime;
    beforeEach(async () => {
      runtime = await relay.addRuntime();
      await connect();
    });

    it('evaluates, with *1, and shows output and taps', async () => {
      assert.equal(await evaluate('{:name (str "żółw" "🐢")}'), '{:name "żółw🐢"}');
      assert.equal(await evaluate('(:name *1)'), '"żółw🐢"');
      await evaluate('(do (println "<b>out</b>") (tap> {:n 1}))');
      await waitFor(() => user.inspected.length > 0);
      assert.equal(user.inspected[0].result.state.value.text, '{:n 1}');
      assert.match(user.consoleText, /<b>out<\/b>\n/);
    });

    it('leaves *1 alone when it evaluates aside', async () => {
      await evaluate(':mine');
      assert.equal((await user.ext.evaluate(':aside', { aside: true })).text, ':aside');
      assert.equal(await evaluate('*1'), ':mine');
    });

    it('gives the last of several forms, each read in the namespace before it', async () => {
      const { text } = await user.ext.evaluate(
        '(ns shop.a) (def x 2) #?(:clj 1) [x (str *ns*)] #?(:clj 1)',
      );
      assert.equal(text, '[2 "shop.a"]');
    });

    it("evaluates a namespace's form first when the runtime lacks it", async () => {
      const file = '(ns shop.view (:require [clojure.string :as s]))\n│(s/upper-case "a")';
      assert.equal(await evaluate(file), '"A"');
    });

    it('loads a file up to its first error', async () => {
      await evaluate(
        '(ns shop.view)\n(def a 1)\n(throw (js/Error. "stop"))\n(def a 2)',
        'load-file',
      );
      assert.match(user.consoleText, /Error: stop/);
      assert.equal((await user.ext.evaluate('shop.view/a')).text, '1');
    });

    it('shows the start of an endless value as a tree', async () => {
      await evaluate('{:ids (range)}');
      const ids = user.result.state.value.get(':ids');
      assert.deepEqual([ids.cut, ids.children[3].text], [true, '3']);
    });

    it('puts a warning at its line, and says that the code did not run', async () => {
      await evaluate('1\n\n  │(inc\n    (nope))');
      const { causes, source } = user.result.state.failure;
      assert.equal(causes[0].message, 'Use of undeclared Var nope\nThe form was not evaluated.');
      assert.deepEqual([source.file, source.line], [user.document.path, 4]);
    });

    it('puts a compile error at its line, without the report around it', async () => {
      await evaluate('1\n│(do\n (if))');
      const { causes, source } = user.result.state.failure;
      assert.match(causes[0].message, /^Too few arguments to if/);
      assert.equal(source.line, 3);
    });

    it('describes an exception, with its data and its cause, and keeps it in *e', async () => {
      await evaluate('(throw (ex-info "outer" {:sku "B-7"} (js/TypeError. "inner")))');
      const causes = user.result.state.failure.causes.map((one) => [
        one.type,
        one.message,
        one.data?.text,
      ]);
      assert.deepEqual(causes, [
        ['TypeError', 'inner', undefined],
        ['ExceptionInfo', 'outer', '{:sku "B-7"}'],
      ]);
      assert.equal(await evaluate('(ex-message *e)'), '"outer"');
    });

    it('reports a value that throws while it is printed', async () => {
      await evaluate('(map #(throw (js/Error. (str "lazy " %))) [1])');
      assert.equal(user.result.state.failure.phase, 'print-eval-result');
      assert.match(user.resultText, /lazy 1/);
    });

    it('turns the trace of compiled code into frames that open the sources', async () => {
      const load = ['cljs.core.js', 'shop.cart.js'].map((name) => {
        const file = path.join(user.folder, 'public/js/cljs-runtime', name);
        const text = JSON.stringify(fs.readFileSync(file, 'utf8'));
        return `(vm/runInThisContext ${text} ${JSON.stringify(file)})`;
      });
      await user.ext.evaluate(`(ns loader (:require ["vm" :as vm])) ${load.join(' ')}`);
      await evaluate('(js/shop.cart.total #js ["B-7"])');
      const { frames } = user.result.state.failure;
      assert.deepEqual(
        frames
          .slice(0, 3)
          .map(({ name, fileName, line, origin }) => [name, fileName, line, origin]),
        [
          ['shop.cart/price!', 'cart.cljs', 4, 'project'],
          ['cljs.core/map', 'core.cljs', 4, 'library'],
          ['shop.cart/total', 'cart.cljs', 7, 'project'],
        ],
      );
      const { sources } = user.app.connections.named('cljs');
      await sources.open(frames[0].source);
      assert.equal(user.document.path, path.join(user.folder, 'src/shop/cart.cljs'));
      assert.deepEqual(user.document.selection()[0], [3, 2]);
      await sources.open(frames[1].source);
      assert.match(user.document.source().text, /^\(ns cljs.core\)/);
    });

    it('fails an evaluation whose runtime goes away, and goes on in the next one', async () => {
      await evaluate('(ns shop.view)\n│(def a 1)');
      const pending = user.ext.evaluate(
        '(nbb.core/await (do (println "waiting") (js/Promise. (fn [_]))))',
      );
      await waitFor(() => user.consoleText.includes('waiting'));
      runtime.close();
      assert.match((await pending).text, /The runtime went away/);
      assert.match(await evaluate('1'), /The build app has no JavaScript runtime/);
      await relay.addRuntime();
      await buildSays('app');
      assert.equal(await evaluate('(ns shop.view)\n│(do (println "again") 2)'), '2');
      assert.match(user.consoleText, /again/);
      assert.deepEqual(user.messages, []);
    });

    it("fails an evaluation when the build's watch stops, which sends no reply", async () => {
      const pending = user.ext.evaluate(
        '(nbb.core/await (do (println "waiting") (js/Promise. (fn [_]))))',
      );
      await waitFor(() => user.consoleText.includes('waiting'));
      relay.unwatch('app');
      assert.match((await pending).text, /stopped watching the build app/);
      assert.match(await evaluate('1'), /watching no build/);
    });

    it('moves on after an interrupt, without claiming to have stopped the code', async () => {
      const pending = user.ext.evaluate(
        '(nbb.core/await (do (println "waiting") (js/Promise. (fn [_]))))',
      );
      await waitFor(() => user.consoleText.includes('waiting'));
      assert.equal(await user.app.connections.named('cljs').session.interrupt(), 'unsupported');
      assert.equal((await pending).ok, false);
      assert.equal(await evaluate('(inc 1)'), '2');
    });

    it('evaluates in the latest runtime, or in the one that is picked', async () => {
      await evaluate('(def tab :first)');
      const agent = 'Mozilla/5.0 (X11) Chrome/120.0 Safari/537.36 Edg/120.0';
      await relay.addRuntime('app', { host: 'browser', 'user-agent': agent });
      await waitFor(() => /running in Edg/.test(build().tooltip));
      await evaluate('(def tab :second)');
      user.answers.push('Node');
      await user.run('select-runtime');
      assert.equal(await evaluate('tab'), ':first');
    });

    it('keeps the token out of output and results', async () => {
      await evaluate(
        `(let [url (str "ws://x?server-token=${relay.token.slice(0, 9)}" "${relay.token.slice(9)}")] (println url) url)`,
      );
      assert.equal(user.resultText, '"ws://x?server-token=[token]"');
      assert.ok(!user.consoleText.includes(relay.token));
    });

    it('reconnects to a restarted server, with its new port and token', async () => {
      await relay.stop();
      await waitFor(() => user.notices.length > 0);
      assert.match(user.messages[0], /^Lost the connection to ClojureScript over shadow-cljs/);
      assert.equal(build(), undefined);
      await (await ShadowRelay.start({ folder: user.folder })).addRuntime();
      await user.run('reconnect');
      assert.equal(await evaluate('(inc 1)'), '2');
      assert.equal(user.notices.length, 1);
    });
  });

  it('reads values as releases up to 2.28.5 print them', async () => {
    relay.isOld = true;
    await relay.addRuntime();
    await connect();
    assert.equal(await evaluate('{:a "0,1"}'), '{:a "0,1"}');
    await evaluate('(range)');
    assert.deepEqual(
      [user.result.state.value.cut, user.result.state.value.children[3].text],
      [true, '3'],
    );
  });

  it('says once why values are printed text, and does not claim to page them', async () => {
    await relay.addRuntime();
    await connect();
    assert.deepEqual([await evaluate('1'), await evaluate('2')], ['1', '2']);
    assert.equal(user.consoleText.match(/printed text.*has no compiler/g).length, 1);
    assert.equal(user.app.connections.named('cljs').session.can('paging'), false);
  });

  it('asks for a reload after the watch has restarted, where evaluation would hang', async () => {
    await relay.addRuntime();
    await connect();
    relay.unwatch('app');
    relay.watch('app');
    await buildSays('app · reload needed');
    assert.match(await evaluate('1'), /was restarted. Reload its page/);
    await relay.addRuntime();
    await buildSays('app');
    assert.equal(await evaluate('1'), '1');
  });

  it('expires held values with their runtime, and loads the helper into the next', async () => {
    relay.compiles = true;
    const first = await relay.addRuntime();
    await connect();
    await evaluate('(range)');
    const { value } = user.result.state;
    first.close();
    await relay.addRuntime();
    await buildSays('app');
    await assert.rejects(value.fetchMore(), /This value has expired. The runtime went away/);
    await evaluate('(range)');
    await user.result.state.value.fetchMore();
    assert.equal(user.result.state.value.size, 200);
  });

  it("replaces a pending promise's result when it settles", async () => {
    relay.compiles = true;
    await relay.addRuntime();
    await connect();
    assert.match(
      await evaluate('(do (def gate (atom nil)) (js/Promise. #(reset! gate %)))'),
      /:pending/,
    );
    await user.ext.evaluate('(@gate 38)');
    await waitFor(() => /:resolved, :val 38/.test(user.resultText));
  });

  it('answers pings', async () => {
    await connect();
    relay.broadcast({ op: 'ping' });
    await waitFor(() => relay.received.some(({ op }) => op === 'pong'));
  });

  it('asks which of several builds, and evaluates there', async () => {
    relay.watch('tests');
    await Promise.all([relay.addRuntime('app'), relay.addRuntime('tests')]);
    user.answers.push('tests');
    await connect();
    await evaluate('(def build :tests)');
    user.answers.push('app');
    await user.run('select-build');
    assert.match(await evaluate('build'), /undeclared Var build/);
    assert.equal(build().text, 'app');
  });

  describe("a build's status", () => {
    const warning = {
      msg: 'Use of <undeclared> Var',
      line: 7,
      column: 3,
      'resource-name': 'shop/cart.cljs',
    };
    const openCart = () =>
      user.editor.workspace.open({ path: path.join(user.folder, 'src/shop/cart.cljs') });
    const shown = async () => {
      const [result] = await waitFor(
        () => user.document.results().length && user.document.results(),
      );
      return hiccupText(result.state.draw());
    };

    it('follows the build, and shows warnings at their lines until they are mended', async () => {
      await connect();
      await openCart();
      relay.report('app', 'start');
      await buildSays('app · compiling… · no runtime');
      relay.report('app', 'complete', { warnings: [warning] });
      await buildSays('app · 1 warning · no runtime');
      assert.equal(await shown(), 'Use of <undeclared> Var');
      assert.match(user.consoleText, /cart.cljs:7 Use of <undeclared> Var/);
      relay.report('app', 'complete');
      await buildSays('app · built · no runtime');
      assert.deepEqual(user.document.results(), []);
    });

    it('shows a failure from before the connection, in a file that is opened later', async () => {
      const file = path.join(user.folder, 'src/shop/cart.cljs');
      const report = `------ ERROR ------\n File: ${file}:4:3\n-------\n   4 |   (throw\n---^---\nUnexpected EOF\n\n-------\n`;
      relay.report('app', 'failure', { report });
      await connect();
      await buildSays('app · failed · no runtime');
      assert.equal(build().tone, 'bad');
      user.answers.push('Unexpected EOF');
      build().onClick();
      await waitFor(() => user.document?.path === file);
      assert.deepEqual(user.document.selection()[0], [3, 2]);
      assert.equal(await shown(), 'Unexpected EOF');
    });
  });

  describe('that cannot be reached', () => {
    const fails = async (files, expected) => {
      writeFiles(user.folder, files);
      await user.run('connect-embedded');
      assert.match(user.messages.join(), expected);
      assert.doesNotMatch(
        JSON.stringify(user.notices) + user.consoleText,
        /old-secret|server-token/,
      );
      assert.ok(!JSON.stringify(user.notices).includes(relay.token));
      assert.deepEqual(names(user), []);
    };

    it('says that the token was refused', () =>
      fails({ '.shadow-cljs/server.token': 'old-secret-token' }, /refused the token/));

    it('names a token file that is empty', () =>
      fails({ '.shadow-cljs/server.token': '\n' }, /server.token is missing or empty/));

    it('names a port on which nothing listens', async () => {
      const port = await deadPort();
      await fails(
        { '.shadow-cljs/http.port': `${port}` },
        new RegExp(`localhost:${port}. Nothing is listening`),
      );
    });

    it('says when another program has the port', async () => {
      const other = await standIn((socket) => socket.end('HTTP/1.1 404 Not Found\r\n\r\n'));
      await fails(
        { '.shadow-cljs/http.port': `${other.endpoint.port}` },
        /not a shadow-cljs server/,
      );
      await other.stop();
    });
  });

  it('reads its files however they were saved, from the cache root that the project names', async () => {
    writeFiles(user.folder, {
      'shadow-cljs.edn': '\ufeff{:cache-root "the cache"\r\n :builds {}}',
      'the cache/http.port': Buffer.from(`\ufeff${relay.port}\r\n`, 'utf16le'),
      'the cache/server.token': `\ufeff${relay.token} \r\n`,
      '.shadow-cljs/server.token': 'another-token',
    });
    await connect();
    assert.deepEqual(names(user), ['cljs']);
  });

  describe('with its Clojure REPL', () => {
    const http = () => ({ 'http-port': relay.port, 'server-token': relay.token });

    it('is found through that REPL when there are no files', async () => {
      await relay.addRuntime();
      const jvm = await startMiddleware({ http: http() });
      user = new Harness();
      await user.ext.connect(jvm.nrepl);
      await connect();
      assert.equal(await evaluate('(exists? js/process)'), 'true');
      assert.equal(await user.evaluate('(class 1)'), 'java.lang.Long');
      assert.ok(!user.consoleText.includes(relay.token));
      await jvm.stop();
    });

    it('connects both from the port file, on the first evaluation', async () => {
      await relay.addRuntime();
      const jvm = await startMiddleware({ 'port-file': '.shadow-cljs/nrepl.port' }, user.folder);
      assert.equal(await evaluate('(exists? js/process)'), 'true');
      assert.deepEqual(names(user), ['clj', 'cljs']);
      await jvm.stop();
    });

    it('jacks in to both with one command, and ends both together', async () => {
      await relay.addRuntime();
      writeFiles(user.folder, { 'shadow-cljs.edn': '{:builds {:app {:target :browser}}}' });
      const command = middlewareCommand({ http: http(), 'port-file': '.shadow-cljs/nrepl.port' });
      const call = standInTool(path.join(user.folder, 'node_modules/.bin/shadow-cljs'), command);
      await user.run('jack-in');
      assert.deepEqual([names(user), user.asked], [['clj', 'cljs'], []]);
      assert.deepEqual(call().args, ['watch', 'app']);
      assert.match(call().env.SHADOW_CLJS, /:http \{:host "127.0.0.1"\}/);
      assert.equal(await evaluate('(exists? js/process)'), 'true');
      const pids = (await user.ext.evaluate(JVM_PIDS, { session: 'clj' })).value.toJS();
      await user.ext.disconnect('clj');
      assert.deepEqual([names(user), pids.filter(isAlive)], [[], []]);
      assert.ok(!user.messages.some((message) => message.startsWith('Lost')));
    });
  });
});

describe('an nREPL session that is upgraded, against stand-in middleware', () => {
  const PIGGIEBACK = { name: 'node', 'cljs-repl': '(cider.piggieback/cljs-repl :node)' };
  let nbb;
  let jvm;
  let user;

  before(async () => {
    nbb = await startNbb();
    jvm = await startMiddleware({ nbb: nbb.nrepl.port });
  });
  after(() => Promise.all([jvm.stop(), nbb.stop()]));
  beforeEach(() => void (user = new Harness()));

  async function embed(recipe, server = jvm) {
    await user.ext.connect(server.nrepl);
    user.editor.preferences.set('recipes', recipe ? [recipe] : []);
    await user.run('connect-embedded');
  }

  it("runs a recipe's form, and leaves the Clojure connection as it is", async () => {
    await embed(PIGGIEBACK);
    assert.deepEqual([names(user), user.messages], [['clj', 'node'], []]);
    assert.match(user.consoleText, /To quit, type/);
    assert.equal(
      await evaluateIn(user, '(ns up.a)\n│(do (println "hi") [(str *ns*) (exists? js/process)])'),
      '["up.a" true]',
    );
    assert.equal((await user.ext.evaluate('(def a 1) (inc a)', { session: 'node' })).text, '2');
    assert.equal(await user.evaluate('(class 1)'), 'java.lang.Long');
  });

  it('maps the JavaScript trace in an error', async () => {
    writeFiles(user.folder, { 'src/shop/cart.cljs': CART, ...shadowOutput() });
    await embed(PIGGIEBACK);
    const trace = 'no price\\nshop$cart$total@http://localhost:1/js/cljs-runtime/shop.cart.js:6:8';
    assert.equal(
      await evaluateIn(user, `(throw (js/Error. "${trace}"))`),
      'no price\n  at shop.cart/total (cart.cljs:7)',
    );
  });

  it('gives Clojure and ClojureScript from one recipe', async () => {
    user.editor.preferences.set('recipes', [{ ...PIGGIEBACK, name: 'shop', ...jvm.nrepl }]);
    await user.ext.run_recipe('shop');
    assert.deepEqual([names(user), user.asked], [['shop', 'shop:cljs'], []]);
    assert.equal(await evaluateIn(user, '(exists? js/process)'), 'true');
  });

  it('shows why the form failed', async () => {
    await embed({ name: 'figwheel', 'cljs-repl': '(figwheel.main.api/start "dev")' });
    assert.equal(user.messages[0], 'The ClojureScript REPL did not start.');
    assert.match(user.notices[0].detail, /figwheel.main.api/);
    assert.deepEqual(names(user), ['clj']);
  });

  it('does not take a session that is still Clojure for ClojureScript', async () => {
    await embed({ name: 'idle', 'cljs-repl': '(+ 1 2)' });
    assert.match(user.messages[0], /still Clojure/);
  });

  it('can be cancelled while the form waits', async () => {
    const embedding = embed({ name: 'slow', 'cljs-repl': '(do (println "waiting") @(promise))' });
    await waitFor(() => user.consoleText.includes('waiting\n'));
    await user.run('disconnect');
    await embedding;
    assert.deepEqual([names(user), user.messages], [['clj'], []]);
  });

  it('says what is missing when there is neither shadow-cljs nor a recipe', async () => {
    await embed(undefined);
    assert.match(user.messages[0], /No shadow-cljs server .* no recipe/);
  });

  it("goes through shadow's nREPL when its websocket is out of reach, with one notice when that dies", async () => {
    const http = { 'http-port': await deadPort(), 'server-token': 'a-long-secret' };
    const shadow = await startMiddleware({ nbb: nbb.nrepl.port, http });
    await embed(undefined, shadow);
    assert.equal(await evaluateIn(user, '(exists? js/process)'), 'true');
    await shadow.stop();
    await waitFor(() => names(user).length === 0);
    assert.equal(user.messages.length, 1);
  });
});
