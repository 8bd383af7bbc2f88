// Reading and searching documentation.

import type { Feature } from '../../app/feature';

const docs = (): typeof import('./docs') => require('./docs');
const search = (): typeof import('./search') => require('./search');

export const docsFeature: Feature = {
  menu: 'Explore',
  commands: [
    {
      name: 'doc-for-var',
      title: 'Doc for Var',
      summary:
        'Shows the docs of the var, special form, namespace, spec or Java member at the cursor.',
      run: (app) => docs().showDocs(app),
    },
    {
      name: 'source-for-var',
      title: 'Source for Var',
      summary: 'Shows the source of the name at the cursor.',
      run: (app) => docs().showSource(app),
    },
    {
      name: 'apropos',
      title: 'Apropos',
      summary: 'Lists every public name, to search and see the docs of.',
      run: (app) => search().apropos(app),
    },
    {
      name: 'find-doc',
      title: 'Find Doc',
      summary: 'Lists the names whose docs match a word or a pattern.',
      run: (app) => search().findDoc(app),
    },
    {
      name: 'dir',
      title: 'Dir',
      summary: 'Lists the public names of a namespace.',
      run: (app) => search().dir(app),
    },
  ],
};
