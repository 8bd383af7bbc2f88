// Connects to the REPLs that a project's port files name.

import path from 'node:path';
import type { App } from '../../app/app';
import { Cancelled } from '../../app/connections/cancelled';
import type { Connection } from '../../app/connections/connection';
import { rootsOf } from '../../app/connections/routing';
import { findPortFiles } from '../../connection/port-files';
import type { Document } from '../../model/document';
import { messageOf } from '../../model/errors';
import { connectedAt, connectTo } from './open';

/** Adds a shadow-cljs server's ClojureScript connection. If that fails, the Clojure one stays. */
async function addShadow(app: App, clojure: Connection): Promise<void> {
  const { connectShadow, NoShadow } = await import('../clojurescript/shadow');
  await connectShadow(app, { clojure, root: clojure.options.root }).catch((error: unknown) => {
    if (error instanceof NoShadow || error instanceof Cancelled) return;
    app.editor.dialogs.notify({ level: 'warning', message: messageOf(error) });
  });
}

/** Tries the port files that are not connected yet, nearest first, and says why each failed. */
export async function connectFromPortFiles(
  app: App,
  document: Document | undefined,
  onlyRoot?: string,
): Promise<{ connection?: Connection; problems: string[] }> {
  const problems: string[] = [];
  const around = await findPortFiles(document?.path, app.editor.workspace.projectRoots());
  const files = around.filter(({ root }) => root === (onlyRoot ?? root));
  // One process may offer several protocols from one folder.
  const served = new Set<string>();
  for (const found of files) {
    if ('problem' in found) {
      problems.push(found.problem);
      continue;
    }
    const folder = path.dirname(found.file);
    const connected = connectedAt(app, found.endpoint);
    if (connected) served.add(folder);
    if (connected && !rootsOf(connected).includes(found.root))
      connected.otherRoots = [...(connected.otherRoots ?? []), found.root];
    if (served.has(folder)) continue;
    try {
      const options = { root: found.root, portFile: found.file };
      const connection = await connectTo(app, found.endpoint, options);
      const isShadows = ({ file, root }: { file: string; root: string }): boolean =>
        root === found.root && path.basename(path.dirname(file)) === '.shadow-cljs';
      if (!connection.session.can('compiler') || !files.some(isShadows))
        return { connection, problems };
      await addShadow(app, connection);
      return { connection: app.connections.for(document) ?? connection, problems };
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      problems.push(messageOf(error));
    }
  }
  return { problems };
}
