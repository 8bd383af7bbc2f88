// The server-side sessions of one nREPL connection: one for each lane and one for tooling, each
// cloned when it is first used.

import { within } from '../../model/within';
import { succeedsSoon } from '../limits';
import type { Purpose, Run } from '../session/transport';
import type { NreplClient } from './client';
import type { Message } from './message';

/** How long a server gets to close its sessions. nREPL prints a trace if we leave before its answer. */
const CLOSE_MS = 1000;

export class ServerSessions {
  private readonly sessions = new Map<Purpose, Promise<string | undefined>>();

  constructor(readonly client: NreplClient) {}

  id(purpose: Purpose): Promise<string | undefined> {
    if (!this.sessions.has(purpose)) this.sessions.set(purpose, this.client.clone());
    return this.sessions.get(purpose)!;
  }

  /** Replaces a session whose thread has died with a copy. */
  async renew(purpose: Purpose): Promise<void> {
    const session = await this.id(purpose);
    this.sessions.set(purpose, this.client.clone(session));
    await this.id(purpose);
    // Closing may wait for the old thread.
    this.client.send({ op: 'close', session }).catch(() => {});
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

  /** Frees a run's lane by nREPL's own interrupt, or else with a new session. */
  async abandon(run: Run): Promise<boolean> {
    await succeedsSoon(this.interrupt(run));
    if (!this.client.isPending(run.id)) return true;
    const isFree = await succeedsSoon(this.renew(run.lane));
    if (isFree) this.client.forget(run.id);
    return isFree;
  }

  /** Runs `beforeClosing` and closes the sessions, but does not wait long for a slow server. */
  async leave(beforeClosing?: () => Promise<unknown>): Promise<void> {
    const leaving = async (): Promise<void> => {
      await beforeClosing?.().catch(() => {});
      const ids = await Promise.all(this.sessions.values());
      await Promise.all(ids.map((session) => this.client.send({ op: 'close', session })));
      // nbb ends if it has a reply for a client that has gone.
      await this.client.settled();
    };
    await within(CLOSE_MS, leaving(), 'It did not answer.').catch(() => {});
  }

  async close(isConnected: boolean, beforeClosing?: () => Promise<unknown>): Promise<void> {
    if (isConnected) await this.leave(beforeClosing);
    this.client.close();
  }
}
