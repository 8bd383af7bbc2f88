// The server-side sessions of one nREPL connection: one for each lane and one for tooling, each
// cloned when it is first used.

import { within } from '../limits';
import type { Lane, Run } from '../session/transport';
import type { NreplClient } from './client';
import type { Message } from './message';

/** How long a server gets to answer the requests that close its sessions. */
const CLOSE_MS = 300;

type Purpose = Lane | 'tooling';

export class ServerSessions {
  private readonly sessions = new Map<Purpose, Promise<string | undefined>>();

  constructor(private readonly client: NreplClient) {}

  id(purpose: Purpose): Promise<string | undefined> {
    if (!this.sessions.has(purpose)) this.sessions.set(purpose, this.client.clone());
    return this.sessions.get(purpose)!;
  }

  /** Replaces a session whose thread has died with a copy. */
  async renew(purpose: Purpose): Promise<void> {
    const session = await this.id(purpose);
    this.sessions.set(purpose, this.client.clone(session));
    await this.id(purpose);
    await this.client.send({ op: 'close', session });
  }

  async query(op: string, fields: Readonly<Message>): Promise<Message> {
    return this.client.ask({ ...fields, op, session: await this.id('tooling') });
  }

  async interrupt(run: Run): Promise<Message> {
    return this.client.ask({
      op: 'interrupt',
      session: await this.id(run.lane),
      'interrupt-id': run.id,
    });
  }

  /** Runs `beforeClosing`, closes the sessions, and disconnects even if the server is slow to answer. */
  async close(isConnected: boolean, beforeClosing?: () => Promise<unknown>): Promise<void> {
    const leave = async (): Promise<void> => {
      await beforeClosing?.();
      const ids = await Promise.all(this.sessions.values());
      await Promise.all(ids.map((session) => this.client.send({ op: 'close', session })));
      // nbb ends if it has a reply for a client that has gone.
      await this.client.settled();
    };
    if (isConnected) await within(CLOSE_MS, leave(), 'It did not answer.').catch(() => {});
    this.client.close();
  }
}
