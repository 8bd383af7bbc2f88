// Expanding macros.

import type { Feature } from '../../app/feature';

const expanding = (): typeof import('./macroexpand') => require('./macroexpand');

export const macroexpandFeature: Feature = {
  menu: 'Explore',
  commands: [
    {
      name: 'macroexpand',
      title: 'Macroexpand',
      summary: 'Expands the block or the selection once.',
      run: (app) => expanding().macroexpand(app, 'once'),
    },
    {
      name: 'macroexpand-all',
      title: 'Macroexpand All',
      summary: 'Expands every macro in the form at the cursor.',
      run: (app) => expanding().macroexpand(app, 'fully'),
    },
  ],
};
