// Opens a session on an nREPL server: it picks the transport and the habits that suit the server.

import { messageOf } from '../../model/errors';
import type { Endpoint, Session, SessionInfo } from '../../model/session';
import { within } from '../../model/within';
import { CONNECT_MS } from '../limits';
import type { Habits } from '../session/habits';
import { ReplSession } from '../session/repl-session';
import type { Transport } from '../session/transport';
import type { Wire } from '../wire';
import { NreplClient } from './client';
import { describeServer } from './describe';
import { HookedNreplTransport } from './hooked-transport';
import { PlainNreplTransport } from './plain-transport';

const FORWARD_OUTPUT = 'forward-system-output';

async function openTransport(
  client: NreplClient,
  info: SessionInfo,
  habits: Habits,
): Promise<Transport> {
  if (info.dialect === 'ruby')
    return (await import('../ruby/open')).openRubyTransport(client, info);
  if (info.dialect === 'bb') {
    const { BabashkaTransport } = await import('./babashka-transport');
    const helperProblem = `${info.runtime} is not Clojure on the JVM.`;
    return new BabashkaTransport(client, { ...info, helperProblem }).start();
  }
  const plain = (helperProblem: string): Transport =>
    new PlainNreplTransport(client, { ...info, helperProblem }, habits);
  if (!habits.capabilities?.includes('compiler'))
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
  showsProcessOutput = false,
): Promise<Session> {
  const client = new NreplClient(wire, greeting);
  const { info, habits } = await describeServer(client, endpoint);
  if (info.runtime === 'nbb') return (await import('../cljs/nbb-session')).openNbb(client, info);
  const transport = await openTransport(client, info, habits);
  // Since 1.5, nREPL can send what System.out and the program's own threads print.
  // The helper does that by itself, and undoes it on leaving.
  if (info.ops.includes(FORWARD_OUTPUT) && !showsProcessOutput && !transport.helper)
    await within(CONNECT_MS, transport.query!(FORWARD_OUTPUT, {}), 'It stopped answering.');
  return new ReplSession(transport, habits);
}
