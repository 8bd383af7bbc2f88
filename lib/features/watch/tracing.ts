// Turns the tracing of calls on and off, and shows the trace.

import path from 'node:path';
import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { settingAt } from '../../app/settings/lookup';
import { UserError } from '../../model/errors';
import { Emitter } from '../../model/events';
import { Result } from '../../model/result';
import type { TracedCall } from '../../model/watching';
import { WatchPoints } from './registry';
import { callWatchModule } from './watch-point';

/** A trace on show is fetched again no more often than this. */
const REFRESH_MS = 300;

function traces({ session }: Connection): boolean {
  return session.can('tracing');
}

/** Turns tracing on in each REPL that can trace, as soon as it connects. */
export class Tracing {
  private readonly off = new WeakSet<Connection>();
  private readonly starting = new Map<Connection, Promise<unknown>>();

  constructor(private readonly app: App) {
    const { events, subscriptions, editor } = app;
    const configureAll = (): void => app.connections.all().forEach((one) => this.start(one));
    subscriptions.add(events.on('connect', (connection) => this.start(connection)));
    for (const key of ['watch-calls', 'number-of-traces'] as const)
      subscriptions.add(editor.preferences.onDidChange(key, configureAll));
  }

  /** Defined while a new connection is being configured. Its first evaluation waits for that. */
  whenReady(connection: Connection): Promise<unknown> | undefined {
    return this.starting.get(connection);
  }

  async switch(connection: Connection, on: boolean): Promise<void> {
    if (on) this.off.delete(connection);
    else this.off.add(connection);
    await this.starting.get(connection);
    await this.configure(connection);
  }

  private configure(connection: Connection): Promise<void> {
    const { root } = connection.options;
    const file = root && path.join(root, 'any');
    return callWatchModule(connection, 'configure', {
      tracing: !this.off.has(connection),
      calls: settingAt(this.app, 'watch-calls', file),
      traces: settingAt(this.app, 'number-of-traces', file),
    });
  }

  private start(connection: Connection): void {
    if (!traces(connection)) return;
    const started = this.configure(connection)
      .catch((error) => this.app.connections.all().includes(connection) && this.app.report(error))
      .finally(() => this.starting.delete(connection));
    this.starting.set(connection, started);
  }
}

function tracedConnection(app: App): Connection {
  const current = app.connections.current();
  const found = current && traces(current) ? current : app.connections.all().findLast(traces);
  if (found) return found;
  throw new UserError('Tracing needs a Ruby REPL. In Clojure, add a watch point instead.');
}

export async function switchTracing(app: App, on: boolean): Promise<void> {
  const connection = tracedConnection(app);
  await app.part(Tracing).switch(connection, on);
  const message = `Tracing is ${on ? 'on' : 'off'} for ${connection.name}.`;
  app.inform(message);
}

/** Shows the trace in the inspector, where it follows the program until it is closed. */
export async function showTrace(app: App): Promise<void> {
  const connection = tracedConnection(app);
  const { traceView } = await import('../../render/trace-view');
  const updates = new Emitter<{ calls: readonly TracedCall[] }>();
  let calls = await callWatchModule(connection, 'trace', {});
  let timer: ReturnType<typeof setTimeout> | undefined;
  const refresh = async (): Promise<void> => {
    timer = undefined;
    // Once the REPL has gone, the list stays as it is.
    calls = await callWatchModule(connection, 'trace', {}).catch(() => calls);
    updates.emit('calls', calls);
  };

  const result = new Result(`Trace of ${connection.name}`, connection.host);
  result.keep({ dispose: () => clearTimeout(timer) });
  result.keep(
    app.part(WatchPoints).events.on('hit', (from) => {
      if (from === connection) timer ??= setTimeout(() => void refresh(), REFRESH_MS);
    }),
  );
  const draw = (): HTMLElement => {
    const view = traceView(connection.host, calls);
    // Only the latest drawing is on show.
    updates.clear();
    updates.on('calls', view.update);
    return view.element;
  };
  result.set({ type: 'view', draw });
  app.editor.inspector.add('pinned', result, result.label);
  await app.editor.inspector.open();
}
