// Sends requests to the relay of a shadow-cljs server, and routes each reply to its request.

import { UserError } from '../../model/errors';
import { Emitter } from '../../model/events';
import { decode, encode, keyword, type Data } from './transit';

/** The JVM is the relay's first client. */
export const JVM = 1;

/** Carries transit text to the relay. What comes back must be passed to `receive`. */
export interface RelayChannel {
  send(text: string): void;
  close(): void;
}

interface PendingCall {
  readonly to: number | undefined;
  resolve(reply: Data): void;
  reject(error: Error): void;
}

export class Relay {
  readonly events = new Emitter<{ message: Data; close: string | undefined }>();
  /** The editor's own id among the relay's clients. */
  id = 0;
  private readonly calls = new Map<number, PendingCall>();
  private count = 0;
  private ending: UserError | undefined;

  constructor(private readonly channel: RelayChannel) {}

  send(op: string, fields: Data = {}): void {
    if (!this.ending) this.channel.send(encode({ ...fields, op: keyword(op) }));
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

  receive(text: string): void {
    let message: Data;
    try {
      message = decode(text);
    } catch {
      return this.end('It sent something that is not transit.');
    }
    const id = message['call-id'] as number;
    const call = this.calls.get(id);
    if (call && this.calls.delete(id)) call.resolve(message);
    else if (message.op === 'ping') this.send('pong');
    else this.events.emit('message', message);
  }

  end(reason: string | undefined): void {
    if (this.ending) return;
    this.ending = new UserError(reason ?? 'The connection was closed.');
    this.channel.close();
    this.events.emit('close', reason);
    this.events.clear();
    for (const { reject } of this.calls.values()) reject(this.ending);
    this.calls.clear();
  }
}
