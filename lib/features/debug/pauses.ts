// Keeps the list of threads that are paused at breakpoints, shows one, and lets them go.

import pLimit from 'p-limit';
import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import type { PausedThread } from '../../model/debugging';
import { UserError } from '../../model/errors';
import { count } from '../../render/controls';
import { callDebugger } from './helper';
import { Points } from './points';
import { Stepper } from './stepper';

export interface Pause extends PausedThread {
  readonly connection: Connection;
}

export class Pauses {
  /** Oldest first. */
  all: readonly Pause[] = [];
  /** The one that is shown, evaluated on and continued. */
  chosen: Pause | undefined;
  private readonly known = new WeakSet<Connection>();
  private readonly waiting = new Set<Connection>();
  private readonly enqueue = pLimit(1);

  constructor(private readonly app: App) {
    app.subscriptions.add(
      app.events.on('disconnect', ({ connection }) => void this.update(connection, async () => [])),
    );
  }

  listen(connection: Connection): void {
    if (this.known.has(connection)) return;
    this.known.add(connection);
    connection.session.helper!.events.on('debug-paused', () => void this.refresh(connection));
  }

  /** Without an id, lets all of a REPL's threads go. */
  release(connection: Connection, id?: string): Promise<unknown> {
    return this.update(connection, () => callDebugger(connection, 'debug-pause/continue', { id }));
  }

  async show(pause: Pause): Promise<void> {
    const { connection, id } = pause;
    this.chosen = pause;
    await this.app
      .part(Stepper)
      .open(
        connection,
        (view) => callDebugger(connection, 'debug-pause/open', { id, view }),
        pause,
      );
  }

  private refresh(connection: Connection): Promise<unknown> {
    return this.update(connection, () => callDebugger(connection, 'debug-pause/paused', {}));
  }

  /** One at a time, so that an older list never replaces a newer one. */
  private update(connection: Connection, list: () => Promise<PausedThread[]>): Promise<unknown> {
    const work = async (): Promise<void> => {
      // When this fails the connection is gone, which lets its threads go.
      const threads = await list().catch(() => []);
      const others = this.all.filter((pause) => pause.connection !== connection);
      this.all = [...others, ...threads.map((thread) => ({ ...thread, connection }))];
      if (threads.length > 0) this.wait(connection);
      this.showStatus();
      if (this.all.some(({ id }) => id === this.chosen?.id)) return;
      const stepper = this.app.part(Stepper);
      if (stepper.current?.pause) stepper.close();
      this.chosen = undefined;
      if (this.all[0]) await this.show(this.all[0]);
    };
    return this.enqueue(work).catch((error: unknown) => {
      // A thread may go on while it is being opened.
      if (!(error instanceof UserError)) this.app.report(error);
    });
  }

  /** The REPL counts as busy while a thread is paused, so Break Evaluation lets them go. */
  private wait(connection: Connection): void {
    if (this.waiting.has(connection)) return;
    this.waiting.add(connection);
    const done = (): unknown => (this.waiting.delete(connection), this.refresh(connection));
    callDebugger(connection, 'debug-pause/wait', {}, { interruptible: true }).then(done, done);
  }

  private showStatus(): void {
    const { app, all } = this;
    if (app.signal.aborted) return;
    const item = {
      text: `${count(all.length, 'thread')} paused`,
      tooltip: all.map(({ thread }) => thread).join(', '),
      tone: 'warning',
      onClick: () => app.attempt(() => chooseThread(app)),
    } as const;
    app.editor.status.set('paused', all.length > 0 ? item : undefined);
  }
}

export async function continueThread(app: App): Promise<void> {
  const pauses = app.part(Pauses);
  if (!pauses.chosen) return app.inform('No thread is paused.');
  await pauses.release(pauses.chosen.connection, pauses.chosen.id);
}

export async function chooseThread(app: App): Promise<void> {
  const pauses = app.part(Pauses);
  if (pauses.all.length === 0) return app.inform('No thread is paused.');
  const choices = pauses.all.map((pause) => ({
    label: pause.thread,
    detail: app.part(Points).get(pause.breakpoint)?.title,
    value: pause,
  }));
  const pause = await app.editor.dialogs.pick('Show which paused thread?', choices);
  if (pause) await pauses.show(pause);
}

export async function stopDebugging(app: App): Promise<void> {
  const pauses = app.part(Pauses);
  app.part(Stepper).close();
  for (const connection of new Set(pauses.all.map((pause) => pause.connection)))
    await pauses.release(connection);
}
