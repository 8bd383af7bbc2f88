// Opens a session on an nREPL server: it picks the transport and the habits that suit the server.

import { messageOf } from '../../model/errors';
import type { Endpoint, Session, SessionInfo } from '../../model/session';
import { CONNECT_MS, within } from '../limits';
import type { Habits } from '../session/habits';
import { ReplSession } from '../session/repl-session';
import type { Transport } from '../session/transport';
import type { Wire } from '../wire';
import { NreplClient } from './client';
import { describeServer } from './describe';
import { HookedNreplTransport } from './hooked-transport';
import { PlainNreplTransport } from './plain-transport';

async function openTransport(
  client: NreplClient,
  info: SessionInfo,
  habits: Habits,
): Promise<Transport> {
  if (info.dialect === 'ruby')
    return (await import('../ruby/open')).openRubyTransport(client, info);
  const plain = (helperProblem: string): Transport =>
    new PlainNreplTransport(client, { ...info, helperProblem }, habits);
  if (!info.runtime.startsWith('Clojure'))
    return plain(`${info.runtime} is not Clojure on the JVM.`);

  const hooked = new HookedNreplTransport(client, info);
  try {
    await hooked.start();
    return hooked;
  } catch (error) {
    // This rejects if the connection, and not the helper, was at fault.
    await within(CONNECT_MS, client.ask({ op: 'describe' }), 'It stopped answering.');
    return plain(messageOf(error));
  }
}

export async function openNrepl(
  wire: Wire,
  greeting: Buffer,
  endpoint: Endpoint,
): Promise<Session> {
  const client = new NreplClient(wire, greeting);
  const { info, habits } = await describeServer(client, endpoint);
  return new ReplSession(await openTransport(client, info, habits), habits);
}
