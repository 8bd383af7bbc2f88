// Brings watch points back into functions that were reloaded, or marks them as dead.

import pLimit, { type LimitFunction } from 'p-limit';
import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import type { Document } from '../../model/document';
import { definitionOf, topBlockOf } from './captures';
import { WatchPoints } from './registry';
import { callWatchModule, type WatchPoint } from './watch-point';

export class Reloads {
  private readonly queues = new WeakMap<Connection, LimitFunction>();

  constructor(private readonly app: App) {
    app.subscriptions.add(
      app.events.on('connect', (connection) =>
        connection.session.helper?.events.on('redefined', () => void this.catchUp(connection)),
      ),
    );
    app.subscriptions.add(app.editor.workspace.on('save', (document) => this.announce(document)));
  }

  /** Undefined when there is nothing to wait for. Those who wait go on in the order they came. */
  catchUp(connection: Connection): Promise<unknown> | undefined {
    const queue = this.queues.get(connection);
    const isIdle = !queue || queue.activeCount + queue.pendingCount === 0;
    if (isIdle && this.installed(connection).length === 0) return undefined;
    return this.inTurn(connection, () => this.check(connection));
  }

  private inTurn(connection: Connection, work: () => Promise<unknown>): Promise<unknown> {
    const queue = this.queues.get(connection) ?? pLimit(1);
    this.queues.set(connection, queue);
    return queue(work).catch(
      (error) => this.app.connections.all().includes(connection) && this.app.report(error),
    );
  }

  /** The program may load a saved file at any moment, so it must know the new text beforehand. */
  private announce(document: Document): void {
    for (const watch of this.app.part(WatchPoints).all())
      if (watch.document === document && watch.capture?.attaches && watch.definition)
        void this.inTurn(watch.connection, async () => watch.isRemoved || watch.attach());
  }

  private installed(connection: Connection): WatchPoint[] {
    return this.app
      .part(WatchPoints)
      .all()
      .filter((one) => one.connection === connection && one.definition)
      .filter(({ capture }) => capture?.installs || capture?.attaches);
  }

  private async check(connection: Connection): Promise<void> {
    const stale = new Set(await callWatchModule(connection, 'stale', {}));
    for (const watch of this.installed(connection)) {
      if (stale.has(watch.id)) for (const { id } of await this.rearm(watch)) stale.delete(id);
      if (!watch.isRemoved) watch.setDead(stale.has(watch.id));
    }
  }

  /** What was loaded may be the editor's text, or what it was before an unsaved edit. */
  private async rearm(watch: WatchPoint): Promise<WatchPoint[]> {
    const { connection, document, id } = watch;
    if (watch.capture?.attaches) return !watch.isRemoved && (await watch.attach()) ? [watch] : [];
    const others = this.installed(connection).filter((one) => one.document === document);
    for (const definition of [definitionOf(watch, others), watch.definition]) {
      if (!definition?.sites.has(watch) || watch.isRemoved) continue;
      const source = topBlockOf(definition);
      const holders = await callWatchModule(connection, 'rearm', { id, source });
      if (!holders) continue;
      const warned = watch.holdersWarning;
      for (const [one] of definition.sites) one.armed(definition, holders);
      const message = watch.holdersWarning;
      if (message && message !== warned)
        this.app.editor.dialogs.notify({ level: 'warning', message });
      return [...definition.sites.keys()];
    }
    return [];
  }
}
