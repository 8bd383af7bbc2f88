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
      summary: 'Searches all public names, and shows the docs of one.',
      run: (app) => search().apropos(app),
    },
    {
      name: 'find-doc',
      title: 'Find Doc',
      summary: 'Searches docstrings by regular expression, ignoring case.',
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
