// Starts a ClojureScript REPL in an nREPL session of a Clojure connection.

import type { App } from '../../app/app';
import type { Connection, ConnectionOptions } from '../../app/connections/connection';
import { toLocal } from '../../app/sources/path-map';
import { detachedHost } from '../../app/view-host';
import { SourceMaps } from '../../connection/cljs/source-maps';
import { openUpgraded } from '../../connection/cljs/upgraded-session';
import { ShadowSession } from '../../connection/shadow/session';
import { UserError } from '../../model/errors';
import type { Output } from '../../model/session';
import { BuildReport } from './build-report';

export function mapsFor(app: App, { root, paths = [] }: ConnectionOptions): SourceMaps {
  const roots = root === undefined ? app.editor.workspace.projectRoots() : [root];
  return new SourceMaps(roots, (file) => toLocal(paths, file));
}

/** The active file's connection if that is Clojure on the JVM, or else the latest that is. */
export function clojureConnection(app: App): Connection | undefined {
  const { connections } = app;
  return [...connections.all(), connections.current()].findLast((one) =>
    one?.session.can('compiler'),
  );
}

export function requireClojure(app: App, name?: string): Connection {
  const found = name === undefined ? clojureConnection(app) : app.connections.named(name);
  if (!found) throw new UserError('Connect to a Clojure REPL first.');
  return found;
}

/** SharedAttempts a second session of a Clojure connection's server into a ClojureScript REPL. */
export function upgrade(
  app: App,
  clojure: Connection,
  form: string,
  given: ConnectionOptions = {},
): Promise<Connection> {
  const { connections } = app;
  const { info } = clojure.session;
  if (!clojure.session.can('upgrade'))
    throw new UserError(
      `${clojure.name} is not an nREPL connection, which a ClojureScript REPL needs.`,
    );
  const options: ConnectionOptions = {
    ...given,
    root: given.root ?? clojure.options.root,
    paths: given.paths ?? clojure.options.paths,
    parent: clojure.name,
    reopen: (again) => upgrade(app, requireClojure(app, clojure.name), form, again),
  };
  const host = detachedHost(app, connections.freeName(options.name ?? 'cljs'));
  const onOutput = (output: Output): void => app.editor.console.print(output, host);
  return connections.attempt('Starting ClojureScript', async (signal) => {
    const maps = mapsFor(app, options);
    const session = await openUpgraded(info, { form, maps, signal, onOutput });
    const connection = connections.add(session, options);
    if (session instanceof ShadowSession) new BuildReport(app, connection, session);
    return connection;
  });
}
