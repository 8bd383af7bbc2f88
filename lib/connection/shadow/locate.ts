// Finds the address and token of a shadow-cljs server, from its files or through a Clojure REPL.

import path from 'node:path';
import { UserError } from '../../model/errors';
import { outcomeOf, type Session } from '../../model/session';
import { readTextFile } from '../../text-file';
import { runtimeForm } from '../helper/clojure-runtime';
import { readPort } from '../port-files';
import { shadowFolder } from '../project-files';
import type { RelayAddress } from './websocket';

/** The server that runs in a project's folder, by the files that it writes there. */
export async function addressInFiles(root: string): Promise<RelayAddress | undefined> {
  const folder = await shadowFolder(root);
  const plain = await readPort(path.join(folder, 'http.port'));
  const port = plain ?? (await readPort(path.join(folder, 'https-port.port')));
  if (!port) return undefined;
  const tokenFile = path.join(folder, 'server.token');
  const token = (await readTextFile(tokenFile))?.trim();
  if (!token) throw new UserError(`${tokenFile} is missing or empty. Restart shadow-cljs.`);
  return { host: 'localhost', port, token, secure: !plain };
}

/** The server that runs in the process of a Clojure REPL, and the builds that it watches. */
export async function serverInRepl(
  session: Session,
): Promise<{ address: RelayAddress; builds: readonly string[] } | undefined> {
  const outcome = await outcomeOf(session, { code: runtimeForm('find-shadow'), lane: 'aside' });
  if (outcome.type !== 'value' || outcome.value.kind !== 'map') return undefined;
  const { token, port, secure, builds } = outcome.value.toJS() as Record<string, unknown>;
  if (typeof token !== 'string' || typeof port !== 'number') return undefined;
  return {
    address: { host: session.info.host, port, token, secure: secure === true },
    builds: Array.isArray(builds) ? builds.map(String).sort() : [],
  };
}
