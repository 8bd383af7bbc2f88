// Sends requests on the websocket of a shadow-cljs server, and routes each reply to its request.

import WebSocket from 'ws';
import { messageOf, UserError } from '../../model/errors';
import { Emitter } from '../../model/events';
import type { Endpoint } from '../../model/session';
import { formatEndpoint, isLoopback } from '../endpoint';
import { CONNECT_MS, MAX_MESSAGE_BYTES, within } from '../limits';
import { decode, encode, keyword, type Data } from './transit';

export interface RelayAddress extends Endpoint {
  /** It gives the right to run code, so it must reach no log and no message. */
  readonly token: string;
  readonly secure?: boolean;
}

interface PendingCall {
  readonly to: number | undefined;
  resolve(reply: Data): void;
  reject(error: Error): void;
}

const CLOSED = 'The server closed the connection.';

function describeSocketError(error: NodeJS.ErrnoException): string {
  if (error.code === 'ECONNREFUSED') return 'Nothing is listening there.';
  return /^(Unexpected server response|Parse Error)/.test(error.message)
    ? 'It is not a shadow-cljs server.'
    : error.message;
}

export class Relay {
  readonly events = new Emitter<{ message: Data; close: string | undefined }>();
  private readonly socket: WebSocket;
  private readonly calls = new Map<number, PendingCall>();
  private count = 0;
  private ending: UserError | undefined;

  static async open(address: RelayAddress, signal?: AbortSignal): Promise<Relay> {
    // A server may listen on one address family only.
    const hosts = address.host === 'localhost' ? ['127.0.0.1', '::1'] : [address.host];
    let firstError: unknown;
    for (const host of hosts) {
      const relay = new Relay({ ...address, host });
      const abort = (): void => relay.close();
      signal?.addEventListener('abort', abort);
      try {
        signal?.throwIfAborted();
        await within(CONNECT_MS, relay.handshake(), 'It never answered.');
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

  private constructor(private readonly address: RelayAddress) {
    const { secure, token, host } = address;
    const base = `${secure ? 'wss' : 'ws'}://${formatEndpoint(address)}`;
    this.socket = new WebSocket(
      `${base}/api/remote-relay?server-token=${encodeURIComponent(token)}`,
      {
        maxPayload: MAX_MESSAGE_BYTES,
        // A development server signs its own certificate.
        rejectUnauthorized: !isLoopback(host),
      },
    );
    this.socket.on('message', (bytes) => this.receive(String(bytes)));
    this.socket.on('error', (error) => this.end(this.withoutToken(describeSocketError(error))));
    this.socket.on('close', () => this.end(CLOSED));
  }

  send(op: string, fields: Data = {}): void {
    if (!this.ending) this.socket.send(encode({ ...fields, op: keyword(op) }));
  }

  /** Returns the first reply, even if it is a refusal. Without `to`, the relay itself answers. */
  call(op: string, to: number | undefined, fields: Data = {}): Promise<Data> {
    if (this.ending) return Promise.reject(this.ending);
    return new Promise((resolve, reject) => {
      this.calls.set(++this.count, { to, resolve, reject });
      this.send(op, { ...fields, to, 'call-id': this.count });
    });
  }

  /** Fails the calls to a client that will never answer them. */
  abandon(client: number, reason: string): void {
    for (const [id, call] of this.calls) {
      if (call.to === client && this.calls.delete(id)) call.reject(new UserError(reason));
    }
  }

  close(): void {
    this.end(undefined);
  }

  private handshake(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.events.on('close', () => reject(this.ending));
      this.events.on('message', ({ op }) => {
        if (op === 'access-denied') this.end('It refused the token, which may be an old one.');
        if (op !== 'welcome') return;
        this.send('hello', { 'client-info': { type: keyword('tool'), desc: 'Sodalite' } });
        resolve();
      });
    });
  }

  private receive(text: string): void {
    let message: Data;
    try {
      message = decode(this.withoutToken(text));
    } catch {
      return this.end('It sent something that is not transit.');
    }
    const id = message['call-id'] as number;
    const call = this.calls.get(id);
    if (call && this.calls.delete(id)) call.resolve(message);
    else if (message.op === 'ping') this.send('pong');
    else this.events.emit('message', message);
  }

  /** A runtime knows the token too, and its errors may quote the URL that holds it. */
  private withoutToken(text: string): string {
    const { token } = this.address;
    return token.length < 8 ? text : text.replaceAll(token, '[token]');
  }

  private end(reason: string | undefined): void {
    if (this.ending) return;
    this.ending = new UserError(reason ?? 'The connection was closed.');
    this.socket.terminate();
    this.events.emit('close', reason);
    this.events.clear();
    for (const { reject } of this.calls.values()) reject(this.ending);
    this.calls.clear();
  }
}
