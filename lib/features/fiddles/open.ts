// The commands that open and evaluate fiddles.

import path from 'node:path';
import type { App } from '../../app/app';
import { ensureConnection } from '../../app/connections/ensure';
import { activeCursor, cursorLine, type Cursor } from '../../app/cursor';
import { evaluate } from '../../app/evaluate';
import { currentText, firstFile, offerToCreate, savedPath, shortPath } from '../../app/files';
import { UserError } from '../../model/errors';
import { Fiddles, inNamespaceOf, type FiddleSource } from './fiddles';

async function cursorWithFiddles(app: App): Promise<Cursor> {
  const cursor = await activeCursor(app);
  if (!cursor.language.hasFiddles) throw new UserError('Only Clojure files have fiddles.');
  return cursor;
}

async function sourceOfFiddle(app: App, { document }: Cursor): Promise<FiddleSource> {
  const source = await app.part(Fiddles).sourceOf(document);
  if (source) return source;
  throw new UserError(
    `Cannot tell which source ${path.basename(savedPath(document))} belongs to. Open it from its source.`,
  );
}

export async function openFiddle(app: App): Promise<void> {
  const file = savedPath((await cursorWithFiddles(app)).document);
  const fiddles = app.part(Fiddles);
  if (fiddles.isFiddle(file)) return app.inform('This is a fiddle already.');
  const fiddle = fiddles.fiddleOf(file);
  if ((await firstFile([fiddle])) ?? (await offerToCreate(app, fiddle, shortPath(app, fiddle), '')))
    await app.editor.workspace.open({ path: fiddle });
}

export async function openFiddleSource(app: App): Promise<void> {
  const cursor = await cursorWithFiddles(app);
  if (!app.part(Fiddles).isFiddle(savedPath(cursor.document)))
    return app.inform('This is not a fiddle.');
  await app.editor.workspace.open({ path: (await sourceOfFiddle(app, cursor)).path });
}

/** From the fiddle, or from its source. */
export async function evaluateFiddle(app: App): Promise<void> {
  const cursor = await cursorWithFiddles(app);
  const { document } = cursor;
  const fiddles = app.part(Fiddles);
  const file = savedPath(document);
  const inFiddle = fiddles.isFiddle(file);
  const fiddle = inFiddle ? file : fiddles.fiddleOf(file);
  const source = await (inFiddle ? sourceOfFiddle(app, cursor) : fiddles.read(file));
  const text = await currentText(app, fiddle);
  if (text === undefined) return app.inform(`There is no ${shortPath(app, fiddle)} yet.`);
  const connection = await ensureConnection(app, document);
  if (!connection) return;
  await evaluate(app, {
    code: text.replace(/^\ufeff/, ''),
    connection,
    document,
    range: cursorLine(cursor),
    label: `Evaluate ${path.basename(fiddle)}`,
    request: {
      ...inNamespaceOf(source),
      file: connection.sources.serverPath(fiddle),
      start: [0, 0],
      // nREPL's own load-file takes no namespace.
      isFile: connection.session.can('load-in-namespace'),
    },
  });
}
