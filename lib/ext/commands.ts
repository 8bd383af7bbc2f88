// The user's own extensions: scripts, config files and snippets.

import type { Feature } from '../app/feature';

const configFiles = (): typeof import('./config/config-files') => require('./config/config-files');
const snippets = (): typeof import('./snippets/commands') => require('./snippets/commands');
const trust = (): typeof import('../app/settings/trust') => require('../app/settings/trust');
const starting = (): typeof import('./start') => require('./start');

export const extensionsFeature: Feature = {
  menu: 'Extend',
  start: (app) => starting().startExtensions(app),
  commands: [
    {
      name: 'open-config',
      title: 'Open Config',
      summary: 'Opens your ClojureScript config file, and makes one if there is none.',
      run: (app) => app.part(configFiles().ConfigFiles).open(),
    },
    {
      name: 'run-custom-command',
      title: 'Run Custom Command',
      summary: "Lists your snippets and the project's, and runs one.",
      run: (app) => app.part(snippets().SnippetCommands).choose(),
    },
    {
      name: 'review-project-settings',
      title: 'Review Project Settings',
      summary: "Gives or withdraws trust in the project's `.sodalite.edn` files.",
      run: (app) => trust().reviewProjectFiles(app, app.editor.workspace.activeDocument()?.path),
    },
  ],
};
