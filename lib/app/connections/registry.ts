// Keeps the open, pending and lost connections, and finds the one for a document.

import { isSameEndpoint } from '../../connection/endpoint';
import type { Document } from '../../model/document';
import { UserError } from '../../model/errors';
import { disposable, Emitter, type Disposable } from '../../model/events';
import type { Language } from '../../model/language';
import type { Session } from '../../model/session';
import type { App } from '../app';
import { settingAt } from '../settings/lookup';
import { Cancelled } from './cancelled';
import { Connection, type ConnectionOptions } from './connection';
import { route } from './routing';

/** Overrides routing for a document, such as the config file. Undefined leaves it to routing. */
export type Claim = (document: Document) => Connection | undefined;

/** A connection that is being opened. */
export interface Attempt {
  /** `Starting Leiningen` */
  readonly label: string;
  cancel(): void;
}

/** The open connections, oldest first, and those that are being opened or were lost. */
export class Connections {
  /** `listChange` is for the lists and the pins. `change` is for those and each session's state. */
  readonly events = new Emitter<{ change: undefined; listChange: undefined }>();
  private open: readonly Connection[] = [];
  private lostOnes: readonly Connection[] = [];
  private readonly pending = new Map<Attempt, Promise<unknown>>();
  private readonly claims = new Set<Claim>();
  /** By name, so that a pin outlasts reconnecting. */
  private readonly pins = new Map<Language, string>();
  private readonly suspended = new WeakSet<Connection>();
  private readonly releasing = new Set<Promise<void>>();

  constructor(private readonly app: App) {}

  all(): readonly Connection[] {
    return this.open;
  }

  /** Those that ended without the user's asking, and can be opened again. */
  lost(): readonly Connection[] {
    return this.lostOnes;
  }

  attempts(): readonly Attempt[] {
    return [...this.pending.keys()];
  }

  named(name: string): Connection {
    const found = this.open.find((connection) => connection.name === name);
    if (found) return found;
    const names = this.open.map((connection) => connection.name).join(', ');
    throw new UserError(`No REPL is connected as ${name}.${names && ` Connected: ${names}.`}`);
  }

  /** The connection that evaluates a document's code. Without one, the pinned or the latest. */
  for(document: Document | undefined): Connection | undefined {
    if (!document) return this.open.findLast((one) => this.isPinned(one)) ?? this.open.at(-1);
    for (const claim of this.claims) {
      const claimed = claim(document);
      if (claimed) return claimed;
    }
    const able = this.open.filter(({ language }) => language.name === document.language);
    if (able.length < 2) return able[0];
    return (
      able.find((one) => this.isPinned(one)) ??
      route(able, document.path, settingAt(this.app, 'eval-mode', document.path))
    );
  }

  /** The active document's connection, or with none the latest. */
  current(): Connection | undefined {
    return this.for(this.app.editor.workspace.activeDocument()) ?? this.for(undefined);
  }

  addClaim(claim: Claim): Disposable {
    this.claims.add(claim);
    return disposable(() => this.claims.delete(claim));
  }

  isPinned({ language, name }: Connection): boolean {
    return this.pins.get(language) === name;
  }

  /** A pinned connection gets every file of its language. */
  setPinned(connection: Connection, pinned: boolean): void {
    if (pinned) this.pins.set(connection.language, connection.name);
    else if (this.isPinned(connection)) this.pins.delete(connection.language);
    this.changed();
  }

  /** Lists work that leads to a connection, so that it shows and can be cancelled. */
  async attempt<T>(label: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const ending = new AbortController();
    const attempt = { label, cancel: () => ending.abort() };
    if (this.app.signal.aborted) throw new UserError('Sodalite was deactivated.');
    const working = work(ending.signal);
    this.pending.set(attempt, working);
    this.changed();
    try {
      return await working;
    } catch (error) {
      throw ending.signal.aborted ? new Cancelled(`${label} was cancelled.`) : error;
    } finally {
      this.pending.delete(attempt);
      this.changed();
    }
  }

  add(session: Session, options: ConnectionOptions = {}): Connection {
    const { app } = this;
    if (app.signal.aborted) {
      void session.close();
      throw new UserError('Sodalite was deactivated.');
    }
    const connection = this.replaceLost(session, options);
    this.open = [...this.open, connection];
    session.on('output', (output) => app.events.emit('output', { connection, output }));
    session.on('tap', (value) => app.events.emit('tap', { connection, value }));
    session.on('warning', (message) => app.editor.dialogs.notify({ level: 'warning', message }));
    session.on('change', () => this.events.emit('change', undefined));
    session.on('close', ({ reason }) => this.remove(connection, reason));
    app.events.emit('connect', connection);
    this.changed();
    return connection;
  }

  /** Closes an open connection or forgets a lost one, and waits for its process to end. */
  async close(connection: Connection): Promise<void> {
    this.suspended.delete(connection);
    await connection.session.close();
    if (this.lostOnes.includes(connection)) this.forget(connection);
    await Promise.all(this.releasing);
  }

  /** Closes the session, but keeps its process and lists it as lost, ready to be opened again. */
  async suspend(connection: Connection): Promise<void> {
    this.suspended.add(connection);
    await connection.session.close();
  }

  async cancelAttempts(): Promise<void> {
    for (const attempt of this.attempts()) attempt.cancel();
    await Promise.allSettled(this.pending.values());
  }

  async closeAll(): Promise<void> {
    const closing = [...this.open, ...this.lostOnes].map((connection) => this.close(connection));
    await Promise.all([this.cancelAttempts(), ...closing]);
  }

  /** The first of `clj`, `clj:2` and so on that no open connection has. */
  freeName(wanted: string): string {
    const taken = new Set(this.open.map(({ name }) => name));
    let name = wanted;
    for (let number = 2; taken.has(name); number++) name = `${wanted}:${number}`;
    return name;
  }

  /** Makes a connection. It replaces a lost one that had the same address or name. */
  private replaceLost(session: Session, given: ConnectionOptions): Connection {
    const { info } = session;
    const same = this.lostOnes.find(
      ({ name, session: { info: old } }) =>
        isSameEndpoint(old, info) && old.dialect === info.dialect && (given.name ?? name) === name,
    );
    // If we started its process, we must still end it, however the user reconnected.
    const options = same?.options.release && !given.release ? same.options : given;
    const name = this.freeName(given.name ?? same?.name ?? info.dialect);
    const replaced = this.lostOnes.filter((old) => old === same || old.name === name);
    this.lostOnes = this.lostOnes.filter((old) => !replaced.includes(old));
    for (const old of replaced) if (old.options.release !== options.release) this.release(old);
    return new Connection(this.app, session, name, options);
  }

  private remove(connection: Connection, reason: string | undefined): void {
    this.open = this.open.filter((other) => other !== connection);
    const unasked = reason !== undefined || this.suspended.has(connection);
    if (unasked && connection.options.reopen) this.lostOnes = [...this.lostOnes, connection];
    else this.forget(connection);
    this.app.events.emit('disconnect', { connection, reason });
    this.changed();
  }

  private forget(connection: Connection): void {
    this.lostOnes = this.lostOnes.filter((other) => other !== connection);
    this.setPinned(connection, false);
    // Connections into the same process close first, or they would be reported as lost.
    const inside = (other: Connection): boolean => other.options.parent === connection.name;
    if (connection.options.release)
      for (const child of [...this.open, ...this.lostOnes].filter(inside)) void this.close(child);
    this.release(connection);
  }

  private release({ options }: Connection): void {
    const released = options.release?.().finally(() => this.releasing.delete(released!));
    if (released) this.releasing.add(released);
  }

  private changed(): void {
    this.events.emit('listChange', undefined);
    this.events.emit('change', undefined);
  }
}
