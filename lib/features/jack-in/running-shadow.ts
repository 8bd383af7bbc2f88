// Finds a shadow-cljs server that already runs in a project, and the builds that it watches.

import path from 'node:path';
import { openSession } from '../../connection/open-session';
import { readEndpoint } from '../../connection/port-files';
import { shadowFolder } from '../../connection/project-files';
import { serverInRepl } from '../../connection/shadow/locate';
import type { Endpoint } from '../../model/session';

export interface RunningShadow {
  readonly endpoint: Endpoint;
  readonly portFile: string;
  readonly builds: readonly string[];
}

export async function runningShadow(root: string): Promise<RunningShadow | undefined> {
  const portFile = path.join(await shadowFolder(root), 'nrepl.port');
  // The port file may be left over from a server that has stopped.
  const endpoint = await readEndpoint(portFile).catch(() => undefined);
  const session =
    endpoint && (await openSession(endpoint, { showsProcessOutput: true }).catch(() => undefined));
  if (!session) return undefined;
  try {
    const server = await serverInRepl(session);
    return server && { endpoint, portFile, builds: server.builds };
  } finally {
    await session.close();
  }
}
