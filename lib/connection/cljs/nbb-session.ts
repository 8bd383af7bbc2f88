// Opens a session on an nbb server: through our helper, or as printed text where that cannot load.

import { messageOf } from '../../model/errors';
import type { Session, SessionInfo } from '../../model/session';
import { within } from '../../model/within';
import { nbb, nbbWithHelper } from '../dialects/nbb';
import { CONNECT_MS } from '../limits';
import type { NreplClient } from '../nrepl/client';
import { PlainNreplTransport } from '../nrepl/plain-transport';
import { ReplSession } from '../session/repl-session';
import { NbbTransport } from './nbb-transport';

export async function openNbb(client: NreplClient, info: SessionInfo): Promise<Session> {
  try {
    return new ReplSession(await NbbTransport.open(client, info), nbbWithHelper);
  } catch (error) {
    // This rejects if the connection, and not the helper, was at fault.
    await within(CONNECT_MS, client.ask({ op: 'describe' }), 'It stopped answering.');
    const plain = new PlainNreplTransport(
      client,
      { ...info, helperProblem: messageOf(error) },
      nbb,
    );
    return new ReplSession(plain, nbb);
  }
}
