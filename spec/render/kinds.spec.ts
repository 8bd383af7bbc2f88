// Specifies the views that Kindly's and Portal's metadata ask for, and the charts of plain data.

import { all, texts } from '../support/dom';
import assert from 'node:assert/strict';
import { readPrinted } from '../../lib/languages/clojure/printed-value';
import { chartData } from '../../lib/render/charts/data';
import { columnsOf, defaultAxes, plotSpec } from '../../lib/render/charts/plot';
import { chartRenderer } from '../../lib/render/charts/renderer';
import { resultOf, show } from '../support/views';
import { waitFor } from '../support/wait';

const view = (viewer, printed) =>
  show(resultOf({ type: 'value', value: readPrinted(printed).viewedAs(viewer) }));

describe('a value that asks for a view', () => {
  for (const [printed, rows] of [
    ['[{:a 1} {:a 2 :b 3}]', [':a :b', '1 ', '2 3']],
    ['[[1 2] [3 4]]', ['0 1', '1 2', '3 4']],
    ['{:column-names [:a :b] :row-vectors [[1 2]]}', [':a :b', '1 2']],
    ['{:column-names [:b] :row-maps [{:a 1 :b 2}]}', [':b', '2']],
    ['{:a [1 2] :b [3]}', [':a :b', '1 3', '2 ']],
    ['{:x {:a 1} :y {:a 2}}', ['key :a', ':x 1', ':y 2']],
    ['{:x 1}', ['key value', ':x 1']],
  ]) {
    it(`is a table of ${printed}`, () =>
      assert.deepEqual(
        all(view('table', printed), 'tr').map((row) => texts(row, 'th, td').join(' ')),
        rows,
      ));
  }

  for (const viewer of ['md', 'markdown']) {
    it(`is Markdown from the lines in a vector, as ${viewer}`, () => {
      const shown = view(viewer, '["# Sales" "*up* ![a](http://a.example/x)<script>x()</script>"]');
      assert.deepEqual(texts(shown, 'h1, em, img, script'), ['Sales', 'up']);
    });
  }

  it('is coloured code', () => {
    const shown = view('code', '["(f :a" "  <b>)"]');
    assert.deepEqual(texts(shown, '.sodalite-text, .syntax--keyword'), ['(f :a\n  <b>)', ':a']);
  });

  it("draws Portal's viewers inside hiccup", () => {
    const printed = '[:div [:portal.viewer/markdown "# A"] [:portal.viewer/table {} [{:b 1}]]]';
    assert.deepEqual(texts(view('hiccup', printed), 'h1, th'), ['A', ':b']);
    assert.deepEqual(texts(view('hiccup', '[:portal.viewer/markdown "# A"]'), 'h1'), ['A']);
  });

  it('says what the REPL cut', async () => {
    const shown = view('table', '({:a 1} {:a 2} ...)');
    await waitFor(() => /Only the first 2 items are shown/.test(shown.textContent));
  });

  for (const [viewer, printed] of [
    ['md', '{:a 1}'],
    ['table', '[1 2]'],
    ['vega-lite', '["a"]'],
    ['plotly', '{:a 1}'],
  ]) {
    it(`stays a tree when ${printed} cannot be ${viewer}`, () =>
      assert.equal(view(viewer, printed).textContent, printed));
  }
});

describe('a chart of plain data', () => {
  for (const [printed, isOffered] of [
    ['(1 2.5 1/2 nil)', true],
    ['[{:a "x" :b 1} {:a "y"}]', true],
    ['[1]', false],
    ['[1 "a"]', false],
    ['[{:a 1} {:a "x"}]', false],
    ['{1 2, 3 4}', false],
  ]) {
    it(`is ${isOffered ? '' : 'not '}offered for ${printed}`, () =>
      assert.equal(chartRenderer.offers(readPrinted(printed)), isOffered));
  }

  for (const [printed, expected] of [
    ['[3 1 2]', 'bar of value by index'],
    [`[${[...Array(61).keys()].join(' ')}]`, 'line of value by index'],
    ['[{:sku :a :qty 2 :id 1} {:sku :b :qty 1 :id 2}]', 'bar of qty by sku'],
    [
      '[{:k "a" :at #inst "2020-01-01" :n 2} {:k "b" :at #inst "2020-01-02" :n 1}]',
      'line of n by at',
    ],
    ['[{:w 2 :h 1} {:w 1 :h 3}]', 'circle of h by w'],
  ]) {
    it(`is a ${expected}`, () => {
      const columns = columnsOf(chartData(readPrinted(printed)));
      const axes = defaultAxes(columns);
      const { mark, encoding } = plotSpec(axes, axes.x === columns[0]);
      assert.equal(`${mark.type} of ${encoding.y.title} by ${encoding.x.title}`, expected);
    });
  }

  it('reads every kind of number, and dates', () =>
    assert.deepEqual(
      chartData(
        readPrinted(
          '[1/4 2M 10000000000000000000N #object[java.time.LocalDate 0x1f "2020-01-02"]]',
        ),
      ),
      [0.25, 2, 1e19, '2020-01-02'],
    ));
});
