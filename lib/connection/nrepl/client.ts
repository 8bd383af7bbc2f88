// Sends requests on one nREPL connection, and routes each reply to its request.

import { UserError } from '../../model/errors';
import { Emitter } from '../../model/events';
import type { Wire } from '../wire';
import { Framer } from './framer';
import { decode, encode, hasStatus, merge, textIn, type Message } from './message';

interface ClientEvents {
  /** A message that no request waits for, such as output after `done`. */
  stray: Message;
  close: string | undefined;
}

interface Pending {
  onMessage(message: Message): void;
  resolve(): void;
  reject(error: Error): void;
  answered?: Promise<void>;
}

export class NreplClient {
  readonly events = new Emitter<ClientEvents>();
  /** The first message, which answers the probe that detected the protocol. */
  readonly description: Promise<Message>;
  private readonly pending = new Map<string, Pending>();
  private count = 0;
  private closedBecause: UserError | undefined;

  constructor(
    private readonly wire: Wire,
    unread: Buffer,
  ) {
    this.description = new Promise((resolve, reject) => {
      const framer = new Framer((bytes) => {
        const message = decode(bytes);
        resolve(message);
        this.receive(message);
      });
      const closed = (reason: string | undefined): void => reject(this.closed(reason));
      wire.read({ data: (chunk) => framer.push(chunk), closed }, unread);
    });
    // A further connection to a known server sends no probe, and nobody waits for this.
    this.description.catch(() => {});
  }

  /** Resolves at `done`, or when the request is forgotten. Rejects when the connection closes. */
  send(request: Message, onMessage: (message: Message) => void = () => {}): Promise<void> {
    if (this.closedBecause) return Promise.reject(this.closedBecause);
    const id = textIn(request, 'id') ?? String(++this.count);
    const answered = new Promise<void>((resolve, reject) => {
      this.pending.set(id, { onMessage, resolve, reject });
      this.wire.write(encode({ ...request, id }));
    });
    this.pending.get(id)!.answered = answered;
    return answered;
  }

  /** Resolves when every request that is under way has ended. */
  async settled(): Promise<void> {
    await Promise.allSettled([...this.pending.values()].map(({ answered }) => answered));
  }

  /** Sends a request, and merges its replies. */
  async ask(request: Message): Promise<Message> {
    let merged: Message = {};
    await this.send(request, (message) => (merged = merge(merged, message)));
    return merged;
  }

  /** Returns a new session's id. A copy of another starts with its bindings. */
  async clone(session?: string): Promise<string | undefined> {
    return textIn(await this.ask({ op: 'clone', session }), 'new-session');
  }

  isPending(id: string): boolean {
    return this.pending.has(id);
  }

  forget(id: string): void {
    this.pending.get(id)?.resolve();
    this.pending.delete(id);
  }

  close(): void {
    this.wire.close();
  }

  private receive(message: Message): void {
    const id = textIn(message, 'id') ?? '';
    const pending = this.pending.get(id);
    if (!pending) return this.events.emit('stray', message);
    pending.onMessage(message);
    if (hasStatus(message, 'done')) this.forget(id);
  }

  private closed(reason: string | undefined): UserError {
    const error = (this.closedBecause = new UserError(reason ?? 'The connection was closed.'));
    this.events.emit('close', reason);
    for (const { reject } of this.pending.values()) reject(error);
    this.pending.clear();
    return error;
  }
}
