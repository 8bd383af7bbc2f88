// Starting a REPL for the project, by its project files or by a recipe.

import type { Feature } from '../../app/feature';

const jackIn = (): typeof import('./jack-in') => require('./jack-in');
const recipes = (): typeof import('./recipes') => require('./recipes');

export const jackInFeature: Feature = {
  menu: 'Connect',
  commands: [
    {
      name: 'jack-in',
      title: 'Jack In',
      summary: "Starts the project's REPL and connects to it.",
      run: (app) => jackIn().jackIn(app),
    },
    {
      name: 'copy-jack-in-command',
      title: 'Copy Jack-in Command',
      summary:
        'Copies the command line of `jack-in`, for a POSIX shell or, on Windows, PowerShell.',
      run: (app) => jackIn().copyJackInCommand(app),
    },
    {
      name: 'run-recipe',
      title: 'Run Recipe',
      summary: 'Lists the recipes, and runs one.',
      run: (app) => recipes().chooseRecipe(app),
    },
  ],
};
