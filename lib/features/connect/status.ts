// Shows the active document's connection in the status bar.

import type { App } from '../../app/app';
import { unlessCancelled } from '../../app/connections/cancelled';
import { describeSession } from '../../app/connections/describe';
import { ensureConnection } from '../../app/connections/ensure';
import { formatEndpoint } from '../../connection/endpoint';
import { languageNamed } from '../../languages';
import type { StatusItem } from '../../model/editor';
import type { Disposable } from '../../model/events';

/** An evaluation that is over sooner than this never shows as busy. */
const SETTLE_MS = 150;

export class ConnectionStatus implements Disposable {
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly app: App) {
    const { subscriptions, editor } = app;
    subscriptions.add(app.connections.events.on('change', () => this.updateSoon()));
    subscriptions.add(app.connections.events.on('listChange', () => this.update()));
    subscriptions.add(editor.workspace.on('activate', () => this.update()));
    subscriptions.add(editor.preferences.onDidChange('eval-mode', () => this.update()));
    this.update();
  }

  dispose(): void {
    clearTimeout(this.timer);
  }

  private updateSoon(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.update();
    }, SETTLE_MS);
  }

  private update(): void {
    const { editor, signal } = this.app;
    if (signal.aborted) return;
    editor.status.set('connection', this.item());
    editor.status.set('lost', this.lostItem());
  }

  private item(): StatusItem | undefined {
    const { app } = this;
    const { connections } = app;
    const document = app.editor.workspace.activeDocument();
    const [attempt] = connections.attempts();
    const onClick = (): void => this.list();
    if (attempt)
      return { text: `${attempt.label}…`, tooltip: 'Click to cancel', tone: 'busy', onClick };
    const connection = document?.language ? connections.for(document) : connections.current();
    if (connection) {
      const { name, session } = connection;
      const others = connections.all().filter((other) => other !== connection);
      const address = !connection.isInEditor && formatEndpoint(session.info);
      const states = [connections.isPinned(connection) && 'pinned', session.busy && 'busy'];
      const text = [[name, address].filter(Boolean).join(' '), ...states]
        .filter(Boolean)
        .join(' · ');
      return {
        text: others.length > 0 ? `${text} +${others.length}` : text,
        tooltip: [connection, ...others]
          .map((one) => `${one.name}: ${describeSession(one.session.info)}`)
          .join('\n'),
        tone: session.busy ? 'busy' : 'good',
        onClick,
      };
    }
    if (!languageNamed(document?.language)?.servers) return undefined;
    return {
      text: 'No REPL',
      tooltip: 'Connect to a REPL',
      tone: 'quiet',
      onClick: () => app.attempt(() => ensureConnection(app, document)),
    };
  }

  private lostItem(): StatusItem | undefined {
    const names = this.app.connections.lost().map(({ name }) => name);
    if (names.length === 0 || this.app.connections.attempts().length > 0) return undefined;
    const text = `${names.join(', ')} lost`;
    return { text, tooltip: 'Click to reconnect', tone: 'bad', onClick: () => this.list() };
  }

  private list(): void {
    this.app.attempt(async () => {
      await unlessCancelled((await import('./list')).listConnections(this.app));
    });
  }
}
