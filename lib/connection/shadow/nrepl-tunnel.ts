// Reaches the relay of shadow-cljs through its nREPL server, for when the websocket is out of reach.

import pLimit from 'p-limit';
import type { NreplClient } from '../nrepl/client';
import { textIn } from '../nrepl/message';
import { Relay } from './relay';

/** The server says that the relay has dropped a client only in answer to its next message. */
const HEARTBEAT_MS = 3000;
const DROPPED =
  'shadow-cljs dropped it, as it does when a runtime sends faster than it can pass on.';

/** Undefined for a server without the ops. The relay then owns the client. */
export async function openTunnel(
  client: NreplClient,
  session: string | undefined,
): Promise<Relay | undefined> {
  const answer = await client.ask({ op: 'shadow-remote-init', 'data-type': 'transit', session });
  const id = answer['client-id'];
  if (typeof id !== 'number') return undefined;
  // The server handles requests on a pool of threads, which would put them out of order.
  const inTurn = pLimit(1);
  const send = (data: string): Promise<void> =>
    client.send({ op: 'shadow-remote-msg', session, data }, ({ err }) => err && relay.end(DROPPED));
  const heartbeat = setInterval(() => relay.send('pong'), HEARTBEAT_MS);
  const relay: Relay = new Relay({
    // When this fails the connection is gone, which the relay is told.
    send: (data) => void inTurn(() => send(data)).catch(() => {}),
    close() {
      clearInterval(heartbeat);
      client.close();
    },
  });
  relay.id = id;
  client.events.on('stray', (message) => {
    if (textIn(message, 'op') === 'shadow-remote-msg') relay.receive(textIn(message, 'data') ?? '');
  });
  client.events.on('close', (reason) => relay.end(reason ?? 'The server closed the connection.'));
  return relay;
}
