// Builds, runtimes and watches of a real shadow-cljs server.

import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { sharedPage, sharedShadow } from '../../support/cljs-servers';
import { Harness } from '../../support/harness';
import { needs } from '../../support/optional-servers';
import { standInTool } from '../../support/projects';
import { waitFor } from '../../support/wait';

describe('a real shadow-cljs server', () => {
  needs('shadow');
  let shadow;
  let user;
  const session = () => user.app.connections.named('cljs').session;
  const status = () => user.status.get('build cljs').text;
  const evaluate = (code) => user.ext.evaluate(code, { session: 'cljs' });

  /** Evaluates code at the end of a file of the project, without saving it there. */
  async function evaluateIn(name, code) {
    await user.editor.workspace.open({ path: path.join(shadow.folder, name) });
    const end = () => user.document.source().pointAt(user.document.source().text.length);
    user.document.replace([end(), end()], code);
    user.document.select([end(), end()]);
    await user.run('evaluate-top-block');
    return user.resultText;
  }

  before(async function () {
    this.timeout(300_000);
    shadow = await sharedShadow();
  });

  beforeEach(async () => {
    user = new Harness({ folder: shadow.folder });
    user.answers.push('script');
    await user.run('connect-embedded');
    assert.deepEqual(user.messages, []);
  });

  it('is found by Connect Embedded alone, without an http.port', async () => {
    assert.ok(!fs.existsSync(path.join(shadow.folder, '.shadow-cljs/http.port')));
    assert.deepEqual(
      user.app.connections.all().map(({ name }) => name),
      ['cljs'],
    );
    assert.equal((await evaluate('(exists? js/process)')).text, 'true');
  });

  it('does not run a form that has a warning', async () => {
    assert.match(
      (await evaluate('(do (println "ran") nope)')).text,
      /undeclared Var[^]*not evaluated/,
    );
    assert.doesNotMatch(user.consoleText, /^ran/m);
  });

  it('takes its hooks out of the program when it disconnects', async () => {
    const isHooked = '(not (.includes (str js/console.log) "[native code]"))';
    assert.equal((await evaluate(isHooked)).text, 'true');
    await evaluate(
      `(def seen (atom #{})) (def timer (js/setInterval #(swap! seen conj ${isHooked}) 1))`,
    );
    await user.ext.disconnect('cljs');
    user.answers.push('script');
    await user.run('connect-embedded');
    assert.equal((await evaluate('(js/clearInterval timer) (contains? @seen false)')).text, 'true');
  });

  it("reports the program's own uncaught error, which still ends it", async () => {
    const node = await shadow.openNode();
    await evaluate('(js/setTimeout shop.prices/price! 0 "B-7")');
    await node.ended;
    const report = /Uncaught ExceptionInfo: no price\n\s+at shop.prices\/price! .*prices.cljc:8/;
    await waitFor(
      () => report.test(user.consoleText),
      () => user.consoleText,
    );
  });

  it('says that a restarted watch needs a new runtime, and goes on in that', async function () {
    this.timeout(300_000);
    await user.ext.connect(shadow.nrepl);
    const api = 'shadow.cljs.devtools.api';
    await user.ext.evaluate(`(${api}/stop-worker :script) (${api}/watch :script)`, {
      session: 'clj',
    });
    await waitFor(() => /reload needed/.test(status()), status);
    assert.match((await evaluate('1')).text, /watch of the build script was restarted/);
    await shadow.node.close();
    shadow.node = await shadow.openNode();
    await waitFor(() => session().runtime);
    assert.equal((await evaluate('(inc 1)')).text, '2');
  });

  it('is joined by jack-in, which starts no second watch', async () => {
    await user.ext.disconnect('cljs');
    const started = path.join(shadow.folder, 'started');
    standInTool(path.join(shadow.folder, 'node_modules/.bin/shadow-cljs'), ['touch', started]);
    await user.ext.jack_in({ type: 'shadow', builds: ['script'] });
    assert.equal((await evaluate('(exists? js/process)')).text, 'true');
    assert.ok(!fs.existsSync(started));
  });

  it('says when its Clojure connection has been turned into ClojureScript', async () => {
    await user.ext.connect(shadow.nrepl);
    user.open('', 'scratch.clj');
    await evaluateIn('scratch.clj', '(shadow.cljs.devtools.api/repl :script)');
    assert.equal(await evaluateIn('scratch.clj', '\n(exists? js/process)'), 'true');
    assert.match(user.messages.join('\n'), /taken over this Clojure connection/);
    await evaluateIn('scratch.clj', '\n:cljs/quit');
    assert.equal(await evaluateIn('scratch.clj', '\n(class 1)'), 'java.lang.Long');
  });

  for (const missing of ['shop.nowhere', '"no-such-package"']) {
    it(`marks the ns form that requires ${missing}`, async () => {
      user.open('', 'src/shop/lacking.cljs');
      await evaluateIn('src/shop/lacking.cljs', `\n\n(ns shop.lacking (:require [${missing}]))`);
      const { source, causes } = user.result.state.failure;
      assert.match(causes[0].message, /shop.nowhere|no-such-package/);
      assert.equal(source.line, 3);
    });
  }

  describe('with a page', () => {
    needs('browser');
    before(async function () {
      this.timeout(300_000);
      await sharedPage();
    });

    it('sends a file to the build that holds it, and a shared one to the chosen build', async () => {
      const inBrowser = '(exists? js/document)';
      assert.equal(await evaluateIn('src/shop/page.cljs', inBrowser), 'true');
      assert.match(status(), /^app/);
      assert.equal(await evaluateIn('src/shop/script.cljs', inBrowser), 'false');
      assert.equal(await evaluateIn('src/shop/page.cljs', `\n${inBrowser}`), 'true');
      assert.equal(await evaluateIn('src/shop/extra.cljs', `[rate ${inBrowser}]`), '[20 false]');
    });

    it('expires held values when the page is reloaded, and loads the helper again', async () => {
      await evaluateIn('src/shop/page.cljs', '(range)');
      const { value } = user.result.state;
      const { id } = session().runtime;
      await evaluateIn('src/shop/page.cljs', '\n(js/setTimeout #(js/location.reload) 50)');
      await waitFor(() => session().runtime && session().runtime.id !== id);
      await assert.rejects(value.fetchMore(), /This value has expired.*reloaded/);
      await evaluateIn('src/shop/page.cljs', '\n(do (js/console.log "again") (range))');
      await user.result.state.value.fetchMore();
      assert.equal(user.result.state.value.size, 200);
      assert.equal(user.consoleText.match(/^again$/gm).length, 1);
    });
  });
});
