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
      summary: "Connects to the REPL in the project's port file, or else asks for an address.",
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
      summary: 'Asks for an address, even if there is a port file.',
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
      summary: 'Pins or unpins a connection. A pinned one gets every file of its language.',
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
      summary: "Reopens the most recently lost connection, or else the active file's.",
      run: (app) => reconnecting().reconnectCurrent(app),
    },
    {
      name: 'disconnect',
      title: 'Disconnect',
      summary: "Closes the active file's connection, or cancels an attempt to connect.",
      run: (app) => connecting().disconnect(app),
    },
  ],
};
