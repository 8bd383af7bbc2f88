// The Go to Definition, Go to Implementation, Go Back and Find Usages commands.

import type { App } from '../../app/app';
import { activeCursor, requireBlock } from '../../app/cursor';
import { shortPath } from '../../app/files';
import { toolContextAt, unsupported, type ToolContext } from '../../app/tools';
import type { Document } from '../../model/document';
import { UserError } from '../../model/errors';
import type { SourceRef } from '../../model/failure';
import type { Point } from '../../model/text';
import { briefly, describeName, noSourceError } from '../docs/docs';
import { placeText } from '../docs/view';
import { JumpHistory } from './jump-history';

export function isSameFile({ place }: ToolContext, { file }: SourceRef): boolean {
  return file === (place.file ?? '');
}

function jump(
  app: App,
  document: Document,
  context: ToolContext,
  source: SourceRef,
): Promise<void> {
  const point: Point = [(source.line ?? 1) - 1, (source.column ?? 1) - 1];
  return app
    .part(JumpHistory)
    .jumpFrom(document, () =>
      isSameFile(context, source)
        ? document.select([point, point])
        : context.connection.sources.open(source),
    );
}

/** One file that cannot be read should not hide what is in the others. */
function readerFor(
  app: App,
  { connection }: ToolContext,
): (file: string) => Promise<string | undefined> {
  return (file) => connection.sources.read({ file }).catch((error) => void app.report(error));
}

function placeLabel(app: App, source: SourceRef): string {
  const { file, line } = source;
  const shown = file.startsWith('jar:') ? file.replace(/^.*!\//, '') : shortPath(app, file);
  return file ? [shown, line].filter(Boolean).join(':') : placeText(source);
}

export async function goToDefinition(app: App): Promise<void> {
  const cursor = await activeCursor(app);
  const name = requireBlock(app, cursor.find('varAt'), 'name at the cursor');
  const context = name && (await toolContextAt(app, cursor));
  const docs = context && (await describeName(app, context, name));
  // The user has gone on to something else.
  if (!docs || app.editor.workspace.activeDocument() !== cursor.document) return;
  if (!docs.source) throw noSourceError(docs);
  await jump(app, cursor.document, context, docs.source);
}

export async function goToImplementation(app: App): Promise<void> {
  const cursor = await activeCursor(app);
  const name = requireBlock(app, cursor.find('varAt'), 'name at the cursor');
  const context = name && (await toolContextAt(app, cursor));
  if (!context) return;
  const { connection, tooling, place } = context;
  if (!tooling.implementations) throw unsupported(connection, 'Finding implementations');
  const found = await tooling.implementations(place, readerFor(app, context));
  if (app.editor.workspace.activeDocument() !== cursor.document) return;
  const shown = briefly(name);
  if (!found)
    return app.inform(`${shown} is not a loaded protocol, protocol method or multimethod.`);
  if (found.length === 0) return app.inform(`Nothing that is loaded implements ${shown}.`);
  const choices = found.map((value) => ({
    label: value.label,
    detail: value.source ? placeLabel(app, value.source) : 'no source',
    value,
  }));
  const chosen =
    found.length === 1
      ? found[0]
      : await app.editor.dialogs.pick(`Implementations of ${shown}`, choices);
  if (!chosen) return;
  if (!chosen.source)
    throw new UserError(`The REPL knows of no source for ${shown} of ${chosen.label}.`);
  await jump(app, cursor.document, context, chosen.source);
}

export async function goBack(app: App): Promise<void> {
  if (!(await app.part(JumpHistory).back())) app.inform('There is no earlier place to go back to.');
}

export async function findUsages(app: App): Promise<void> {
  const cursor = await activeCursor(app);
  const name = requireBlock(app, cursor.find('varAt'), 'name at the cursor');
  const context = name && (await toolContextAt(app, cursor));
  if (!context) return;
  const { connection, tooling, place } = context;
  if (!tooling.usages) throw unsupported(connection, 'Finding usages');
  const usages = await tooling.usages(place, readerFor(app, context));
  if (!usages) return app.inform(`${name.text} is not loaded, so its usages cannot be found.`);
  if (usages.length === 0)
    return app.inform(`No loaded namespace of the project uses ${name.text}.`);
  const chosen = await app.editor.dialogs.pick(
    `Usages of ${name.text}`,
    usages.map(({ source, text }) => ({
      label: `${placeLabel(app, source)}  ${text}`,
      value: source,
    })),
  );
  if (chosen) await jump(app, cursor.document, context, chosen);
}
