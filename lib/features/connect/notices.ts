// Tells the user when a connection opens, closes or is lost.

import type { App } from '../../app/app';
import { unlessCancelled } from '../../app/connections/cancelled';
import type { Connection } from '../../app/connections/connection';
import { describeSession } from '../../app/connections/describe';
import type { Disposable } from '../../model/events';
import { reconnect } from './reconnect';

/** A server's Clojure and ClojureScript connections that end within this time get one notice. */
const SAME_LOSS_MS = 5000;

export class ConnectionNotices {
  /** The notices that offer to reconnect. */
  private readonly offers = new Map<Connection, { notice: Disposable; time: number }>();

  constructor(private readonly app: App) {
    const { events, subscriptions } = app;
    const { console, dialogs } = app.editor;

    subscriptions.add(
      events.on('connect', ({ session, host }) => {
        const { info } = session;
        console.print({ stream: 'info', text: `Connected to ${describeSession(info)}\n` }, host);
        // Only the JVM is expected to run the helper.
        if (!session.can('compiler') || !info.helperProblem) return;
        const message =
          "Sodalite's helper cannot load in this REPL, so values are shown as printed.";
        dialogs.notify({ level: 'warning', message, detail: info.helperProblem });
      }),
    );
    subscriptions.add(
      events.on('disconnect', ({ connection, reason }) => {
        const text = `Disconnected from ${describeSession(connection.session.info)}\n`;
        console.print({ stream: 'info', text }, connection.host);
        if (reason) this.reportLoss(connection, reason);
      }),
    );
    subscriptions.add(app.connections.events.on('listChange', () => this.withdrawOffers()));
  }

  private reportLoss(connection: Connection, reason: string): void {
    const { app } = this;
    const { name, options, session } = connection;
    const now = Date.now();
    const isReported = [...this.offers].some(
      ([other, { time }]) =>
        now - time < SAME_LOSS_MS &&
        (other.name === options.parent || other.options.parent === name),
    );
    if (isReported) return;
    const retry = (): void => app.attempt(() => unlessCancelled(reconnect(app, connection)));
    const notice = app.editor.dialogs.notify({
      level: 'warning',
      message: `Lost the connection to ${describeSession(session.info)}. ${reason}`,
      actions: options.reopen && [{ label: 'Reconnect', run: retry }],
    });
    if (options.reopen) this.offers.set(connection, { notice, time: now });
  }

  private withdrawOffers(): void {
    for (const [connection, { notice }] of this.offers) {
      if (this.app.connections.lost().includes(connection)) continue;
      this.offers.delete(connection);
      notice.dispose();
    }
  }
}
