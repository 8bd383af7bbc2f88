// Commands that edit the file's code, or supply what it lacks.

import type { Feature } from '../../app/feature';

const format = (): typeof import('./format') => require('./format');
const requiring = (): typeof import('./add-require') => require('./add-require');
const libraries = (): typeof import('./add-library') => require('./add-library');
const nextStep = (): typeof import('./next-step') => require('./next-step');

export const editFeature: Feature = {
  menu: 'Fiddle and Format',
  commands: [
    {
      name: 'format-top-block',
      title: 'Format Top Block',
      summary: 'Formats the outermost form at the cursor.',
      run: (app) => format().formatTopBlock(app),
    },
    {
      name: 'add-require',
      title: 'Add Require',
      summary: 'Adds the require or import that the name at the cursor lacks, and evaluates it.',
      run: (app) => requiring().addRequire(app),
    },
    {
      name: 'add-library',
      title: 'Add Library',
      summary: "Loads a dependency into the running REPL, with Clojure 1.12's add-lib.",
      run: (app) => libraries().addLibrary(app),
    },
  ],
  start(app) {
    app.subscriptions.add(
      app.events.on('didEvaluate', ({ evaluation, outcome }) => {
        if (outcome.type === 'failure' || evaluation.result?.note)
          nextStep().offerNextStep(app, evaluation, outcome);
      }),
    );
  },
};
