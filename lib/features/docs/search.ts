// The Apropos, Find Doc and Dir commands.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { ensureConnection } from '../../app/connections/ensure';
import { cursorIn, cursorLine } from '../../app/cursor';
import { showInline, viewOf } from '../../app/results';
import { placeOfName, toolingOf, unsupported } from '../../app/tools';
import type { Found, Search } from '../../model/tooling';
import { docsView } from './view';

function pick(app: App, prompt: string, found: readonly Found[]): Promise<string | undefined> {
  const choices = found.map(({ name, summary }) => ({ label: name, detail: summary, value: name }));
  return app.editor.dialogs.pick(prompt, choices);
}

/** At the cursor; or in the console, when no code is open. */
async function showDocsOf(app: App, connection: Connection, name: string): Promise<void> {
  const docs = await (await toolingOf(connection)).describe(placeOfName(name));
  if (!docs) return app.inform(`${name} is no longer defined.`);
  const result = viewOf(name, connection.host, docsView(docs));
  const cursor = cursorIn(app.editor.workspace.activeDocument());
  if (cursor) return void showInline(app, cursor.document, cursorLine(cursor), result);
  app.editor.console.add(result);
  await app.editor.console.open();
}

/** Lets the user choose among what a search finds, and shows its docs. */
async function browse(
  app: App,
  title: string,
  whatFor: (namespaces: () => Promise<Found[]>) => Promise<Search | undefined>,
): Promise<void> {
  const connection =
    app.connections.current() ??
    (await ensureConnection(app, app.editor.workspace.activeDocument()));
  if (!connection) return;
  const tooling = await toolingOf(connection);
  if (!tooling.search) throw unsupported(connection, title);
  const search = await whatFor(async () => (await tooling.namespaces?.()) ?? []);
  if (!search) return;
  const found = await tooling.search(search);
  if (found.length === 0) return app.inform(`${title} found nothing.`);
  const name = await pick(app, `${title}: choose a name to see its docs`, found);
  if (name !== undefined) await showDocsOf(app, connection, name);
}

export function apropos(app: App): Promise<void> {
  return browse(app, 'Apropos', async () => ({ among: 'public' }));
}

export function findDoc(app: App): Promise<void> {
  return browse(app, 'Find Doc', async () => {
    const pattern = await app.editor.dialogs.ask({
      prompt: 'A word or a regular expression to find in the docs',
      validate: (answer) => (answer.trim() ? undefined : 'Type something to look for.'),
    });
    return pattern === undefined ? undefined : { among: 'docs', pattern };
  });
}

export function dir(app: App): Promise<void> {
  return browse(app, 'Dir', async (namespaces) => {
    const namespace = await pick(app, 'List the public names of a namespace', await namespaces());
    return namespace === undefined ? undefined : { among: 'namespace', namespace };
  });
}
