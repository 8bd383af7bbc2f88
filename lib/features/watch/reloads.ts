// Brings watch points back into functions that were reloaded, or marks them as dead.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { definitionOf, topBlockOf } from './captures';
import { WatchPoints } from './registry';
import { callWatchModule, type WatchPoint } from './watch-point';

export class Reloads {
  private readonly pending = new Map<Connection, Promise<unknown>>();

  constructor(private readonly app: App) {
    app.subscriptions.add(
      app.events.on('connect', (connection) =>
        connection.session.helper?.events.on('redefined', () => void this.catchUp(connection)),
      ),
    );
  }

  /** Undefined when there is nothing to wait for. Those who wait go on in the order they came. */
  catchUp(connection: Connection): Promise<unknown> | undefined {
    const earlier = this.pending.get(connection);
    if (!earlier && this.installed(connection).length === 0) return undefined;
    const work: Promise<unknown> = Promise.resolve(earlier)
      .then(() => this.check(connection))
      .catch((error) => this.app.connections.all().includes(connection) && this.app.report(error))
      .finally(() => this.pending.get(connection) === work && this.pending.delete(connection));
    this.pending.set(connection, work);
    return work;
  }

  private installed(connection: Connection): WatchPoint[] {
    return this.app
      .part(WatchPoints)
      .all()
      .filter((one) => one.connection === connection && one.capture?.installs && one.definition);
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
