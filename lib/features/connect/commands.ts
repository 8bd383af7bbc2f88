// Connecting to running REPLs, and managing the connections.

import type { Feature } from '../../app/feature';

const connecting = (): typeof import('./connect') => require('./connect');
const opening = (): typeof import('./open') => require('./open');
const offering = (): typeof import('./offer') => require('./offer');
const list = (): typeof import('./list') => require('./list');
const reconnecting = (): typeof import('./reconnect') => require('./reconnect');
const notices = (): typeof import('./notices') => require('./notices');
const status = (): typeof import('./status') => require('./status');

export const connectFeature: Feature = {
  menu: 'Connect',
  hooks: {
    offerConnection: (app, document) => offering().offerConnection(app, document),
    connectProject: (...args) => offering().connectProject(...args),
  },
  start(app) {
    app.part(notices().ConnectionNotices);
    app.part(status().ConnectionStatus);
  },
  commands: [
    {
      name: 'connect',
      title: 'Connect',
      summary: "Connects from the project's port file, or else asks for host and port.",
      run: (app) => connecting().connect(app),
    },
    {
      name: 'connect-socket-repl',
      title: 'Connect Socket REPL',
      summary: "The same as `connect`, under Chlorine's name.",
      run: (app) => connecting().connect(app),
    },
    {
      name: 'connect-to-address',
      title: 'Connect to Address',
      summary: 'Asks for host and port, whatever port files there are.',
      run: (app) => connecting().connectByAddress(app),
    },
    {
      name: 'start-built-in-repl',
      title: 'Start Built-in REPL',
      summary: 'Starts the bundled ClojureScript REPL, which needs no Java.',
      run: (app) => opening().startBuiltIn(app),
    },
    {
      name: 'list-connections',
      title: 'List Connections',
      summary: 'Lists the connections, to pin, interrupt, reconnect or disconnect one.',
      run: (app) => list().listConnections(app),
    },
    {
      name: 'pin-connection',
      title: 'Pin Connection',
      summary: 'Sends every file of its language to one connection, or stops doing so.',
      run: (app) => list().pinConnection(app),
    },
    {
      name: 'choose-eval-mode',
      title: 'Choose Where .cljc Goes',
      summary: 'Sets `eval-mode`.',
      run: (app) => list().chooseEvalMode(app),
    },
    {
      name: 'reconnect',
      title: 'Reconnect',
      summary: "Opens the connection that was lost last again, or else the active editor's.",
      run: (app) => reconnecting().reconnectCurrent(app),
    },
    {
      name: 'disconnect',
      title: 'Disconnect',
      summary: "Closes the active editor's connection, or cancels one that is on its way.",
      run: (app) => connecting().disconnect(app),
    },
  ],
};
