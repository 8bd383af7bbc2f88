// Specifies charts, which need a real canvas.

import assert from 'node:assert/strict';
import http from 'node:http';
import { dispatch, settledResult, usePackage } from '../support/pulsar-editor';
import { useRecordingSite } from '../support/recording-site';
import { sharedEndpoint } from '../support/servers';
import { waitFor } from '../support/wait';

const lite = (spec) => `^{:kindly/kind :kind/vega-lite} ${spec}`;
const vega = (spec) => `^{:portal.viewer/default :portal.viewer/vega} ${spec}`;

/** A square of 40 pixels, which is one mark with these properties. */
const square = (properties, rest = '') => `{:width 40 :height 40 :padding 0 ${rest}
  :marks [{:type :rect :encode {:update {:width {:value 40} :height {:value 40} ${properties}}}}]}`;

function colourOf(chart) {
  const canvas = chart.querySelector('canvas');
  return canvas?.getContext('2d').getImageData(20, 20, 1, 1).data.join();
}

describe('charts in Pulsar', () => {
  const pulsar = usePackage();
  const site = useRecordingSite();
  beforeEach(async () => pulsar.ext.connect(await sharedEndpoint('nrepl')));

  async function shown(code) {
    await pulsar.open(`│(do ${code})`);
    dispatch('evaluate-top-block');
    return settledResult();
  }

  const drawn = (result) =>
    waitFor(
      () => result.querySelector('.sodalite-chart:not(:has(> .sodalite-waiting))'),
      () => result.textContent,
    );
  const chartOf = async (code) => drawn(await shown(code));

  /** The texts that are painted on any canvas while `work` runs. */
  async function painted(work) {
    const { prototype } = CanvasRenderingContext2D;
    const { fillText } = prototype;
    const texts = [];
    prototype.fillText = function (text, ...rest) {
      texts.push(text);
      return fillText.call(this, text, ...rest);
    };
    try {
      await work(texts);
    } finally {
      prototype.fillText = fillText;
    }
    return texts;
  }

  const counting = (rows) =>
    lite(`{:data {:values (for [n ${rows}] {:n n})} :mark :text
           :encoding {:text {:aggregate :count}}}`);

  it('get the whole data, not its first page', async () => {
    let chart;
    const texts = await painted(async () => (chart = await chartOf(counting('(range 2500)'))));
    assert.deepEqual([texts, chart.textContent], [['2500'], '']);
  });

  it('say when even the whole was cut', async () => {
    let chart;
    const texts = await painted(async () => (chart = await chartOf(counting('(range)'))));
    assert.deepEqual(texts, ['10000']);
    assert.match(chart.textContent, /^Only the first 10,000 items are shown/);
  });

  it("take the theme's colours, and follow a new theme", async () => {
    const theme = (colour, text) =>
      atom.styles.addStyleSheet(
        `.sodalite-chart.sodalite-chart { --sodalite-chart-colours: ${colour}; color: ${text} }`,
      );
    const sheets = [theme('#010203', '#111')];
    try {
      const chart = await chartOf(vega(square('')));
      assert.equal(colourOf(chart), '1,2,3,255');
      sheets.push(theme('#040506', '#eee'));
      await waitFor(() => colourOf(chart) === '4,5,6,255');
    } finally {
      for (const sheet of sheets) sheet.dispose();
    }
  });

  it('interpret expressions, and compile none', async () => {
    await chartOf(vega(square('')));
    const original = window.Function;
    let compiled = 0;
    window.Function = new Proxy(original, {
      apply: (...call) => (compiled++, Reflect.apply(...call)),
      construct: (...call) => (compiled++, Reflect.construct(...call)),
    });
    try {
      const chart = await chartOf(vega(square(':fill {:signal "rgb(3 * 3, 8, 7)"}')));
      assert.deepEqual([colourOf(chart), compiled], ['9,8,7,255', 0]);
    } finally {
      window.Function = original;
    }
  });

  it('load no URL, and say so', async () => {
    const chart = await chartOf(
      vega(`{:width 40 :height 40 :background "url(${site.url}/background)"
             :data [{:name "rows" :url "${site.url}/data"}]
             :signals [{:name "cursor" :value "url(${site.url}/cursor), auto"}
                       {:name "a" :bind {:input "image" :src "${site.url}/input"
                                         :style "background: url(${site.url}/style)"}}]
             :marks [{:type :image :encode {:enter {:url {:value "${site.url}/image"}}}}
                     {:type :rect :encode {:enter {:width {:value 40} :height {:value 40}
                                                   :fill {:value "red"} :href {:value "${site.url}/href"}}}}]}`),
    );
    const canvas = chart.querySelector('canvas');
    const { left, top } = canvas.getBoundingClientRect();
    for (const type of ['pointermove', 'pointerdown', 'mousedown', 'click'])
      canvas.dispatchEvent(new PointerEvent(type, { clientX: left + 20, clientY: top + 20 }));
    for (const name of ['data', 'image', 'href'])
      await waitFor(() =>
        chart.textContent.includes(`no URLs, so ${site.url}/${name} was left out`),
      );
    await new Promise((resolve) => http.get(`${site.url}/last`, resolve));
    assert.deepEqual(site.requests, ['/last']);
  });

  it('keep the inputs that a spec binds inside the chart, and outside any form', async () => {
    const signals = `:signals [{:name "red" :value 1
                                :bind {:input :range :min 0 :max 9 :step 1 :element "atom-workspace"}}]`;
    const chart = await chartOf(vega(square(':fill {:signal "rgb(red, 0, 0)"}', signals)));
    const input = chart.querySelector('input');
    assert.equal(input.form, null);
    input.value = '7';
    input.dispatchEvent(new Event('input'));
    await waitFor(() => colourOf(chart) === '7,0,0,255');
  });

  for (const [how, remove] of [
    ['its result goes', () => dispatch('clear-inline-results')],
    ['its view is switched', (result) => result.querySelector('[title="Show as tree"]').click()],
  ]) {
    it(`stop listening when ${how}`, async () => {
      const listeners = new Set();
      const { addEventListener: add, removeEventListener: drop } = window;
      const track = (original, note) => (type, listener, options) => {
        if (type === 'touchend') note(listener);
        original.call(window, type, listener, options);
      };
      window.addEventListener = track(add, (one) => listeners.add(one));
      window.removeEventListener = track(drop, (one) => listeners.delete(one));
      try {
        const signals = ':signals [{:name "a" :on [{:events "window:touchend" :update "1"}]}]';
        const result = await shown(vega(square('', signals)));
        await drawn(result);
        assert.equal(listeners.size, 1);
        remove(result);
        await waitFor(() => listeners.size === 0);
      } finally {
        Object.assign(window, { addEventListener: add, removeEventListener: drop });
      }
    });
  }

  for (const [spec, message] of [
    ['{:data {:values []} :layer [{:mark :pie}]}', /cannot be drawn: Vega-Lite has no mark pie\./],
    ['{:data {:values [1]}}', /cannot be drawn: Make sure .*"mark"/],
    ['{:data {:sequence {:start 0 :stop 1e9}} :mark :point}', /generates over 100,000 rows/],
  ]) {
    it(`explain why ${spec} is not drawn`, async () =>
      assert.match((await chartOf(lite(spec))).textContent, message));
  }

  it('stop at too many marks, until the user insists', async () => {
    const chart = await chartOf(
      vega(`{:data [{:name "a" :transform [{:type :sequence :start 0 :stop 15001}]}]
             :marks [{:type :rect :from {:data "a"}}]}`),
    );
    assert.match(chart.textContent, /has over 15,000 marks/);
    chart.querySelector('.sodalite-more').click();
    await waitFor(() => chart.querySelector('canvas') && chart.textContent === '');
  });

  it('are a view of rows, with a choice of columns', async () => {
    const result = await shown(
      '[{:sku "pen" :qty 3 :unit.price 2} {:sku "ink" :qty 1 :unit.price 9}]',
    );
    result.querySelector('.sodalite-node').dispatchEvent(new Event('mouseover', { bubbles: true }));
    const texts = await painted(async (sofar) => {
      result.querySelector('[title="Show as chart"]').click();
      const menu = (await drawn(result)).querySelectorAll('select')[1];
      menu.selectedIndex = 0;
      menu.dispatchEvent(new Event('change'));
      await waitFor(() => sofar.includes('qty'));
    });
    for (const text of ['pen', 'ink', 'sku', 'unit.price']) assert.ok(texts.includes(text), text);
  });

  it('show a tooltip', async () => {
    const chart = await chartOf(vega(square(':tooltip {:signal "{sku: 7}"}')));
    const canvas = chart.querySelector('canvas');
    const { left, top } = canvas.getBoundingClientRect();
    canvas.dispatchEvent(new PointerEvent('pointermove', { clientX: left + 9, clientY: top + 9 }));
    await waitFor(() => chart.querySelector('[title="sku: 7"]'));
  });

  it('are drawn inside hiccup', async () => {
    const chart = await chartOf(`^:kind/hiccup [:div ${vega(square(':fill {:value "#0a0b0c"}'))}]`);
    assert.equal(colourOf(chart), '10,11,12,255');
  });
});
