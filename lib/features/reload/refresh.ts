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
import type { Refresh } from '../../model/tooling';
import { count } from '../../render/controls';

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
  if (refreshed) return refreshed;
  // `require` cannot reach this file, so the editor sends it.
  if (!cursor)
    throw new UserError(
      'A simple refresh reloads the file that is open. Open one, or use the full mode.',
    );
  const loaded = await loadQuietly(
    app,
    connection,
    cursor,
    loadableDocument(app, connection, cursor),
  );
  return loaded ? { reloaded: [namespace ?? 'the file'] } : undefined;
}

function refreshText({ reloaded, note }: Refresh): string {
  const what = reloaded.length === 1 ? reloaded[0] : count(reloaded.length, 'namespace');
  return reloaded.length === 0
    ? 'Nothing has changed.'
    : `Reloaded ${what}${note ? `, ${note}` : ''}.`;
}

/** Gives false when something did not load. */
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
  const done = await reload(app, connection, cursor).finally(() => {
    running.delete(connection);
    status.set('refresh', undefined);
  });
  await app.hooks.afterReload?.(app, connection);
  if (!done) return false;
  if (done.failure) {
    const outcome = { type: 'failure', failure: done.failure } as const;
    if (cursor) showLoadFailure(app, connection, cursor, LABEL, outcome);
    else console.add(resultOf(LABEL, connection.host, outcome));
    const onClick = (): void => app.attempt(() => console.open());
    status.set('refresh', {
      text: 'Refresh failed',
      tone: 'bad',
      tooltip: 'Open the console',
      onClick,
    });
    return false;
  }
  const message = refreshText(done);
  console.print({ stream: 'info', text: `${message}\n` }, connection.host);
  if (!quietly) dialogs.notify({ level: 'success', message });
  return true;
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
