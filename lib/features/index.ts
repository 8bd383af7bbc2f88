// The list of features, and the one place that starts them. This loads at activation, so it and
// each commands.ts load everything else on first use.

import type { App } from '../app/app';
import type { Command, Feature, Hooks } from '../app/feature';
import { extensionsFeature } from '../ext/commands';
import type { Editor } from '../model/editor';
import type { Renderers } from '../render/registry';
import { clojureScriptFeature } from './clojurescript/commands';
import { completionFeature } from './completion/commands';
import { connectFeature } from './connect/commands';
import { consoleFeature, programFeature } from './console/commands';
import { debugFeature } from './debug/commands';
import { docsFeature } from './docs/commands';
import { doctorFeature } from './doctor/commands';
import { editFeature } from './edit/commands';
import { evaluateFeature } from './evaluate/commands';
import { fiddlesFeature } from './fiddles/commands';
import { flaresFeature } from './flares/commands';
import { inspectorFeature } from './inspector/commands';
import { jackInFeature } from './jack-in/commands';
import { loadAheadFeature } from './load-ahead/commands';
import { macroexpandFeature } from './macroexpand/commands';
import { navigationFeature } from './navigation/commands';
import { reloadFeature } from './reload/commands';
import { testsFeature } from './tests/commands';
import { watchFeature } from './watch/commands';

const appModule = (): typeof import('../app/app') => require('../app/app');
const cancelled = (): typeof import('../app/connections/cancelled') =>
  require('../app/connections/cancelled');

/** In the order of the menus, which is also the order in which they start and hear of events. */
export const FEATURES: readonly Feature[] = [
  connectFeature,
  jackInFeature,
  clojureScriptFeature,
  evaluateFeature,
  inspectorFeature,
  consoleFeature,
  programFeature,
  flaresFeature,
  completionFeature,
  docsFeature,
  loadAheadFeature,
  navigationFeature,
  macroexpandFeature,
  testsFeature,
  reloadFeature,
  fiddlesFeature,
  editFeature,
  watchFeature,
  debugFeature,
  extensionsFeature,
  doctorFeature,
];

/** `sodalite eval` loads no config file, and neither traces nor watches. */
export const TERMINAL_FEATURES = [connectFeature, inspectorFeature, consoleFeature];

function commandsOf(features: readonly Feature[]): Command[] {
  return features
    .flatMap(({ commands = [] }) => commands)
    .map((command) => ({
      ...command,
      run: (app) => cancelled().unlessCancelled(Promise.resolve(command.run(app))),
    }));
}

export const COMMANDS: readonly Command[] = commandsOf(FEATURES);

/** Watch points and the debugger share two hooks. The later feature's scope comes first. */
function hooksOf(features: readonly Feature[]): Partial<Hooks> {
  const all = features.flatMap(({ hooks }) => hooks ?? []).reverse();
  const shared: Partial<Hooks> = {
    scopeAt: (...args) => all.map((hooks) => hooks.scopeAt?.(...args)).find(Boolean),
    async afterReload(...args) {
      for (const hooks of [...all].reverse()) await hooks.afterReload?.(...args);
    },
  };
  return Object.assign({}, ...all, shared);
}

export function startApp(
  editor: Editor,
  { features = FEATURES, renderers }: { features?: readonly Feature[]; renderers?: Renderers } = {},
): App {
  const hooks = hooksOf(features);
  const app = new (appModule().App)(editor, { commands: commandsOf(features), hooks }, renderers);
  for (const feature of features) feature.start?.(app);
  return app;
}
