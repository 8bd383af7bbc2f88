// Fiddles: scratch files that are evaluated in a source file's namespace.

import type { Feature } from '../../app/feature';

const opening = (): typeof import('./open') => require('./open');
const fiddles = (): typeof import('./fiddles') => require('./fiddles');

export const fiddlesFeature: Feature = {
  menu: 'Fiddle and Format',
  hooks: {
    borrowedNamespace: (app, document) =>
      app.part(fiddles().Fiddles).knownSource(document)?.namespace?.name,
  },
  start: (app) => app.part(fiddles().Fiddles),
  commands: [
    {
      name: 'open-fiddle',
      title: 'Open Fiddle',
      summary: "Opens this file's fiddle, offering to create it.",
      run: (app) => opening().openFiddle(app),
    },
    {
      name: 'open-fiddle-source',
      title: 'Open Fiddle Source',
      summary: 'Opens the source file of this fiddle.',
      run: (app) => opening().openFiddleSource(app),
    },
    {
      name: 'evaluate-fiddle',
      title: 'Evaluate Fiddle',
      summary: "Evaluates the whole fiddle in its source's namespace.",
      run: (app) => opening().evaluateFiddle(app),
    },
  ],
};
