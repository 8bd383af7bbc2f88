// What only a real page can show: layout, what is requested, and what is left behind.

import assert from 'node:assert/strict';
import {
  dispatch,
  notifications,
  results,
  settledResult,
  usePackage,
} from '../support/pulsar-editor';
import { useRecordingSite } from '../support/recording-site';
import { sharedEndpoint } from '../support/servers';
import { waitFor } from '../support/wait';

describe('drawing in Pulsar', () => {
  const pulsar = usePackage();
  const site = useRecordingSite();

  async function shown(code) {
    await pulsar.open(`│${code}`);
    dispatch('evaluate-top-block');
    const result = await settledResult();
    return waitFor(() => result.isConnected && result.offsetWidth > 0 && result);
  }

  for (const protocol of ['nrepl', 'socket']) {
    describe(`over ${protocol}`, () => {
      beforeEach(async () => pulsar.ext.connect(await sharedEndpoint(protocol)));

      it('requests nothing that data names until a click', async () => {
        site.requests.length = 0;
        const result = await shown(`(let [u #(str "${site.url}/" %) css #(str "url(" (u %) ")")]
          (with-meta
            [:div [:img {:src (u "clicked")}] [:img {:srcset (u "srcset")}]
             [:p {:style {:color "red" :background (css "background") :cursor (str (css "cursor") ", auto")}} "a"]
             [:p {:style (str "--a: '" (u "set") "'; background: -webkit-image-set(var(--a) 1x)")} "b"]
             [:p {:style (str "--b: \\\\75rl(" (u "escaped") "); background: var(--b)")} "c"]
             [:video {:src (u "video") :poster (u "poster")}] [:audio [:source {:src (u "audio")}]]
             [:input {:type "image" :src (u "input")}] [:table {:background (u "table")} [:tr [:td 1]]]
             [:svg [:image {:href (u "svg")}] [:rect {:width 9 :height 9 :cursor (str (css "rect") ", auto")}]]
             [:style (str "@import '" (u "import") "';")] [:iframe {:src (u "frame")}]]
            {:portal.viewer/default :portal.viewer/hiccup}))`);
        const link = await waitFor(() => result.querySelector('.sodalite-unloaded'));
        await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
        assert.equal(result.querySelector('p').style.color, 'red');
        link.click();
        await waitFor(() => site.requests.includes('/clicked'));
        assert.deepEqual(site.requests, ['/clicked']);
      });

      it('shows the whole key of a short entry', async () => {
        const result = await shown('{:connection-timeout 5}');
        result.querySelector('.sodalite-toggle').click();
        const key = result.querySelector('.sodalite-key .sodalite-preview');
        assert.ok(key.clientWidth > 0 && key.scrollWidth <= key.clientWidth);
      });

      it("shows a selection's results in order under their line", async () => {
        await pulsar.open('│(+ 1 2) (+ 3 4)│');
        dispatch('evaluate-selection');
        await waitFor(
          () =>
            results()
              .map((one) => one.offsetHeight && one.textContent)
              .join() === '3,7',
        );
        const [first, second] = results().map((one) => one.getBoundingClientRect().top);
        assert.ok(first < second);
      });

      for (const code of ['(vec (range 150))', '{:items (vec (range 150))}']) {
        it(`marks the cut of ${code} under a renderer, and fetches the rest`, async () => {
          pulsar.ext.register_renderer({
            name: 'count',
            match: (value) => value.isBranch,
            render: (value) => ['b.count', (value.toJS().items ?? value.toJS()).length],
          });
          const result = await shown(code);
          const more = result.querySelector('.sodalite-more');
          assert.equal(result.querySelector('.count').textContent, '100');
          assert.ok(more.offsetHeight > 0);
          more.click();
          await waitFor(() => result.querySelector('.count').textContent === '150');
          assert.equal(result.querySelector('.sodalite-more'), null);
        });
      }

      it('warns when a copied node was cut', async () => {
        const result = await shown('(range)');
        result
          .querySelector('.sodalite-node')
          .dispatchEvent(new KeyboardEvent('keydown', { key: 'c', bubbles: true }));
        await waitFor(() => notifications().includes('Copied only the start of that value.'));
        assert.match(atom.clipboard.read(), /^\(0 1 2 .* \.\.\.\)$/);
      });
    });
  }

  describe('with any REPL', () => {
    beforeEach(async () => pulsar.ext.connect(await sharedEndpoint('nrepl')));

    it('takes a middle click on a link as a plain one', async () => {
      const result = await shown(
        `(with-meta [:p [:a {:href "${site.url}/page"} "a"]] {:portal.viewer/default :portal.viewer/hiccup})`,
      );
      const link = await waitFor(() => result.querySelector('a[href]'));
      let clicks = 0;
      link.addEventListener(
        'click',
        (event) => (clicks++, event.preventDefault(), event.stopPropagation()),
      );
      const middle = new MouseEvent('auxclick', { button: 1, bubbles: true, cancelable: true });
      assert.deepEqual([link.dispatchEvent(middle), clicks], [false, 1]);
    });

    it('takes the signature hint away when a dock takes its room', async () => {
      const editor = await pulsar.open('(reduce +│ [])');
      const hints = () => editor.getOverlayDecorations({ class: 'sodalite-hint' }).length;
      editor.moveRight();
      await waitFor(hints);
      const item = { element: document.createElement('div'), getTitle: () => 'Dock' };
      atom.workspace.getRightDock().getActivePane().addItem(item);
      atom.workspace.getRightDock().show();
      await waitFor(() => hints() === 0);
      await atom.workspace.paneForItem(item).destroyItem(item);
    });

    it('leaves nothing in the page when it is deactivated', async () => {
      await pulsar.open('(defn left-behind [a] │(/ a 0))');
      await pulsar.ext.run_command('add-watch');
      await pulsar.ext.run_command('evaluate-block');
      await pulsar.ext.run_command('open-console');
      const editor = atom.workspace.getTextEditors()[0];
      await atom.packages.deactivatePackage('sodalite');
      assert.equal(editor.gutterWithName('sodalite'), null);
      const left = () =>
        [...document.querySelectorAll('[class*="sodalite"]')].map((one) => one.className);
      await waitFor(() => left().length === 0, left);
    });
  });
});
