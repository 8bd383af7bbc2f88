// Going to definitions, implementations and usages.

import type { Feature } from '../../app/feature';

const navigation = (): typeof import('./navigation') => require('./navigation');

export const navigationFeature: Feature = {
  menu: 'Explore',
  commands: [
    {
      name: 'go-to-var-definition',
      title: 'Go to Var Definition',
      summary: 'Goes to the definition of the name at the cursor.',
      run: (app) => navigation().goToDefinition(app),
    },
    {
      name: 'go-to-implementation',
      title: 'Go to Implementation',
      summary: "Lists a protocol's or a multimethod's implementations, or goes to the only one.",
      run: (app) => navigation().goToImplementation(app),
    },
    {
      name: 'go-back',
      title: 'Go Back',
      summary: 'Returns to where the cursor was before the last jump.',
      run: (app) => navigation().goBack(app),
    },
    {
      name: 'find-usages',
      title: 'Find Usages',
      summary: "Lists the usages of the name at the cursor in the project's loaded namespaces.",
      run: (app) => navigation().findUsages(app),
    },
  ],
};
