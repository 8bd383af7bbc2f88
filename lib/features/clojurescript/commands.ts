// Connecting to ClojureScript through shadow-cljs, Piggieback or Figwheel.

import type { Feature } from '../../app/feature';

const embedded = (): typeof import('./connect-embedded') => require('./connect-embedded');
const select = (): typeof import('./select') => require('./select');

export const clojureScriptFeature: Feature = {
  menu: 'Connect',
  commands: [
    {
      name: 'connect-embedded',
      title: 'Connect Embedded ClojureScript',
      summary: 'Adds a ClojureScript connection: shadow-cljs, Piggieback or Figwheel.',
      run: (app) => embedded().connectEmbedded(app),
    },
    {
      name: 'select-build',
      title: 'Select Build',
      summary: 'Chooses the shadow-cljs build to evaluate in.',
      run: (app) => select().selectBuild(app),
    },
    {
      name: 'select-runtime',
      title: 'Select Runtime',
      summary: 'Chooses the browser tab or Node process to evaluate in.',
      run: (app) => select().selectRuntime(app),
    },
  ],
};
