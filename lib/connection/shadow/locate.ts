// Finds the address and token of a shadow-cljs server, from its files or through a Clojure REPL.

import path from 'node:path';
import { readPrinted } from '../../languages/clojure/printed-value';
import { UserError } from '../../model/errors';
import { outcomeOf, type Session } from '../../model/session';
import type { Value } from '../../model/value';
import { within } from '../../model/within';
import { readTextFile } from '../../text-file';
import { JvmSession } from '../cljs/jvm-session';
import { detect } from '../detect';
import { runtimeForm } from '../helper/clojure-runtime';
import { CONNECT_MS } from '../limits';
import { NreplClient } from '../nrepl/client';
import { readPort } from '../port-files';
import { shadowFolder } from '../project-files';
import { Wire } from '../wire';
import type { RelayAddress } from './websocket';

interface Server {
  readonly address: RelayAddress;
  readonly builds: readonly string[];
}

/** Reads the answer of runtime/clojure/find-shadow.clj. */
function serverIn(answer: Value, host: string): Server | undefined {
  if (answer.kind !== 'map') return undefined;
  const { token, port, secure, builds } = answer.toJS() as Record<string, unknown>;
  if (typeof token !== 'string' || typeof port !== 'number') return undefined;
  return {
    address: { host, port, token, secure: secure === true },
    builds: Array.isArray(builds) ? builds.map(String).sort() : [],
  };
}

/** Undefined too when the port is left over from a server that has stopped. */
async function askNrepl(port: number): Promise<RelayAddress | undefined> {
  const host = 'localhost';
  let wire: Wire | undefined;
  try {
    wire = await Wire.open({ host, port });
    const { protocol, greeting } = await detect(wire);
    if (protocol !== 'nrepl') return undefined;
    const jvm = new JvmSession(new NreplClient(wire, greeting));
    const asked = jvm.text(`(pr-str ${runtimeForm('find-shadow')}\n)`).finally(() => jvm.close());
    return serverIn(readPrinted(await within(CONNECT_MS, asked, 'It did not answer.')), host)
      ?.address;
  } catch {
    return undefined;
  } finally {
    wire?.close();
  }
}

/** The server that runs in a project's folder, by the files that it writes there. */
export async function addressInFiles(root: string): Promise<RelayAddress | undefined> {
  const folder = await shadowFolder(root);
  // Release 3.4.6 writes no http.port, and leaves that of an earlier release where it is.
  const nrepl = await readPort(path.join(folder, 'nrepl.port')).catch(() => undefined);
  const answered = nrepl && (await askNrepl(nrepl));
  if (answered) return answered;
  const plain = await readPort(path.join(folder, 'http.port'));
  const port = plain ?? (await readPort(path.join(folder, 'https-port.port')));
  if (!port) return undefined;
  const tokenFile = path.join(folder, 'server.token');
  const token = (await readTextFile(tokenFile))?.trim();
  if (!token) throw new UserError(`${tokenFile} is missing or empty. Restart shadow-cljs.`);
  return { host: 'localhost', port, token, secure: !plain };
}

/** The server that runs in the process of a Clojure REPL, and the builds that it watches. */
export async function serverInRepl(session: Session): Promise<Server | undefined> {
  const outcome = await outcomeOf(session, { code: runtimeForm('find-shadow'), lane: 'aside' });
  return outcome.type === 'value' ? serverIn(outcome.value, session.info.host) : undefined;
}
