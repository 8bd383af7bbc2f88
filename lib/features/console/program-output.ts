// Asks each JVM for the program's own output, and shows its uncaught exceptions in the console.

import { randomUUID } from 'node:crypto';
import path from 'node:path';
import pLimit, { type LimitFunction } from 'p-limit';
import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { resultOf } from '../../app/results';
import { settingAt } from '../../app/settings/lookup';
import { PROJECT_FILE } from '../../app/settings/project-files';
import { isLoopback } from '../../connection/endpoint';
import { messageOf } from '../../model/errors';
import { count } from '../../render/controls';
import { ConsoleOpener } from './output';

function droppedText({ characters, exceptions }: Record<string, number>): string {
  const parts = [
    characters && count(characters, 'character'),
    exceptions && count(exceptions, 'uncaught exception'),
  ];
  return `The program's output came faster than it could be shown. Left out: ${parts.filter(Boolean).join(' and ')}.\n`;
}

export class ProgramOutput {
  /** Lets a JVM tell this window's connections from those of other editors. */
  private readonly editor = randomUUID();
  /** A connection's requests go one at a time, because the helper may run two calls in any order. */
  private readonly queues = new WeakMap<Connection, LimitFunction>();

  constructor(private readonly app: App) {
    const { preferences, workspace } = app.editor;
    const askAll = (): void => app.connections.all().forEach((one) => this.ask(one));
    app.subscriptions.add(preferences.onDidChange('program-output', askAll));
    app.subscriptions.add(
      workspace.on('save', (saved) => path.basename(saved.path ?? '') === PROJECT_FILE && askAll()),
    );
  }

  /** Nothing waits for this, so the helper's modules for it do not delay the first result. */
  listenTo(connection: Connection): void {
    const { app } = this;
    const { host, session } = connection;
    const helper = session.helper!;
    helper.events.on('uncaught', (data) => {
      const { thread, failure } = data as { thread: string; failure: unknown };
      const state = { type: 'failure', failure: helper.failure(failure) } as const;
      app.editor.console.add(resultOf(`Uncaught in thread ${thread}`, host, state));
      app.part(ConsoleOpener).openOnce();
    });
    helper.events.on('output-dropped', (data) =>
      this.note(connection, droppedText(data as Record<string, number>)),
    );
    helper.events.on('ready', () => this.ask(connection));
    this.ask(connection);
  }

  /** Resolves when the JVM has done as the setting says. */
  async settled(connection: Connection): Promise<void> {
    await this.queues.get(connection)?.(() => {});
  }

  private ask(connection: Connection): void {
    const { session, options } = connection;
    if (!session.can('program-output')) return;
    const send = async (): Promise<void> => {
      const setting = settingAt(this.app, 'program-output', options.root);
      await session.helper!.call('output/listen', {
        editor: this.editor,
        wants: setting === 'always' || (setting === 'local' && isLoopback(session.info.host)),
        readsProcess: options.release !== undefined,
      });
    };
    const report = (error: unknown): void => {
      const message = messageOf(error);
      if (this.app.connections.all().includes(connection) && !/no longer connected/.test(message))
        this.note(connection, `The program's own output cannot be shown: ${message}\n`);
    };
    if (!this.queues.has(connection)) this.queues.set(connection, pLimit(1));
    void this.queues.get(connection)!(() => send().catch(report));
  }

  private note({ host }: Connection, text: string): void {
    this.app.editor.console.print({ stream: 'info', text }, host);
  }
}
