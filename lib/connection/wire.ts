// The TCP or Unix-socket connection under the nREPL and socket transports.

import dns from 'node:dns/promises';
import net from 'node:net';
import { messageOf, UserError } from '../model/errors';
import type { Endpoint } from '../model/session';
import { within } from '../model/within';
import { SLICE_MS } from '../slices';
import { CONNECT_MS } from './limits';

export interface Receiver {
  /**
   * The chunk's bytes last only for this call. Throws only to refuse what it got, which closes the
   * wire. Listeners' errors stop in the session.
   */
  data(chunk: Buffer): void;
  /** Called once. There is no reason when this side closed it. */
  closed(reason: string | undefined): void;
}

const READ_BYTES = 64 * 1024;

/** How long a server has to close its side after we have closed ours. */
const LINGER_MS = 1000;

const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'Nothing is listening there.',
  ENOTFOUND: 'There is no such host.',
  EAI_AGAIN: 'The host name could not be looked up.',
  ECONNRESET: 'The server closed the connection.',
  EPIPE: 'The server closed the connection.',
  ENOENT: 'There is no such socket.',
  ENOTSOCK: 'That file is not a socket.',
  EACCES: 'You have no permission to use it.',
};

function describeNetworkError(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}

/** A server may listen on one address family, whichever `localhost` resolves to first. */
async function addressesOf(host: string): Promise<string[]> {
  if (host.toLowerCase() === 'localhost') return ['127.0.0.1', '::1'];
  return (await dns.lookup(host, { all: true })).map(({ address }) => address);
}

async function targetsOf({ host, port, socket }: Endpoint): Promise<net.NetConnectOpts[]> {
  if (socket !== undefined) return [{ path: socket }];
  const options = { port, noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 };
  return (await addressesOf(host)).map((address) => ({ ...options, host: address }));
}

/** A connection whose reader can be changed, and that never keeps the editor busy for long. */
export class Wire {
  private readonly socket: net.Socket;
  /** What arrived while there was no receiver. */
  private readonly early: Buffer[] = [];
  private receiver: Receiver | undefined;
  private ending: { reason: string | undefined } | undefined;
  private sliceStart: number | undefined;

  static async open(endpoint: Endpoint): Promise<Wire> {
    let firstError: unknown;
    try {
      for (const target of await targetsOf(endpoint)) {
        try {
          return await new Wire(target).connected();
        } catch (error) {
          firstError ??= error;
        }
      }
    } catch (error) {
      firstError = error;
    }
    throw new UserError(describeNetworkError(firstError));
  }

  private constructor(target: net.NetConnectOpts) {
    // A new buffer for each read would make V8 collect its whole heap every few megabytes.
    const buffer = Buffer.allocUnsafeSlow(READ_BYTES);
    const callback = (size: number): boolean => (this.deliver(buffer.subarray(0, size)), true);
    this.socket = net.connect({ ...target, onread: { buffer, callback } }).pause();
    this.socket.on('error', (error) => this.end(describeNetworkError(error)));
    this.socket.on('close', () => this.end(CAUSES.ECONNRESET));
  }

  /** `unread` is what an earlier receiver took but did not use. */
  read(receiver: Receiver, unread?: Buffer): void {
    this.receiver = receiver;
    if (this.ending) return receiver.closed(this.ending.reason);
    const waiting = Buffer.concat([...(unread ? [unread] : []), ...this.early.splice(0)]);
    if (waiting.length > 0) this.deliver(waiting);
    if (this.receiver) this.socket.resume();
  }

  /** Keeps what arrives for the next receiver. */
  suspend(): void {
    this.receiver = undefined;
    this.socket.pause();
  }

  write(data: string | Uint8Array): void {
    if (!this.ending) this.socket.write(data);
  }

  close(): void {
    this.end(undefined);
  }

  private async connected(): Promise<this> {
    const connecting = new Promise((resolve, reject) =>
      this.socket.once('connect', resolve).once('error', reject),
    );
    try {
      await within(CONNECT_MS, connecting, 'It did not accept the connection in time.');
      return this;
    } catch (error) {
      this.socket.destroy();
      throw error;
    }
  }

  private end(reason: string | undefined): void {
    if (this.ending) return;
    this.ending = { reason };
    // Destroying a socket that has unread data resets it, which ends an nbb server.
    if (reason === undefined) this.socket.end().resume().unref();
    setTimeout(() => this.socket.destroy(), reason === undefined ? LINGER_MS : 0).unref?.();
    this.receiver?.closed(reason);
  }

  private deliver(chunk: Buffer): void {
    if (this.ending) return;
    if (!this.receiver) {
      this.early.push(Buffer.from(chunk));
      return void this.socket.pause();
    }
    if (this.sliceStart === undefined) {
      this.sliceStart = performance.now();
      setImmediate(() => {
        this.sliceStart = undefined;
        if (this.receiver) this.socket.resume();
      });
    }
    try {
      this.receiver.data(chunk);
    } catch (error) {
      this.end(messageOf(error));
    }
    // While it is paused, TCP holds the server back too, so a flood costs no memory here.
    if (performance.now() - this.sliceStart > SLICE_MS) this.socket.pause();
  }
}
