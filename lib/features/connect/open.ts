// Opens a connection to an address or to the built-in REPL, with no dialogs.

import os from 'node:os';
import type { App } from '../../app/app';
import type { Connection, ConnectionOptions } from '../../app/connections/connection';
import { projectRoot } from '../../app/files';
import { formatEndpoint, isSameEndpoint, socketEndpoint } from '../../connection/endpoint';
import { readEndpoint } from '../../connection/port-files';
import type { Endpoint } from '../../model/session';
import { SharedAttempts } from './shared-attempts';

export function connectedAt(app: App, endpoint: Endpoint, name?: string): Connection | undefined {
  return app.connections
    .all()
    .find((one) => isSameEndpoint(one.session.info, endpoint) && (name ?? one.name) === one.name);
}

/** Connects with no dialogs. An endpoint that is already connected is reused, unless it gets a new name. */
export function connectTo(
  app: App,
  endpoint: Endpoint,
  options: ConnectionOptions & { portFile?: string } = {},
): Promise<Connection> {
  const { name, portFile } = options;
  // A server that has restarted may have written another port.
  const reopen = async (again: ConnectionOptions): Promise<Connection> => {
    const now = (portFile && (await readEndpoint(portFile, endpoint.host))) || endpoint;
    return connectTo(app, now, { ...again, portFile });
  };
  const open = async (signal: AbortSignal): Promise<Connection> => {
    const { openSession } = await import('../../connection/open-session');
    const session = await openSession(endpoint, { portFile, signal });
    return app.connections.add(session, { ...options, reopen });
  };
  const where = formatEndpoint(endpoint);
  return app
    .part(SharedAttempts)
    .once(
      `${where} ${name}`,
      async () =>
        connectedAt(app, endpoint, name) ?? app.connections.attempt(`Connecting to ${where}`, open),
    );
}

export function connectToSocket(app: App, path: string): Promise<Connection> {
  return connectTo(app, socketEndpoint(path));
}

function builtInAt(app: App, root: string | undefined, name?: string): Promise<Connection> {
  const recipe = `built-in ${root}`;
  const start = async (signal: AbortSignal): Promise<Connection> => {
    const { startBuiltInRepl } = await import('../../connection/built-in');
    const session = await startBuiltInRepl(root ?? os.homedir());
    if (signal.aborted) await session.close();
    signal.throwIfAborted();
    const reopen = (again: ConnectionOptions): Promise<unknown> => builtInAt(app, root, again.name);
    return app.connections.add(session, { name, root, recipe, reopen });
  };
  return app
    .part(SharedAttempts)
    .once(
      recipe,
      async () =>
        app.connections.all().find(({ options }) => options.recipe === recipe) ??
        app.connections.attempt('Starting the built-in REPL', start),
    );
}

export function startBuiltIn(
  app: App,
  document = app.editor.workspace.activeDocument(),
): Promise<Connection> {
  return builtInAt(app, projectRoot(app, document));
}
