// Watch points, which catch a function's locals, and Ruby's trace.

import type { Feature } from '../../app/feature';

const watching = (): typeof import('./add-remove') => require('./add-remove');
const calls = (): typeof import('./calls') => require('./calls');
const tracing = (): typeof import('./tracing') => require('./tracing');
const registry = (): typeof import('./registry') => require('./registry');
const reloads = (): typeof import('./reloads') => require('./reloads');
const starting = (): typeof import('./start') => require('./start');

export const watchFeature: Feature = {
  menu: 'Watch',
  hooks: {
    scopeAt: (...args) => registry().scopeAt(...args),
    afterReload: (app, connection) => app.part(reloads().Reloads).catchUp(connection),
  },
  start: (app) => starting().startWatching(app),
  commands: [
    {
      name: 'add-watch',
      title: 'Add Watch Point',
      summary: 'Catches the locals at the block under the cursor, on each call from now on.',
      run: (app) => watching().addWatch(app),
    },
    {
      name: 'remove-watch',
      title: 'Remove Watch Point',
      summary: "Removes the function's nearest watch point, and frees its calls.",
      run: (app) => watching().removeWatch(app),
    },
    {
      name: 'remove-all-watches',
      title: 'Remove All Watch Points',
      summary: 'The same for every watch point in the open files.',
      run: (app) => watching().removeAllWatches(app),
    },
    {
      name: 'browse-calls',
      title: 'Browse Watched Calls',
      summary: "Shows the function's last calls, with their locals, in the inspector.",
      run: (app) => calls().browseCalls(app),
    },
    {
      name: 'choose-call',
      title: 'Choose Watched Call',
      summary: 'Picks the call whose locals evaluation in the function sees.',
      run: (app) => calls().chooseCall(app),
    },
    {
      name: 'show-trace',
      title: 'Show Trace',
      summary: "Lists the calls to a Ruby project's methods, in the inspector.",
      run: (app) => tracing().showTrace(app),
    },
    {
      name: 'enable-tracing',
      title: 'Enable Tracing',
      summary: 'Has Ruby calls make watch points and enter the trace, as they do at first.',
      run: (app) => tracing().switchTracing(app, true),
    },
    {
      name: 'disable-tracing',
      title: 'Disable Tracing',
      summary: 'Stops that, so that the program runs at full speed.',
      run: (app) => tracing().switchTracing(app, false),
    },
  ],
};
