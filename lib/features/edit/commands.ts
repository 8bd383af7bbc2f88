// Commands that edit the file's code.

import type { Feature } from '../../app/feature';

const format = (): typeof import('./format') => require('./format');

export const editFeature: Feature = {
  menu: 'Fiddle and Format',
  commands: [
    {
      name: 'format-top-block',
      title: 'Format Top Block',
      summary: 'Formats the outermost form at the cursor.',
      run: (app) => format().formatTopBlock(app),
    },
  ],
};
