import assert from 'node:assert/strict';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { ROOT, writeFiles } from '../support/files';
import {
  dispatch,
  notifications,
  pressKeys,
  results,
  settledResult,
  usePackage,
} from '../support/pulsar-editor';
import { startJvm } from '../support/servers';
import { waitFor } from '../support/wait';

const example = (name) => fs.readFileSync(path.join(ROOT, 'examples', name), 'utf8');
const commands = () => atom.commands.findCommands({ target: atom.views.getView(atom.workspace) });
const hasCommand = (wanted) => commands().some(({ name }) => name === wanted);
const found = (selector, root = document) =>
  waitFor(
    () => root.querySelector(selector),
    () => notifications().join('\n'),
  );

describe('extending, in Pulsar', () => {
  const context = usePackage({ packages: ['language-javascript'] });
  let jvm;
  const inHome = (name) => path.join(atom.getConfigDirPath(), name);
  const connect = () => context.ext.connect(jvm.nrepl);
  async function evaluate(marked) {
    const editor = await context.open(marked);
    dispatch('evaluate-top-block');
    return settledResult(editor);
  }

  before(async () => (jvm = await startJvm({ libraries: ['schema'] })));
  after(() => jvm.stop());
  afterEach(() => {
    for (const name of ['init.js', 'chlorine-config.cljs'])
      fs.rmSync(inHome(name), { force: true });
  });

  it('loads no interpreter and no parser for a user who has no config file', async () => {
    const loaded = () =>
      Object.keys(window.require.cache).filter((file) => /vendor.(scittle|acorn)/.test(file));
    for (const file of loaded()) delete window.require.cache[file];
    await connect();
    await evaluate('│{:html [:b]}');
    assert.deepEqual(loaded(), []);
    await context.ext.evaluate_interactive('{:html [:b]}');
    assert.deepEqual(
      loaded().map((file) => path.basename(file)),
      ['scittle.js'],
    );
  });

  it('keeps the button that runs a long interactive result in view', async () => {
    await connect();
    const result = await evaluate(`│{:html [:div "${'long '.repeat(100)}"]}`);
    const button = await found('.sodalite-offer > .btn', result);
    await waitFor(() => button.offsetWidth > 0);
    assert.ok(button.getBoundingClientRect().right <= result.getBoundingClientRect().right);
  });

  describe('examples/init.js', () => {
    beforeEach(async () => {
      writeFiles(atom.getConfigDirPath(), { 'init.js': example('init.js') });
      delete window.require.cache[fs.realpathSync(inHome('init.js'))];
      // Its command outlives the package, so it is added only once.
      if (atom.commands.registeredCommands['user:explain-schema'])
        delete atom.commands.selectorBasedListenersByCommandName['user:explain-schema'];
      atom.requireUserInitScript();
      await connect();
    });

    it('explains the schema under the cursor', async () => {
      await context.ext.evaluate(
        '(ns shop (:require [schema.core :as s])) (def Item {:sku s/Str})',
      );
      await context.open('(ns shop)\n(vector It│em)');
      dispatch('user:explain-schema');
      assert.match((await settledResult()).textContent, /\{:sku Str\}/);
    });

    it('draws a chart inline, in the console and in the inspector', async () => {
      await context.ext.run_command('open-console');
      await context.open("│(tagged-literal 'chart/bars {:a 10 :b 5})");
      await context.ext.run_command('inspect-top-block');
      for (const place of [
        results()[0],
        await found('.sodalite-console'),
        await found('.sodalite-inspector'),
      ]) {
        const bars = (await found('svg.bar-chart', place)).querySelectorAll('rect');
        assert.deepEqual(
          [...bars].map((bar) => bar.width.baseVal.value),
          [260, 130],
        );
      }
    });

    it('runs a block inside Pulsar, and tries its renderer on the last value', async () => {
      await evaluate("│(tagged-literal 'chart/bars {:a 1})");
      const editor = await atom.workspace.open(inHome('init.js'));
      editor.setText(editor.getText().replace('longest: 260', 'longest: 100'));
      editor.scan(/register_renderer/, ({ range }) => editor.setCursorBufferPosition(range.start));
      pressKeys('shift-enter');
      assert.equal((await found('rect', await settledResult())).width.baseVal.value, 100);
    });
  });

  describe('examples/config.cljs', () => {
    beforeEach(async () => {
      await atom.packages.deactivatePackage('sodalite');
      writeFiles(atom.getConfigDirPath(), { 'chlorine-config.cljs': example('config.cljs') });
      context.ext = (await atom.packages.activatePackage('sodalite')).mainModule.ext;
      await connect();
      await waitFor(
        () => hasCommand('sodalite:tap-block'),
        () => notifications().join('\n'),
      );
    });

    it("has commands, also under Chlorine's names, and a renderer", async () => {
      await context.open('(ns paint)\n(def a 1)\n(str │"#3b82f6")');
      dispatch('chlorine:tap-block');
      const swatch = await found('.swatch', await settledResult());
      assert.equal(swatch.style.background, 'rgb(59, 130, 246)');
      await context.ext.run_command('count-publics');
      assert.deepEqual(notifications(), ['paint has 0 public vars']);
    });

    it('is reloaded on save', async () => {
      await context.ext.run_command('open-config');
      const editor = atom.workspace.getActiveTextEditor();
      editor.setText('(defn other [])');
      await editor.save();
      await waitFor(() => hasCommand('sodalite:other'));
      assert.deepEqual(['sodalite:tap-block', 'chlorine:tap-block'].filter(hasCommand), []);
    });

    it('runs examples/interactive.clj', async () => {
      await context.open(example('interactive.clj').replace('{:state', '│{:state'));
      dispatch('run-interactive');
      const result = await settledResult();
      await waitFor(() => result.isConnected);
      const input = await found('input', result);
      input.focus();
      for (const letter of 'zipm') document.execCommand('insertText', false, letter);
      await waitFor(
        () => result.querySelector('.found')?.textContent === 'zipmap' && input.value === 'zipm',
        () => result.innerHTML,
      );
      assert.equal(document.activeElement, input);
      result.querySelector('.found').click();
      assert.match((await found('.pre', result)).textContent, /^Returns a map/);
    });
  });

  it("has Chlorine's and Lazuli's names, out of the palette, unless the package is active", async () => {
    const { repl, connect_socket, provideSodalite } =
      atom.packages.getActivePackage('sodalite').mainModule;
    assert.ok(repl === context.ext && provideSodalite() === context.ext);
    await connect_socket(jvm.socket.host, jvm.socket.port);
    await context.open('(inc │1)');
    dispatch('lazuli:evaluate-block');
    assert.match((await settledResult()).textContent, /2/);
    const aliases = commands().filter(({ name }) => /^(chlorine|lazuli):/.test(name));
    assert.ok(aliases.length > 40 && aliases.every((alias) => alias.hiddenInCommandPalette));

    // An empty stand-in for the package.
    writeFiles(context.folder, {
      'chlorine/package.json': '{"name": "chlorine", "version": "1.0.0"}',
    });
    await atom.packages.activatePackage(path.join(context.folder, 'chlorine'));
    assert.equal(hasCommand('chlorine:evaluate-block'), false);
    await atom.packages.deactivatePackage('chlorine');
    atom.packages.unloadPackage('chlorine');
    assert.equal(hasCommand('chlorine:evaluate-block'), true);
  });

  describe('a flare', () => {
    const flare = (map) => evaluate(`│(tagged-literal 'flare/html ${map})`);
    const panes = () =>
      atom.workspace.getPaneItems().filter((item) => item.element?.matches('.sodalite-page'));
    const titled = (title) => waitFor(() => panes().find((item) => item.getTitle() === title));
    // It throws until the page is ready.
    const ask = (pane, code) =>
      waitFor(() =>
        (async () => pane.element.querySelector('webview').executeJavaScript(code))().catch(
          () => {},
        ),
      );
    beforeEach(connect);

    it('runs its scripts with no Node and no editor, and reuses its pane', async () => {
      const script =
        'seen = [typeof require, typeof process, typeof atom, parent === window].join()';
      await flare(`{:title "One" :key :k :html "<script>${script}</script>"}`);
      assert.equal(
        await ask(await titled('One'), 'window.seen'),
        'undefined,undefined,undefined,true',
      );
      assert.ok(atom.workspace.isTextEditor(atom.workspace.getActivePaneItem()));
      await flare('{:title "Two" :key :k :html (str "<b>é</b>" (apply str (repeat 3000000 " ")))}');
      assert.equal(await ask(await titled('Two'), 'document.querySelector("b")?.textContent'), 'é');
      assert.equal(panes().length, 1);
    });

    it('opens beside the file, also when that shares a pane with an earlier page', async () => {
      await flare('{:title "One" :html ""}');
      atom.workspace.paneForItem(await titled('One')).activate();
      await context.open(`(tagged-literal 'flare/html {:title "Two" :html ""})`, 'two.clj');
      dispatch('evaluate-top-block');
      const page = await titled('Two');
      assert.equal(atom.workspace.paneForItem(page).getActiveItem().getTitle(), 'Two');
      assert.equal(atom.workspace.getActivePaneItem().getTitle(), 'two.clj');
    });

    it('leaves the file active, and the focus in a dock', async () => {
      const editor = await context.open(`(tagged-literal 'flare/html {:title "One" :html ""})`);
      const docked = {
        element: document.createElement('div'),
        getTitle: () => 'Docked',
        getDefaultLocation: () => 'bottom',
      };
      await atom.workspace.open(docked);
      dispatch('evaluate-top-block', editor);
      await titled('One');
      assert.equal(atom.workspace.getActivePaneItem().getTitle(), 'Docked');
      assert.equal(atom.workspace.getActiveTextEditor()?.getTitle(), 'scratch.clj');
      await atom.workspace.paneForItem(docked).destroyItem(docked);
    });

    it('loads a loopback URL, which gets no permissions', async () => {
      const server = http.createServer((_, response) => response.end('served'));
      await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
      try {
        await flare(`{:title "Local" :url "http://127.0.0.1:${server.address().port}/"}`);
        const pane = await titled('Local');
        assert.equal(await ask(pane, 'document.body?.textContent'), 'served');
        assert.equal(await ask(pane, 'Notification.requestPermission()'), 'denied');
      } finally {
        server.close();
      }
    });

    it('loads nothing from elsewhere before a click', async () => {
      await flare('{:url "https://site.example/"}');
      const { element } = await titled('site.example');
      assert.deepEqual(
        [element.querySelector('webview'), element.querySelector('button').textContent],
        [null, 'Load'],
      );
    });
  });
});
