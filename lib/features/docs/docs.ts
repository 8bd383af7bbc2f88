// Shows the docs or the source of the name at the cursor.

import type { App } from '../../app/app';
import { activeCursor, requireBlock, type Cursor } from '../../app/cursor';
import { PendingResult, viewOf } from '../../app/results';
import { settingAt } from '../../app/settings/lookup';
import { JAVA_SOURCE_ADVICE, notFound } from '../../app/sources/sources';
import { toolContextAt, type ToolContext } from '../../app/tools';
import { detachedHost } from '../../app/view-host';
import { UserError } from '../../model/errors';
import type { Hiccup } from '../../model/hiccup';
import type { Result } from '../../model/result';
import { SourceText, type Block } from '../../model/text';
import type { Documentation } from '../../model/tooling';
import { DocProviders } from './providers';
import { docsView, titleView } from './view';

/** Shortened for a message, because at a bracket the block is a whole form. */
export function briefly({ text }: Block): string {
  return text.split('\n')[0]!.slice(0, 80);
}

/** Shows under the name at the cursor what `work` says about it. */
async function aboutName(
  app: App,
  work: (cursor: Cursor, name: Block) => Promise<Result | undefined>,
): Promise<void> {
  const cursor = await activeCursor(app);
  const name = requireBlock(app, cursor.find('varAt'), 'name at the cursor');
  if (name)
    await new PendingResult(app, cursor.document, name.range).show(() => work(cursor, name));
}

/** Tells the user when the REPL knows nothing of the name. */
export async function describeName(
  app: App,
  { tooling, place }: ToolContext,
  name: Block,
): Promise<Documentation | undefined> {
  const within = place.namespace ? ` in ${place.namespace}` : '';
  return (
    (await tooling.describe(place)) ?? app.inform(`Nothing is known of ${briefly(name)}${within}.`)
  );
}

function providedDocs(
  app: App,
  cursor: Cursor,
  name: Block,
  wanted: 'first' | 'all',
): Promise<Hiccup[]> {
  const { document, language, source } = cursor;
  const question = {
    text: name.text,
    forms: language.sourceTools?.().enclosingForms(source, source.offsetAt(name.range[1])) ?? [],
    language: language.name,
    namespace: cursor.namespace()?.name,
    path: document.path,
  };
  return app.part(DocProviders).answers(question, wanted);
}

export function showDocs(app: App): Promise<void> {
  return aboutName(app, async (cursor, name) => {
    const wanted = settingAt(app, 'doc-providers', cursor.document.path);
    const provided = await providedDocs(app, cursor, name, wanted);
    if (provided.length === 0) {
      const context = await toolContextAt(app, cursor);
      const docs = context && (await describeName(app, context, name));
      return docs && viewOf(docs.name, context.connection.host, docsView(docs));
    }
    // A provider has answered, so do not offer to connect.
    const connection = app.connections.for(cursor.document);
    const context = connection && wanted === 'all' ? await toolContextAt(app, cursor) : undefined;
    const docs = await context?.tooling.describe(context.place).catch((error) => app.report(error));
    const views = [
      ...provided.map((answer) => ['div.sodalite-docs', answer]),
      docs ? docsView(docs) : undefined,
    ];
    return viewOf(name.text, connection?.host ?? detachedHost(app), views);
  });
}

export function noSourceError({ name, kind, links }: Documentation): UserError {
  const builtIn = kind === 'special-form' ? ': the compiler implements it' : '';
  const javadoc = links?.some(({ label }) => label === 'Javadoc');
  return new UserError(
    `The REPL knows of no source for ${name}${builtIn}.`,
    javadoc ? `${JAVA_SOURCE_ADVICE} The docs link to the Javadoc.` : undefined,
  );
}

export function showSource(app: App): Promise<void> {
  return aboutName(app, async (cursor, name) => {
    const context = await toolContextAt(app, cursor);
    const docs = context && (await describeName(app, context, name));
    if (!docs) return undefined;
    if (!docs.source) throw noSourceError(docs);
    const { connection, place } = context;
    const { file, line = 1, column } = docs.source;
    // Only the REPL's own language can be cut into forms, so Java opens in its file.
    if (file.endsWith('.java')) return void (await connection.sources.open(docs.source));
    const text =
      file === (place.file ?? '') ? place.source.text : await connection.sources.read(docs.source);
    if (text === undefined) throw notFound(docs.source);
    const source = new SourceText(text);
    const start = column === undefined ? source.line(line - 1).search(/\S/) : column - 1;
    const offset = source.offsetAt([line - 1, start]);
    const { language } = connection;
    const form =
      docs.kind === 'namespace'
        ? language.namespace(source, 0)?.form
        : language.topBlock(source, offset);
    if (!form) throw new UserError(`${file} has no definition at line ${line}. Load it again.`);
    return viewOf(docs.name, connection.host, [
      'div.sodalite-docs',
      titleView(docs),
      ['div.sodalite-listing', ['sodalite/code', form.text]],
    ]);
  });
}
