// The Refresh Namespaces command.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { ensureConnection } from '../../app/connections/ensure';
import { cursorIn, type Cursor } from '../../app/cursor';
import { loadableDocument, loadQuietly, showLoadFailure } from '../../app/loading';
import { resultOf } from '../../app/results';
import { settingAt } from '../../app/settings/lookup';
import { toolingOf, unsupported } from '../../app/tools';
import { UserError } from '../../model/errors';
import type { Failure } from '../../model/failure';
import type { Refresh } from '../../model/tooling';
import { count } from '../../render/controls';
import { SystemHooks } from './system';

const LABEL = 'Refresh namespaces';

class Refreshes {
  /** Refreshing twice at once would load the same files on two threads. */
  readonly running = new Set<Connection>();

  constructor(app: App) {
    app.subscriptions.add(
      app.events.on('disconnect', () => app.editor.status.set('refresh', undefined)),
    );
  }
}

async function reload(
  app: App,
  connection: Connection,
  cursor: Cursor | undefined,
): Promise<Refresh | undefined> {
  const mode = settingAt(app, 'refresh-mode', cursor?.document.path);
  const tooling = await toolingOf(connection);
  if (mode === 'full' && !tooling.refresh) throw unsupported(connection, 'A full refresh');
  const namespace = cursor?.namespace()?.name;
  const refreshed = await tooling.refresh?.(mode, namespace);
  if (refreshed || !cursor) return refreshed;
  // `require` cannot reach this file, so the editor sends it.
  const loaded = await loadQuietly(
    app,
    connection,
    cursor,
    loadableDocument(app, connection, cursor),
  );
  return loaded ? { reloaded: [namespace ?? 'the file'] } : undefined;
}

function refreshText({ reloaded, note }: Refresh, { called }: SystemHooks): string {
  const what = reloaded.length === 1 ? reloaded[0] : count(reloaded.length, 'namespace');
  const calls = called.length > 0 ? ` Called ${called.join(' and ')}.` : '';
  return reloaded.length === 0
    ? `Nothing has changed.${calls}`
    : `Reloaded ${what}${note ? `, ${note}` : ''}.${calls}`;
}

/** What to tell the user. Without a `message`, the reason has been shown already. */
interface Ending {
  readonly message?: string;
  readonly failure?: Failure;
  readonly succeeded?: boolean;
}

async function stopReloadStart(
  app: App,
  connection: Connection,
  cursor: Cursor | undefined,
): Promise<Ending> {
  const file = cursor?.document.path;
  if (!cursor && settingAt(app, 'refresh-mode', file) === 'simple')
    throw new UserError(
      'A simple refresh reloads the file that is open. Open one, or use the full mode.',
    );
  const hooks = await SystemHooks.at(app, connection, file);
  const { 'refresh-before': stop, 'refresh-after': start } = hooks.names;
  const notStopped = await hooks.call('refresh-before');
  if (notStopped)
    return { failure: notStopped, message: `${stop} failed, so nothing was reloaded.` };
  const done = await reload(app, connection, cursor);
  // A system that starts now must get its watch points and breakpoints.
  await app.hooks.afterReload?.(app, connection);
  if (!done || done.failure) {
    const message = start && `The refresh failed, so ${start} was not called.`;
    return { failure: done?.failure, message };
  }
  const failure = await hooks.call('refresh-after');
  const message = refreshText(done, hooks);
  return failure
    ? { failure, message: `${message} Then ${start} failed.` }
    : { message, succeeded: true };
}

/** Gives false when something did not load, stop or start. */
export async function refresh(
  app: App,
  connection: Connection,
  cursor: Cursor | undefined,
  { quietly = false } = {},
): Promise<boolean> {
  const { status, console, dialogs } = app.editor;
  const { running } = app.part(Refreshes);
  if (running.has(connection)) throw new UserError('A refresh is still running.');
  running.add(connection);
  status.set('refresh', { text: 'Refreshing…', tone: 'busy' });
  const ending = stopReloadStart(app, connection, cursor).finally(() => {
    running.delete(connection);
    status.set('refresh', undefined);
  });
  const { message, failure, succeeded = false } = await ending;
  if (failure) {
    const outcome = { type: 'failure', failure } as const;
    if (cursor) showLoadFailure(app, connection, cursor, LABEL, outcome);
    else console.add(resultOf(LABEL, connection.host, outcome));
    const onClick = (): void => app.attempt(() => console.open());
    status.set('refresh', {
      text: 'Refresh failed',
      tone: 'bad',
      tooltip: 'Open the console',
      onClick,
    });
  }
  if (message) {
    console.print({ stream: 'info', text: `${message}\n` }, connection.host);
    if (!quietly || !succeeded)
      dialogs.notify({ level: succeeded ? 'success' : 'warning', message });
  }
  return succeeded;
}

export async function refreshNamespaces(app: App): Promise<void> {
  const document = app.editor.workspace.activeDocument();
  const cursor = cursorIn(document);
  const connection = cursor ? await ensureConnection(app, document) : app.connections.current();
  if (connection) await refresh(app, connection, cursor);
  else if (!cursor) throw new UserError('No REPL is connected.');
}

export function toggleRefreshMode(app: App): void {
  const { preferences, workspace } = app.editor;
  const mode = preferences.get('refresh-mode') === 'full' ? 'simple' : 'full';
  preferences.set('refresh-mode', mode);
  const here = settingAt(app, 'refresh-mode', workspace.activeDocument()?.path);
  app.inform(
    `The refresh mode is now ${mode}${here === mode ? '' : `, but this project's .sodalite.edn keeps it ${here}`}.`,
  );
}
