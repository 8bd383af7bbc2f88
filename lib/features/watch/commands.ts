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
      summary: 'Captures the locals at the block under the cursor, on each call from now on.',
      run: (app) => watching().addWatch(app),
    },
    {
      name: 'remove-watch',
      title: 'Remove Watch Point',
      summary: "Removes the function's nearest watch point, and discards its calls.",
      run: (app) => watching().removeWatch(app),
    },
    {
      name: 'remove-all-watches',
      title: 'Remove All Watch Points',
      summary: 'Removes every watch point in the open files.',
      run: (app) => watching().removeAllWatches(app),
    },
    {
      name: 'browse-calls',
      title: 'Browse Watched Calls',
      summary: "Lists a watched or recorded function's last calls in the inspector.",
      run: (app) => calls().browseCalls(app),
    },
    {
      name: 'choose-call',
      title: 'Choose Watched Call',
      summary: 'Chooses the watched call to evaluate with, or the recorded call to open.',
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
      summary: "Turns Ruby's trace and automatic watch points back on.",
      run: (app) => tracing().switchTracing(app, true),
    },
    {
      name: 'disable-tracing',
      title: 'Disable Tracing',
      summary: "Turns off Ruby's trace and automatic watch points, which slow the program.",
      run: (app) => tracing().switchTracing(app, false),
    },
  ],
};
