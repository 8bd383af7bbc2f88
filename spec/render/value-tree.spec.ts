// Specifies the explorable tree of a value.

import assert from 'node:assert/strict';
import { printString } from '../../lib/languages/clojure/literals';
import { standardRenderers } from '../../lib/render/built-ins';
import { all, clickAction, press, texts } from '../support/dom';
import { connectedHarness } from '../support/harness';
import { sharedEndpoint } from '../support/servers';
import { HOSTILE, recordingHost, resultOf, show } from '../support/views';
import { waitFor } from '../support/wait';

const rows = (view) => texts(view, '.sodalite-children .sodalite-row');
const nodes = (view) => all(view, '.sodalite-node');
const open = (node) => node.querySelector('.sodalite-toggle').click();

describe('a value', () => {
  let host;
  const view = (printed) => show(resultOf(printed, (host = recordingHost())));

  it('is one coloured line until it is opened', () => {
    const shown = view('{:a [1 "b"]}');
    assert.equal(shown.textContent, '{:a [1 "b"]}');
    assert.deepEqual(texts(shown, '.syntax--keyword, .syntax--numeric, .syntax--string'), [
      ':a',
      '1',
      '"b"',
    ]);
    open(shown);
    open(nodes(shown)[1]);
    assert.deepEqual(rows(shown), [':a [1 "b"]', '1', '"b"']);
    open(shown);
    assert.equal(nodes(shown).length, 1);
  });

  it('has no toggle when the line says it all', () =>
    assert.equal(view('42').querySelector('.sodalite-toggle'), null));

  it('opens a string to its own lines', () => {
    const shown = view('"one\\ntwo"');
    open(shown);
    assert.deepEqual(texts(shown, '.sodalite-text'), ['one\ntwo']);
  });

  it('draws a long collection a part at a time, and says when the REPL cut the rest', () => {
    const shown = view(`(${[...Array(150).keys()].join(' ')} ...)`);
    open(shown);
    assert.equal(rows(shown).length, 100);
    shown.querySelector('.sodalite-more').click();
    assert.equal(rows(shown).length, 150);
    assert.match(shown.textContent, /The REPL cut the rest\.$/);
  });

  it('stays text in every view', () => {
    const shown = view(`[{${printString(HOSTILE)} ${printString(HOSTILE)}}]`);
    for (const name of ['tree', 'text', 'table']) {
      clickAction(nodes(shown)[0], `Show as ${name}`);
      assert.equal(shown.querySelector('img'), null);
      assert.ok(shown.textContent.includes('<img src=x'));
    }
    assert.equal(view(HOSTILE).textContent, HOSTILE);
  });

  it('can be copied, defined and pinned at any node, and gives its path', async () => {
    const shown = view('{:users [{"a b" #{x}}]}');
    for (const depth of [0, 1, 2, 3]) open(nodes(shown)[depth]);
    for (const title of ['Copy path', 'Define as a var', 'Pin in the inspector', 'Copy'])
      clickAction(nodes(shown)[4], title);
    await waitFor(() => host.calls.length === 4);
    assert.deepEqual(host.calls, [
      ['copy', `[:users 0 "a b" 'x]`],
      ['define', 'x'],
      ['inspect', 'x'],
      ['copy', 'x'],
    ]);
  });

  it('gives no path through a sequence, which get-in cannot enter', () => {
    const shown = view('(1 2)');
    open(shown);
    clickAction(nodes(shown)[1], 'Copy');
    assert.equal(shown.querySelector('[title="Copy path"]'), null);
  });

  it('is the tree within a renderer that shows its own value, and after one that returns nothing', () => {
    const renderers = standardRenderers();
    const faults = [];
    renderers.events.on('fault', ({ error }) => faults.push(error.message));
    const add = (text, render) =>
      renderers.add({ name: text, match: (value) => value.text === text, render });
    add(':framed', (value) => ['div', 'in a frame ', ['sodalite/value', { value }]]);
    add(':forgotten', () => {});
    assert.deepEqual(
      [':framed', ':forgotten'].map((text) => show(resultOf(text), renderers).textContent),
      ['in a frame :framed', ':forgotten'],
    );
    assert.deepEqual(faults, ['render returned nothing']);
  });

  it('keeps the focus when its toggle is clicked', () => {
    const shown = view('[1]');
    shown.querySelector('.sodalite-toggle').focus();
    open(shown);
    assert.equal(document.activeElement, nodes(shown)[0]);
  });

  it('works from the keyboard', () => {
    const shown = view('{:a {:b 1}, :c 2}');
    const focused = () => document.activeElement.querySelector('.sodalite-row').textContent;
    nodes(shown)[0].focus();
    ['ArrowRight', 'ArrowDown', 'Enter', 'ArrowRight'].forEach(press);
    assert.equal(focused(), ':b 1');
    press('p');
    assert.deepEqual(host.calls, [['copy', '[:a :b]']]);
    ['ArrowLeft', 'ArrowLeft', 'End'].forEach(press);
    assert.deepEqual([focused(), rows(shown).length], [':c 2', 2]);
    ['Home', 'v'].forEach(press);
    assert.deepEqual(texts(shown, '.sodalite-text'), ['{:a {:b 1}, :c 2}']);
  });

  it('is a table that sorts by any column, numbers as numbers', () => {
    const shown = view('[{:n 10, :s "b"} {:n 9/2} {:n -1, :s "a"}]');
    clickAction(nodes(shown)[0], 'Show as table');
    const column = () => texts(shown, 'td:first-child');
    assert.deepEqual(texts(shown, 'th'), [':n', ':s']);
    const orders = [1, 2, 3].map(() => (shown.querySelector('th').click(), column().join()));
    assert.deepEqual(orders, ['-1,9/2,10', '10,9/2,-1', '10,9/2,-1']);
    assert.equal(shown.querySelector('[aria-sort]'), null);
  });
});

describe('a live value from a JVM', () => {
  let harness;
  beforeEach(async () => (harness = await connectedHarness(await sharedEndpoint('nrepl'))));
  const view = async (code) => (await harness.evaluate(`│${code}`), show(harness.result));

  it('fetches more with each click', async () => {
    const shown = await view('(range)');
    for (const count of [100, 200, 300]) {
      shown.querySelector('.sodalite-more').click();
      await waitFor(() => rows(shown).length >= count && !shown.querySelector('.sodalite-waiting'));
    }
    assert.deepEqual(rows(shown), [...Array(rows(shown).length).keys()].map(String));
  });

  it('fetches the rest of a string', async () => {
    const shown = await view('(apply str (repeat 25000 "x"))');
    open(shown);
    assert.deepEqual(texts(shown, '.sodalite-more'), ['15,000 more']);
    await waitFor(
      () => (
        shown.querySelector('.sodalite-more')?.click(),
        !shown.querySelector('.sodalite-more')
      ),
    );
    assert.equal(texts(shown, '.sodalite-text')[0].length, 25000);
  });

  it('says so when it has expired', async () => {
    const shown = await view('(range)');
    const { helper } = harness.app.connections.current().session;
    harness.document.clearResults();
    harness.log.clear();
    await waitFor(async () => (await helper.call('client/release', { holds: [] })) === 0);
    shown.querySelector('.sodalite-more').click();
    await waitFor(() => shown.textContent.includes('This value has expired'));
  });

  it('opens its metadata on request', async () => {
    const shown = await view('^{:unit :cm} [1]');
    open(shown);
    shown.querySelector('.sodalite-link').click();
    await waitFor(() => rows(shown).includes(':unit :cm'));
  });

  it('starts as a table when its metadata says so, and fetches more rows', async () => {
    const shown = await view(
      '(with-meta (for [n (range 150)] {:n n}) {:portal.viewer/default :portal.viewer/table})',
    );
    assert.equal(all(shown, 'tbody tr').length, 100);
    shown.querySelector('.sodalite-more').click();
    await waitFor(() => all(shown, 'tbody tr').length === 150);
    clickAction(nodes(shown)[0], 'Show as tree');
    assert.equal(shown.querySelector('table'), null);
  });

  it('shows an image', async () => {
    const shown = await view('(java.awt.image.BufferedImage. 2 2 1)');
    assert.match(shown.querySelector('img').src, /^data:image\/png;base64,iVBOR/);
  });

  it('is copied whole, and defined under the name that the user gives', async () => {
    const shown = await view('(range 300)');
    harness.answers.push('numbers');
    clickAction(nodes(shown)[0], 'Copy');
    clickAction(nodes(shown)[0], 'Define as a var');
    await waitFor(
      () =>
        harness.editor.workspace.clipboard.endsWith(' 299)') &&
        harness.messages.includes('Defined user/numbers'),
    );
    assert.equal((await harness.ext.evaluate('(count numbers)')).text, '300');
  });
});
