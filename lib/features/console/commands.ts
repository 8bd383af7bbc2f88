// The console, which shows output and results, and has a prompt.

import type { Feature } from '../../app/feature';

const prompting = (): typeof import('./prompt') => require('./prompt');
const output = (): typeof import('./output') => require('./output');
const programOutput = (): typeof import('./program-output') => require('./program-output');
const errorView = (): typeof import('./error-view') => require('./error-view');

/** What a running program sends and holds. The terminal command does without it. */
export const programFeature: Feature = {
  start(app) {
    app.subscriptions.add(app.renderers.add(errorView().errorRenderer));
    app.subscriptions.add(
      app.events.on('connect', (connection) => {
        if (connection.session.can('program-output'))
          app.part(programOutput().ProgramOutput).listenTo(connection);
      }),
    );
  },
};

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
      summary: "Copies the block to the console's prompt.",
      run: (app) => prompting().sendBlockToPrompt(app),
    },
  ],
};
