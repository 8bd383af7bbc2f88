// Finds recorded code in a document. It is found by its text, so no value is shown beside other code.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import type { Definition } from '../../model/debugging';
import type { Document } from '../../model/document';
import type { SourceText } from '../../model/text';

/** Where a definition starts in a document. */
export interface Placement {
  readonly document: Document;
  readonly start: number;
}

/** The offset of the copy of some text that starts nearest to a row. */
export function nearestOccurrence(
  source: SourceText,
  text: string,
  row: number,
): number | undefined {
  const distance = (offset: number): number => Math.abs(source.pointAt(offset)[0] - row);
  let best: number | undefined;
  for (let at = source.text.indexOf(text); at >= 0; at = source.text.indexOf(text, at + 1))
    if (best === undefined || distance(at) < distance(best)) best = at;
  return best;
}

function placeIn(document: Document, { text, line }: Definition): Placement | undefined {
  const start = nearestOccurrence(document.source(), text, line - 1);
  return start === undefined ? undefined : { document, start };
}

async function openFile(
  app: App,
  { sources }: Connection,
  { file, text }: Definition,
): Promise<Document | undefined> {
  const { workspace } = app.editor;
  if (file === undefined) {
    const document = workspace
      .documents()
      .find((one) => one.path === undefined && one.source().text.includes(text));
    await document?.reveal?.();
    return document;
  }
  if (!(await sources.read({ file }))?.includes(text)) return undefined;
  const open = workspace.documents().find(({ path }) => path && sources.serverPath(path) === file);
  const location = open ? { path: open.path! } : await sources.locate({ file });
  return location && workspace.open(location);
}

/** Brings a definition's file to the front, or if that no longer has its text, a read-only copy. */
export async function revealDefinition(
  app: App,
  connection: Connection,
  definition: Definition,
): Promise<Placement> {
  const file = await openFile(app, connection, definition);
  const placement = file && placeIn(file, definition);
  if (placement) return placement;
  const name = definition.name.replace(/^[^/]*\//, '').replace(/[/\\]/g, ' ');
  const copy = { path: `${name} (as recorded).clj`, contents: definition.text };
  return { document: await app.editor.workspace.open(copy), start: 0 };
}
