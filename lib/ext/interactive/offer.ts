// Offers to run a result that looks like an interactive one.

import type { App } from '../../app/app';
import type { Value } from '../../model/value';
import { click } from '../../render/controls';
import { element } from '../../render/hiccup';
import type { Renderer } from '../../render/registry';
import { ConfigFiles } from '../config/config-files';

const TAG = 'repl-tooling/interactive';

/** Chlorine's tag, or the keys of Chlorine's and Lazuli's contract. */
function looksInteractive(value: Value): boolean {
  if (value.kind === 'tagged') return value.tag === TAG;
  if (value.kind !== 'map' || value.size > 3) return false;
  const kind = value.get(':html')?.kind;
  const isContract = value.entries.every(([key]) => /^:(html|state|fns)$/.test(key.ownText ?? ''));
  return isContract && (kind === 'vector' || kind === 'list');
}

/** :html is code, so an ordinary result shows it as data, beside a button that runs it. */
export function interactiveOffer(app: App): Renderer {
  return {
    name: 'interactive',
    icon: 'playback-play',
    match: looksInteractive,
    render(value, context) {
      const run = async (): Promise<void> => {
        const { InteractiveView } = await import('./view');
        const [script, whole] = await Promise.all([app.part(ConfigFiles).script(), value.whole()]);
        const view = new InteractiveView(app, script, whole, context.host);
        offer.replaceWith(view.draw());
      };
      const title = 'Its :html is code, which will run inside the editor.';
      const offer = element([
        'div.sodalite-offer',
        context.render(value),
        [
          'button.btn.btn-xs.icon.icon-playback-play',
          { title, onclick: click(() => app.attempt(run)) },
          'Run in the editor',
        ],
      ]);
      return offer;
    },
  };
}
