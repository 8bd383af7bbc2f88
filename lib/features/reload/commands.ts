// Reloading code, by command or on save.

import type { Feature } from '../../app/feature';

const refresh = (): typeof import('./refresh') => require('./refresh');
const onSave = (): typeof import('./on-save') => require('./on-save');

export const reloadFeature: Feature = {
  menu: 'Test and Reload',
  start: (app) => app.part(onSave().OnSave),
  commands: [
    {
      name: 'refresh-namespaces',
      title: 'Refresh Namespaces',
      summary: 'Reloads this namespace, or in the full mode all that changed.',
      run: (app) => refresh().refreshNamespaces(app),
    },
    {
      name: 'toggle-refresh-mode',
      title: 'Toggle Refresh Mode',
      summary: 'Switches between the simple and the full refresh.',
      run: (app) => refresh().toggleRefreshMode(app),
    },
  ],
};
