// The console, which shows output and results, and has a prompt.

import type { Feature } from '../../app/feature';

const prompting = (): typeof import('./prompt') => require('./prompt');
const output = (): typeof import('./output') => require('./output');

export const consoleFeature: Feature = {
  menu: 'Evaluate',
  start: (app) => output().showOutput(app),
  commands: [
    {
      name: 'open-console',
      title: 'Open Console',
      summary: 'Shows the console, with the cursor at its prompt.',
      run: (app) => app.editor.console.open({ focus: true }),
    },
    {
      name: 'clear-console',
      title: 'Clear Console',
      summary: 'Empties the console.',
      run: (app) => app.editor.console.clear(),
    },
    {
      name: 'send-block-to-console',
      title: 'Send Block to Console',
      summary: 'Puts the block at the prompt.',
      run: (app) => prompting().sendBlockToPrompt(app),
    },
  ],
};
