// Reaches the relay of shadow-cljs through its websocket.

import WebSocket from 'ws';
import { messageOf, UserError } from '../../model/errors';
import type { Endpoint } from '../../model/session';
import { within } from '../../model/within';
import { formatEndpoint, isLoopback } from '../endpoint';
import { CONNECT_MS, MAX_MESSAGE_BYTES } from '../limits';
import { Relay } from './relay';
import { keyword } from './transit';

export interface RelayAddress extends Endpoint {
  /** It gives the right to run code, so it must reach no log and no message. */
  readonly token: string;
  readonly secure?: boolean;
}

function describeSocketError(error: NodeJS.ErrnoException): string {
  if (error.code === 'ECONNREFUSED') return 'Nothing is listening there.';
  return /^(Unexpected server response|Parse Error)/.test(error.message)
    ? 'It is not a shadow-cljs server.'
    : error.message;
}

function connect(address: RelayAddress): Relay {
  const { secure, token, host } = address;
  const base = `${secure ? 'wss' : 'ws'}://${formatEndpoint(address)}`;
  const socket = new WebSocket(
    `${base}/api/remote-relay?server-token=${encodeURIComponent(token)}`,
    {
      maxPayload: MAX_MESSAGE_BYTES,
      // A development server signs its own certificate.
      rejectUnauthorized: !isLoopback(host),
    },
  );
  // A runtime knows the token too, and its errors may quote the URL that holds it.
  const withoutToken = (text: string): string =>
    token.length < 8 ? text : text.replaceAll(token, '[token]');
  const relay = new Relay({ send: (text) => socket.send(text), close: () => socket.terminate() });
  socket.on('message', (bytes) => relay.receive(withoutToken(String(bytes))));
  socket.on('error', (error) => relay.end(withoutToken(describeSocketError(error))));
  socket.on('close', () => relay.end('The server closed the connection.'));
  return relay;
}

function handshake(relay: Relay): Promise<void> {
  return new Promise((resolve, reject) => {
    relay.events.on('close', (reason) => reject(new UserError(reason ?? 'It was cancelled.')));
    relay.events.on('message', (message) => {
      if (message.op === 'access-denied')
        relay.end('It refused the token, which may be an old one.');
      if (message.op !== 'welcome') return;
      relay.id = message['client-id'] as number;
      relay.send('hello', { 'client-info': { type: keyword('tool'), desc: 'Sodalite' } });
      resolve();
    });
  });
}

export async function openWebsocket(address: RelayAddress, signal?: AbortSignal): Promise<Relay> {
  // A server may listen on one address family only.
  const hosts = address.host === 'localhost' ? ['127.0.0.1', '::1'] : [address.host];
  let firstError: unknown;
  for (const host of hosts) {
    const relay = connect({ ...address, host });
    const abort = (): void => relay.close();
    signal?.addEventListener('abort', abort);
    try {
      signal?.throwIfAborted();
      await within(CONNECT_MS, handshake(relay), 'It never answered.');
      return relay;
    } catch (error) {
      relay.close();
      firstError ??= error;
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }
  const where = formatEndpoint(address);
  throw new UserError(`Cannot connect to shadow-cljs at ${where}. ${messageOf(firstError)}`);
}
