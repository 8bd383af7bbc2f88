import assert from 'node:assert/strict';
import path from 'node:path';
import {
  dispatch,
  notifications,
  pressKeys,
  results,
  settledResult,
  usePackage,
} from '../support/pulsar-editor';
import { JVM_PROTOCOLS, sharedEndpoint } from '../support/servers';
import { proxy } from '../support/stand-ins';
import { isRunning, waitFor } from '../support/wait';

const HOSTILE = '<img src=x onerror="window.ran=1"> *a* [b](c) \\n `d`';

describe('evaluating in Pulsar', () => {
  const pulsar = usePackage();
  const connect = async (server = 'nrepl') => pulsar.ext.connect(await sharedEndpoint(server));
  const shown = async () => (await settledResult()).querySelector('.sodalite-content').textContent;
  const modal = () =>
    waitFor(() =>
      atom.workspace
        .getModalPanels()
        .find((panel) => panel.isVisible())
        ?.getItem(),
    );

  for (const server of [...JVM_PROTOCOLS, 'nbb']) {
    it(`shows a block, a top block and a selection by their keys, on ${server}`, async () => {
      await connect(server);
      const editor = await pulsar.open('(* 2\n   (+ 1 │2))\n');
      pressKeys('shift-enter');
      assert.equal(await shown(), '3');
      pressKeys('ctrl-enter');
      await waitFor(async () => (await shown()) === '6');
      editor.setSelectedBufferRange([
        [1, 6],
        [1, 7],
      ]);
      pressKeys('ctrl-enter');
      await waitFor(async () => (await shown()) === '1');
      assert.deepEqual([results().length, editor.isModified()], [1, false]);
      await waitFor(() => atom.views.getView(editor).contains(results()[0]));
    });
  }

  it('offers the built-in REPL when disconnected, then evaluates, and ends it on deactivation', async () => {
    await pulsar.open('js/process.pid│', 'a.cljs');
    dispatch('evaluate-top-block');
    const picker = await modal();
    [...picker.querySelectorAll('li')]
      .find((item) => item.textContent.includes('built-in'))
      .click();
    const pid = Number(await shown());
    assert.ok(isRunning(pid));
    await atom.packages.deactivatePackage('sodalite');
    await waitFor(() => !isRunning(pid));
  });

  it('shows a slow evaluation as pending in place of the earlier result, and then its value', async () => {
    await connect();
    await pulsar.ext.evaluate('(def gate (deliver (promise) 1))');
    await pulsar.open('(deref │user/gate)');
    await pulsar.ext.run_command('evaluate-block');
    assert.equal(await shown(), '1');
    await pulsar.ext.evaluate('(def gate (promise))');
    dispatch('evaluate-block');
    await waitFor(() => results().at(-1).dataset.state === 'pending');
    assert.equal(results().length, 1);
    await pulsar.ext.evaluate('(deliver user/gate 2)', { aside: true });
    assert.equal(await shown(), '2');
  });

  it('leaves neither result when they are cleared just after the code was sent', async () => {
    await connect();
    const editor = await pulsar.open('(inc │1)');
    await pulsar.ext.run_command('evaluate-block');
    const running = pulsar.ext.evaluate_and_present('(inc 1)', null);
    await pulsar.ext.run_command('clear-inline-results');
    await running;
    assert.deepEqual(results(), []);
    assert.ok(!atom.views.getView(editor).classList.contains('sodalite-host'));
  });

  it('removes a result when its form is edited, but not for an edit elsewhere', async () => {
    await connect();
    const editor = await pulsar.open('(inc │1)');
    dispatch('evaluate-block');
    await settledResult();
    editor.getBuffer().insert([0, 0], '\n');
    editor.getBuffer().append(' ; note\n');
    assert.equal(results().length, 1);
    editor.getBuffer().insert([1, 5], '2');
    assert.deepEqual(results(), []);
  });

  it('keeps one result and one marker for a form that is evaluated 1,000 times', async () => {
    await connect();
    // Its hint has a marker too.
    atom.config.set('sodalite.signature-help', false);
    const editor = await pulsar.open('(vec (range │500))');
    const { text, range } = pulsar.ext.get_top_block();
    for (let round = 0; round < 1000; round++) await pulsar.ext.evaluate_and_present(text, range);
    assert.deepEqual([results().length, editor.getMarkers().length], [1, 1]);
    dispatch('clear-inline-results');
    assert.deepEqual(editor.getMarkers(), []);
  }).timeout(300_000);

  it('closes a result with its button or Escape, which otherwise keeps its meaning', async () => {
    await connect();
    const editor = await pulsar.open('(inc │1)\n');
    dispatch('evaluate-block');
    (await settledResult()).querySelector('.sodalite-close').click();
    assert.deepEqual(results(), []);
    dispatch('evaluate-block');
    await settledResult();
    editor.addCursorAtBufferPosition([1, 0]);
    pressKeys('escape');
    assert.deepEqual([results().length, editor.getCursors().length], [0, 2]);
    pressKeys('escape');
    assert.equal(editor.getCursors().length, 1);
  });

  it('leaves its keys alone in other editors, and copy alone everywhere', async () => {
    const ours = (editor) =>
      atom.keymaps
        .findKeyBindings({ target: atom.views.getView(editor) })
        .filter(({ command }) => command.startsWith('sodalite'));
    assert.deepEqual(ours(await pulsar.open('│', 'notes.txt')), []);
    const editor = await pulsar.open('│');
    const core = atom.keymaps
      .findKeyBindings({ target: atom.views.getView(editor) })
      .filter(({ command }) => !command.startsWith('sodalite'));
    const shadowed = ours(editor)
      .map(({ keystrokes }) => keystrokes.split(' ')[0])
      .filter((key) => core.some(({ keystrokes }) => keystrokes === key));
    assert.deepEqual(
      shadowed.filter((key) => !/^(escape|(ctrl|shift|alt)-enter)$/.test(key)),
      [],
    );
  });

  it('keeps the keys that are pressed in a result from editing the file', async () => {
    await connect();
    const editor = await pulsar.open('[1 2]│');
    dispatch('evaluate-block');
    const node = (await settledResult()).querySelector('.sodalite-node');
    await waitFor(() => node.isConnected);
    const seen = [];
    const watching = atom.commands.onWillDispatch(({ type, target }) =>
      seen.push([type, target.closest('atom-text-editor')]),
    );
    for (const [key, code] of [
      ['Backspace', 'Backspace'],
      ['s', 'KeyS'],
    ]) {
      node.dispatchEvent(
        new KeyboardEvent('keydown', {
          key,
          code,
          [process.platform === 'darwin' ? 'metaKey' : 'ctrlKey']: true,
          bubbles: true,
        }),
      );
    }
    watching.dispose();
    atom.commands.dispatch(node, 'editor:delete-line');
    assert.equal(editor.getText(), '[1 2]');
    assert.deepEqual(seen.at(-1), ['core:save', null]);
  });

  it('replaces a form with its result in one undo step', async () => {
    await connect();
    const editor = await pulsar.open('[│(mapv inc (range 40))]');
    dispatch('evaluate-and-replace');
    await waitFor(() => editor.getText().startsWith('[[1 2 3'));
    editor.undo();
    assert.equal(editor.getText(), '[(mapv inc (range 40))]');
  });

  it('asks for standard input in a dialog', async () => {
    await connect();
    await pulsar.open('(read-line)│');
    dispatch('evaluate-block');
    const input = (await modal()).querySelector('atom-text-editor');
    input.getModel().setText(HOSTILE);
    atom.commands.dispatch(input, 'core:confirm');
    assert.equal(await shown(), JSON.stringify(HOSTILE));
    assert.deepEqual(atom.workspace.getModalPanels(), []);
  });

  it('opens the file and line of a frame that is clicked, and marks the line until the result goes', async () => {
    await connect();
    const definition = await pulsar.open(
      '│(ns clicked)\n\n(defn boom []\n  (/ 1 0))',
      'src/clicked.clj',
    );
    dispatch('load-file');
    await settledResult();
    const caller = await pulsar.open('(clicked/boom)│');
    dispatch('evaluate-block');
    const link = (await settledResult()).querySelector('.sodalite-error .sodalite-frame');
    assert.equal(link.textContent, 'clicked/boom clicked.clj:4');
    link.click();
    await waitFor(
      () =>
        atom.workspace.getActiveTextEditor() === definition &&
        definition.getCursorBufferPosition().isEqual([3, 2]),
    );
    const marked = () => definition.getLineDecorations({ class: 'sodalite-trace-line' }).length;
    await waitFor(() => marked() === 1);
    caller.destroy();
    assert.equal(marked(), 0);
  });

  it('opens a frame in a jar read-only, with the Clojure grammar, once', async () => {
    await connect('socket');
    await pulsar.open('(clojure.string/upper-case nil)│');
    dispatch('evaluate-block');
    const result = await settledResult();
    result.querySelector('.sodalite-whole-trace .sodalite-toggle').click();
    const link = [...result.querySelectorAll('.sodalite-frame')].find(({ textContent }) =>
      textContent.includes('string.clj'),
    );
    link.click();
    const editor = await waitFor(() =>
      atom.workspace
        .getTextEditors()
        .find((one) => one.getTitle() === 'string.clj' && one.getCursorBufferPosition().row > 0),
    );
    assert.match(editor.lineTextForBufferRow(editor.getCursorBufferPosition().row), /toUpperCase/);
    assert.deepEqual(
      [editor.isReadOnly(), editor.isModified(), editor.getGrammar().scopeName],
      [true, false, 'source.clojure'],
    );
    editor.moveToTop();
    link.click();
    await waitFor(() => editor.getCursorBufferPosition().row > 0);
    assert.equal(atom.workspace.getTextEditors().length, 2);
  });

  it('leaves no result, socket or notice when the editor closes or the package is deactivated mid-evaluation', async () => {
    for (const server of JVM_PROTOCOLS) {
      const through = await proxy(await sharedEndpoint(server));
      const { ext } = (await atom.packages.activatePackage('sodalite')).mainModule;
      await ext.connect(through.endpoint);
      const closed = await pulsar.open('(Thread/sleep 100)│', 'closed.clj');
      const first = ext.evaluate_and_present('(Thread/sleep 100)', [
        [0, 0],
        [0, 17],
      ]);
      closed.destroy();
      assert.equal((await first).ok, true);

      const editor = await pulsar.open('@(promise)│');
      const second = ext.evaluate_and_present('@(promise)', [
        [0, 0],
        [0, 9],
      ]);
      await waitFor(() => results().length === 1);
      await atom.packages.deactivatePackage('sodalite');
      assert.equal((await second).ok, false);
      assert.deepEqual([results(editor), editor.getMarkers(), notifications()], [[], [], []]);
      await waitFor(() => through.sockets.size === 0);
      await through.stop();
    }
  });

  describe('with the notifications package', () => {
    before(() => atom.packages.activatePackage('notifications'));
    after(() => atom.packages.deactivatePackage('notifications'));

    it('shows a file name in a notice as text', async () => {
      await connect();
      await pulsar.open('│');
      const file = path.join(pulsar.folder, `${HOSTILE}.clj`);
      await pulsar.ext.evaluate(
        `(Compiler/load (java.io.StringReader. "(defn odd [] (/ 1 0))") ${JSON.stringify(file)} ${JSON.stringify(file.replace(/^.*[/\\]/, ''))})`,
      );
      await pulsar.ext.evaluate_and_present('(odd)');
      (await settledResult()).querySelector('.sodalite-frame').click();
      const message = await waitFor(() => document.querySelector('atom-notification .message'));
      assert.ok(message.textContent.includes(HOSTILE), message.textContent);
      assert.equal(message.querySelector('img, a, em, code'), null);
    });
  });
});
