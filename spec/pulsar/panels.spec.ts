import assert from 'node:assert/strict';
import { dispatch, pressKeys, usePackage } from '../support/pulsar-editor';
import { sharedEndpoint } from '../support/servers';
import { waitFor } from '../support/wait';

describe('the panels in Pulsar', () => {
  const pulsar = usePackage({ packages: ['status-bar'] });
  const find = (selector) => document.querySelector(selector);
  const scrollback = () => find('.sodalite-console .sodalite-scrollback');
  const shows = (text) =>
    waitFor(
      () => scrollback()?.textContent.includes(text),
      () => scrollback()?.textContent.slice(-500),
    );
  const consoles = () => atom.workspace.getPaneItems().filter((item) => item.getTitle() === 'REPL');
  beforeEach(async () => pulsar.ext.connect(await sharedEndpoint('nrepl')));

  async function openPrompt() {
    dispatch('open-console');
    return (await waitFor(() => find('.sodalite-prompt atom-text-editor'))).getModel();
  }

  it('show the connection in the status bar', async () => {
    const { port } = await sharedEndpoint('nrepl');
    await waitFor(() => find('status-bar .sodalite-status')?.textContent.includes(String(port)));
    await pulsar.open('│');
    await pulsar.ext.disconnect();
    await waitFor(() => find('status-bar .sodalite-status').textContent === 'No REPL');
  });

  it('open the console at the first output, and keep what arrives while it is closed', async () => {
    await pulsar.ext.evaluate('(println "first")');
    await shows('first');
    consoles()[0].destroy();
    await pulsar.ext.evaluate('(println "second")');
    assert.deepEqual(consoles(), []);
    dispatch('open-console');
    await shows('first\nsecond');
  });

  it('evaluate only complete forms at the prompt, and recall them', async () => {
    const prompt = await openPrompt();
    assert.deepEqual(
      [prompt.getGrammar().scopeName, find('.sodalite-prompt-label').textContent],
      ['source.clojure', 'user=>'],
    );
    prompt.insertText('(* 111');
    pressKeys('enter', prompt);
    assert.equal(prompt.getLineCount(), 2);
    prompt.insertText('11)');
    pressKeys('enter', prompt);
    await shows('1221');
    assert.equal(prompt.getText(), '');
    pressKeys('up', prompt);
    assert.match(prompt.getText(), /^\(\* 111\s+11\)$/);
    pressKeys('up', prompt);
    assert.equal(prompt.getCursorBufferPosition().row, 0);
  });

  it('follow the tail only while scrolled to it', async () => {
    const gap = () =>
      scrollback().scrollHeight - scrollback().scrollTop - scrollback().clientHeight;
    await pulsar.ext.evaluate('(dotimes [i 500] (println "row" i))');
    await shows('row 499');
    await waitFor(() => scrollback().scrollTop > 0 && gap() < 8);
    scrollback().scrollTop = 100;
    scrollback().dispatchEvent(new Event('scroll'));
    await pulsar.ext.evaluate('(println "more")');
    await shows('more');
    assert.ok(gap() > 1000);
  });

  it('stay bounded through 200,000 lines, and then show the next result', async () => {
    await pulsar.open('(dotimes [i 200000] (println "row" i))│');
    dispatch('evaluate-block');
    await pulsar.ext.evaluate_and_present('(dec 8)');
    await shows('(dec 8)7');
    await shows('row 199999');
    assert.match(scrollback().textContent, /^Dropped the oldest 190,\d{3} lines/);
    assert.ok(scrollback().textContent.split('\n').length <= 10_001);
  });

  it('filter the console', async () => {
    await pulsar.ext.evaluate('(run! println ["apple" "pear"])');
    await shows('pear');
    Object.assign(find('.sodalite-console input'), { value: 'PEAR' }).dispatchEvent(
      new Event('input'),
    );
    await waitFor(() => scrollback().textContent === 'pear\n');
  });

  it('open the file of a frame that was printed', async () => {
    const editor = await pulsar.open(
      '│(ns printed.trace)\n(defn boom []\n  (/ 1 0))\n(try (boom) (catch Exception e (.printStackTrace e *err*)))',
    );
    dispatch('load-file');
    const frames = () => [...document.querySelectorAll('.sodalite-err .sodalite-frame')];
    (await waitFor(() => frames().find((one) => one.textContent.includes('scratch.clj')))).click();
    await waitFor(() => editor.getCursorBufferPosition().row === 2);
  });

  it('restore one working console from what a window saves', async () => {
    await openPrompt();
    const saved = JSON.parse(JSON.stringify(consoles()[0].serialize()));
    await atom.packages.deactivatePackage('sodalite');
    assert.deepEqual(consoles(), []);
    const pane = atom.workspace.getBottomDock().getActivePane();
    pane.addItem(atom.deserializers.deserialize(saved));
    assert.equal(atom.deserializers.deserialize(saved), undefined);
    const { ext } = (await atom.packages.activatePackage('sodalite')).mainModule;
    await ext.connect(await sharedEndpoint('nrepl'));
    await ext.evaluate('(println "after the reload")');
    await shows('after the reload');
    assert.deepEqual(consoles(), pane.getItems());
  });

  it('hold pinned and tapped values in the inspector', async () => {
    await pulsar.open('(do (tap> :tapped) {:pinned 1})│');
    dispatch('inspect-top-block');
    const section = (name) =>
      find(`.sodalite-inspector [data-section="${name}"] .sodalite-tree`)?.textContent;
    await waitFor(
      () => section('pinned') === '{:pinned 1}:pinned 1' && section('taps') === ':tapped',
    );
  });
});
