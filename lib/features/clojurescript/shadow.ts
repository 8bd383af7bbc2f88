// Finds a shadow-cljs server, and connects to its websocket.

import type { App } from '../../app/app';
import type { Connection, ConnectionOptions } from '../../app/connections/connection';
import { isSameEndpoint } from '../../connection/endpoint';
import { foldersAround } from '../../connection/port-files';
import { addressInFiles, serverInRepl } from '../../connection/shadow/locate';
import type { RelayAddress } from '../../connection/shadow/websocket';
import { ShadowSession } from '../../connection/shadow/session';
import { UserError } from '../../model/errors';
import { BuildReport } from './build-report';
import { mapsFor } from './upgrade';

/** There is no shadow-cljs server to try. */
export class NoShadow extends UserError {}

export interface ShadowOptions extends ConnectionOptions {
  readonly build?: string;
  /** A REPL that may run in the server's process. It is asked before any files are read. */
  readonly clojure?: Connection;
}

interface Found extends Pick<ConnectionOptions, 'root' | 'paths' | 'parent'> {
  readonly address: RelayAddress;
}

async function findShadow(app: App, { clojure, root }: ShadowOptions): Promise<Found> {
  const inRepl = clojure && (await serverInRepl(clojure.session));
  if (inRepl) {
    const { root, paths } = clojure.options;
    return { address: inRepl.address, root, paths, parent: clojure.name };
  }
  const { workspace } = app.editor;
  const around = foldersAround(workspace.activeDocument()?.path, workspace.projectRoots());
  for (const folder of root === undefined ? around : [root]) {
    const address = await addressInFiles(folder);
    if (address) return { address, root: folder };
  }
  throw new NoShadow('No shadow-cljs server is running in this project.');
}

/** Connects to a shadow-cljs server's websocket, with no dialogs. */
export async function connectShadow(app: App, given: ShadowOptions = {}): Promise<Connection> {
  const { connections } = app;
  const { build, name, patterns } = given;
  const { address, parent, ...found } = await findShadow(app, given);
  const existing = connections
    .all()
    .find((one) => isSameEndpoint(one.session.info, address) && (name ?? one.name) === one.name);
  if (existing) return existing;
  const place = { root: given.root ?? found.root, paths: given.paths ?? found.paths };
  return connections.attempt('Connecting to shadow-cljs', async (signal) => {
    const session = await ShadowSession.open(address, mapsFor(app, place), signal, build);
    // The token changes when the server restarts, so it is looked up afresh.
    const reopen = (again: ConnectionOptions): Promise<unknown> => {
      const clojure = connections.all().find((one) => one.name === parent);
      return connectShadow(app, { ...again, build: session.build ?? build, clojure });
    };
    const connection = connections.add(session, { ...place, name, patterns, parent, reopen });
    new BuildReport(app, connection, session);
    return connection;
  });
}
