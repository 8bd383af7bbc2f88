// Builds `ext`, the public API that sodalite.d.ts describes.

import type { Sodalite } from '../../sodalite';
import type { App } from '../app/app';

const getters = (): typeof import('./getters') => require('./getters');
const evaluation = (): typeof import('./evaluation') => require('./evaluation');
const connecting = (): typeof import('./connecting') => require('./connecting');
const registering = (): typeof import('./registering') => require('./registering');
const listeners = (): typeof import('./listeners') => require('./listeners');
const commands = (): typeof import('./command-table') => require('./command-table');
const running = (): typeof import('./run-command') => require('./run-command');
const interactive = (): typeof import('./interactive/evaluate') =>
  require('./interactive/evaluate');
const lastDrawn = (): typeof import('./last-drawn') => require('./last-drawn');

/** The public API. Nothing behind it loads until it is called. */
export function createExt(app: () => App): Sodalite {
  return {
    get_block: () => getters().getBlock(app(), 'block'),
    get_top_block: () => getters().getBlock(app(), 'topBlock'),
    get_var: () => getters().getBlock(app(), 'varAt'),
    get_selection: () => getters().getSelection(app()),
    get_namespace: () => getters().getNamespace(app()),
    get_last_value: () => app().part(lastDrawn().LastDrawn).value,
    evaluate: (code, options) => evaluation().evaluateQuietly(app(), code, options),
    evaluate_and_present: (code, range) => evaluation().evaluateAndPresent(app(), code, range),
    evaluate_interactive: (code, range) => interactive().evaluateInteractive(app(), code, range),
    connect: (options) => connecting().connect(app(), options),
    jack_in: (options) => connecting().jackIn(app(), options),
    run_recipe: (name) => connecting().runRecipe(app(), name),
    disconnect: (name) => connecting().disconnect(app(), name),
    register_renderer: (renderer) => registering().registerRenderer(app(), renderer),
    register_tag: (name, render) => registering().registerTag(app(), name, render),
    register_doc_provider: (provider) => registering().registerDocProvider(app(), provider),
    on: (event, listener) =>
      app()
        .part(listeners().Listeners)
        .add('on', event, listener as (event: object) => unknown),
    get_commands: () => app().part(commands().Commands).list(),
    run_command: (name) => running().runCommand(app(), name),
  };
}
