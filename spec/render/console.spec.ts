// Specifies the console's log and view, and the inspector's lists.

import assert from 'node:assert/strict';
import { standardRenderers } from '../../lib/render/built-ins';
import { ConsoleLog } from '../../lib/render/console-log';
import { ConsoleView } from '../../lib/render/console-view';
import { InspectorList } from '../../lib/render/inspector-list';
import { all, mount, texts } from '../support/dom';
import { HOSTILE, recordingHost, resultOf } from '../support/views';
import { waitFor } from '../support/wait';

describe('the console', () => {
  let log;
  let view;
  const host = recordingHost();
  const entries = () => texts(view.element, '.sodalite-entry');
  const shows = (expected) =>
    waitFor(
      () => entries().join('|') === expected,
      () => entries().join('|'),
    );

  beforeEach(() => {
    log = new ConsoleLog(() => 1000);
    view = new ConsoleView(log, standardRenderers());
    mount(view.element);
  });
  afterEach(() => view.dispose());

  it('shows output, errors and results in order, as text', async () => {
    log.print('out', 'img', host);
    log.print('out', '\n', host);
    log.print('err', HOSTILE, host);
    log.add(resultOf('7', host, HOSTILE));
    await shows(`img\n|${HOSTILE}|user=> ${HOSTILE}7`);
    assert.equal(view.element.querySelector('img'), null);
    assert.deepEqual(texts(view.element, '.sodalite-err'), [HOSTILE]);
  });

  for (const [pieces, expected] of [
    [['a\n\rdone 10%', '\rdone 50%', '\rdone 100%'], 'a\ndone 100%'],
    [['10%\r', '50%\r', '9', '9%\r', '\nend'], '99%\nend'],
    [['abcdef\rx', 'y'], 'xycdef'],
    [['a\r\nb\r\n'], 'a\nb\n'],
    [['a long line', '\r\x1b[Kshort'], 'short'],
  ]) {
    it(`shows ${JSON.stringify(pieces)} as a terminal does`, async () => {
      for (const piece of pieces) log.print('out', piece, host);
      await shows(expected);
    });
  }

  it('redraws progress that keeps its length', async () => {
    for (const step of ['10%', '50%']) {
      log.print('out', `\r${step}`, host);
      await shows(step);
    }
  });

  it('keeps only the end of one huge piece of output, and counts the rest', () => {
    log.print('out', `${'a line\n'.repeat(1_000_000)}end`, host);
    const kept = [...log.entries];
    assert.match(kept.at(-1).text, /end$/);
    assert.equal(
      kept.reduce((sum, { lines }) => sum + lines, log.dropped.lines),
      1_000_000,
    );
  });

  it('shows what arrived before it was opened', async () => {
    view.dispose();
    log.print('out', 'early', host);
    view = new ConsoleView(log, standardRenderers());
    await shows('early');
  });

  it('colours ANSI text, also when a code is split or lasts for many lines', async () => {
    for (const piece of ['a\x1b[3', `1m${'r\n'.repeat(250)}`, '\x1b[0m\x1b[38;5;196mx\x1b[0mz'])
      log.print('out', piece, host);
    await waitFor(() => entries().join('') === `a${'r\n'.repeat(250)}xz`);
    assert.equal(texts(view.element, '.sodalite-ansi-red').join(''), 'r\n'.repeat(250));
    assert.equal(all(view.element, 'span').at(-1).style.color, 'rgb(255, 0, 0)');
  });

  it('links a frame that arrives in pieces and in several colours', async () => {
    log.print('err', '\tat shop.cart$total.invoke(ca', host);
    await waitFor(() => entries().length === 1);
    log.print('err', 'rt.clj\x1b[1m:31\x1b[0m)\n', host);
    const link = await waitFor(() => view.element.querySelector('.sodalite-frame'));
    link.click();
    assert.deepEqual(
      [link.textContent, host.calls.at(-1)[1].owner],
      ['cart.clj:31', 'shop.cart$total'],
    );
  });

  it('filters by text and by connection', async () => {
    log.print('out', 'Apple\npear\n', host);
    log.print('out', 'apple tree\n', recordingHost({ name: 'cljs' }));
    log.add(resultOf(':apple', host));
    log.add(resultOf(':plum', host));
    view.setFilter({ text: 'APPLE', name: '' });
    await shows('Apple\n|apple tree\n|user=> code:apple');
    view.setFilter({ text: '', name: 'cljs' });
    await shows('apple tree\n');
  });

  it('keeps a bounded scrollback, says what it dropped, and releases dropped results', async () => {
    const result = resultOf('1', host);
    let released = false;
    result.events.on('release', () => (released = true));
    log.add(result);
    for (let line = 0; line < 200_000; line++) log.print('out', `row ${line}\n`, host);
    await waitFor(
      () =>
        entries().join('').startsWith('row 199000\n') &&
        entries().join('').endsWith('row 199999\n'),
    );
    assert.deepEqual(texts(view.element, '.sodalite-dropped'), [
      'Dropped the oldest 199,000 lines and 1 result.',
    ]);
    assert.ok(released);
  });

  for (const [height, firstRow] of [
    [300, 19_800],
    [6000, 19_400],
  ]) {
    it(`draws only what fills its ${height} pixels during a flood`, async () => {
      Object.defineProperty(view.element, 'clientHeight', { value: height });
      view.follow();
      const drawn = new Promise((resolve) =>
        new window.MutationObserver(() => resolve(entries())).observe(view.element, {
          childList: true,
          subtree: true,
        }),
      );
      for (let line = 0; line < 20_000; line++) log.print('out', `row ${line}\n`, host);
      assert.equal((await drawn)[0].split('\n')[0], `row ${firstRow}`);
    });
  }

  it('draws the oldest of very many entries when the user scrolls up', async () => {
    for (let line = 0; line < 600; line++) log.print(line % 2 ? 'err' : 'out', `${line}\n`, host);
    await waitFor(() => entries().length === 500);
    assert.equal(entries()[0], '100\n');
    Object.defineProperty(view.element, 'scrollHeight', { value: 9000 });
    view.follow();
    view.element.scrollTop = 100;
    view.element.dispatchEvent(new window.Event('scroll'));
    await waitFor(() => entries().length === 600);
  });

  it('bounds a line that never ends', () => {
    for (let piece = 0; piece < 100; piece++) log.print('out', 'x'.repeat(100_000), host);
    assert.ok([...log.entries].reduce((sum, { text }) => sum + text.length, 0) <= 200_000);
  });

  it('can be cleared', async () => {
    log.print('out', 'a', host);
    await shows('a');
    log.clear();
    await shows('');
  });
});

describe('a list in the inspector', () => {
  it('shows the newest first, replaces by key, and keeps only the last taps', async () => {
    const list = new InspectorList('taps', standardRenderers());
    for (let tap = 0; tap < 205; tap++) list.add(resultOf(String(tap)));
    const parent = mount('');
    const drawing = list.drawInto(parent, () => {});
    list.add(resultOf(':old'), 'key');
    list.add(resultOf(':new'), 'key');
    await waitFor(() => texts(parent, '.sodalite-tree').length === 200);
    assert.deepEqual(
      [...texts(parent, '.sodalite-tree').slice(0, 2), list.dropped],
      [':new', '204', 6],
    );
    parent.querySelector('.sodalite-close').click();
    assert.equal(list.size, 199);
    drawing.dispose();
  });
});
