// Gets a document's connection: its own project's if there is one, or else by offering to connect.

import fs from 'node:fs';
import path from 'node:path';
import { PORT_FILES } from '../../connection/port-files';
import type { Document } from '../../model/document';
import { foldersUpFrom, rootOf } from '../../paths';
import type { App } from '../app';
import type { Connection } from './connection';
import { rootsOf } from './routing';

/** The nearest folder above a file that has a port file, unless the connection serves it already. */
function unservedProject(app: App, connection: Connection, file: string): string | undefined {
  const { isInEditor, matches } = connection;
  const roots = rootsOf(connection);
  if (isInEditor || roots.length === 0 || matches?.(file) || app.connections.isPinned(connection))
    return undefined;
  const top = rootOf(file, app.editor.workspace.projectRoots());
  for (const folder of foldersUpFrom(path.dirname(file), top)) {
    if (roots.includes(folder)) return undefined;
    if (PORT_FILES.some((name) => fs.existsSync(path.join(folder, name)))) return folder;
  }
  return undefined;
}

/**
 * The document's connection, with no dialogs. It is a promise only when a port file of the
 * document's own project has yet to be tried, so that evaluations otherwise keep their order.
 */
export function ownConnection(
  app: App,
  document: Document | undefined,
): Connection | undefined | Promise<Connection | undefined> {
  const connection = app.connections.for(document);
  const folder = connection && document?.path && unservedProject(app, connection, document.path);
  const connecting = folder && app.hooks.connectProject?.(app, document, folder);
  return connecting ? connecting.then(() => app.connections.for(document)) : connection;
}

/** Names the REPL when it was started for another project than the document's. */
export function foreignNote(
  app: App,
  connection: Connection,
  document: Document | undefined,
): string | undefined {
  const { name, isInEditor } = connection;
  const roots = rootsOf(connection);
  const [root] = roots;
  const file = document?.path;
  if (!file || !root || isInEditor || rootOf(file, roots)) return undefined;
  // A library's source, or a scratch file, belongs to no project.
  const hasProject =
    rootOf(file, app.editor.workspace.projectRoots()) ?? unservedProject(app, connection, file);
  return hasProject && `in ${name}, the REPL of ${path.basename(root)}`;
}

/** Like `ensureConnection`, for a caller that names another project's REPL itself. */
export async function findConnection(
  app: App,
  document: Document | undefined,
): Promise<Connection | undefined> {
  const connected = await ownConnection(app, document);
  if (connected) return connected;
  await app.hooks.offerConnection?.(app, document);
  return app.connections.for(document);
}

/** Undefined when the user declines. */
export async function ensureConnection(
  app: App,
  document: Document | undefined,
): Promise<Connection | undefined> {
  const connection = await findConnection(app, document);
  const note = connection && foreignNote(app, connection, document);
  if (note) app.inform(`This file belongs to another project, but is handled ${note}.`);
  return connection;
}
