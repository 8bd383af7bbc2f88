// Reloading code, by command or on save.

import type { Feature } from '../../app/feature';

const refresh = (): typeof import('./refresh') => require('./refresh');
const undefine = (): typeof import('./undefine') => require('./undefine');
const onSave = (): typeof import('./on-save') => require('./on-save');

export const reloadFeature: Feature = {
  menu: 'Test and Reload',
  start: (app) => app.part(onSave().OnSave),
  commands: [
    {
      name: 'refresh-namespaces',
      title: 'Refresh Namespaces',
      summary: 'Reloads this namespace or, in the full mode, all that changed.',
      run: (app) => refresh().refreshNamespaces(app),
    },
    {
      name: 'toggle-refresh-mode',
      title: 'Toggle Refresh Mode',
      summary: 'Switches between the simple and the full refresh.',
      run: (app) => refresh().toggleRefreshMode(app),
    },
    {
      name: 'undefine-var',
      title: 'Undefine Var',
      summary: 'Removes the var, test or alias at the cursor from the REPL, or asks which.',
      run: (app) => undefine().undefineVar(app),
    },
  ],
};
