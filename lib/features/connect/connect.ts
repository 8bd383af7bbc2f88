// The Connect, Connect to Address and Disconnect commands.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { projectRoot } from '../../app/files';
import { parseEndpoint } from '../../connection/endpoint';
import { UserError } from '../../model/errors';
import { connectFromPortFiles } from './from-port-files';
import { connectTo } from './open';

class LastAddress {
  text = 'localhost:';
}

/** Asks for host and port. `reason` says why the question is needed. */
export async function connectByAddress(app: App, reason = ''): Promise<Connection | undefined> {
  const last = app.part(LastAddress);
  const root = projectRoot(app, app.editor.workspace.activeDocument());
  const answer = await app.editor.dialogs.ask({
    prompt: `${reason && `${reason}\n`}Host and port of an nREPL server, a socket REPL or a prepl`,
    initial: last.text,
    validate: (text) =>
      parseEndpoint(text)
        ? undefined
        : 'Give a port from 1 to 65535, host:port, or the path of a Unix socket.',
  });
  const endpoint = answer === undefined ? undefined : parseEndpoint(answer, root);
  if (!endpoint) return undefined;
  last.text = answer!;
  return connectTo(app, endpoint, { root });
}

export async function connect(app: App): Promise<void> {
  const { connection, problems } = await connectFromPortFiles(
    app,
    app.editor.workspace.activeDocument(),
  );
  if (connection) return;
  if (problems.length > 0) app.report(new UserError(problems.join('\n')));
  const connected = app.connections
    .all()
    .map(({ name }) => name)
    .join(', ');
  await connectByAddress(app, connected && `Already connected: ${connected}.`);
}

/** Cancels the pending attempts if there are any, and otherwise closes the current connection. */
export async function disconnect(app: App): Promise<void> {
  const { connections } = app;
  if (connections.attempts().length > 0) return connections.cancelAttempts();
  const connection = [
    connections.current(),
    connections.for(undefined),
    connections.lost().at(-1),
  ].find((one) => one && !one.isInEditor);
  if (connection) await connections.close(connection);
  else app.inform('No REPL is connected.');
}
