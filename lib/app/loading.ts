// Loads whole files into a REPL, and shows why one did not load.

import path from 'node:path';
import type { EvalRequest, Outcome } from '../model/session';
import { SourceText } from '../model/text';
import type { App } from './app';
import type { Connection } from './connections/connection';
import { Cursor, cursorLine } from './cursor';
import { evaluate, type Submission } from './evaluate';
import { currentText, findDocument } from './files';
import { resultOf, showInline } from './results';

/** Loads the text as it stands in the editor, saved or not. */
export function loadDocument(
  app: App,
  cursor: Cursor,
  extra: Partial<Submission> = {},
): Promise<Outcome | undefined> {
  const { document, source, language } = cursor;
  const request = {
    isFile: true,
    start: [0, 0] as const,
    namespace: language.defaultNamespace,
    fileNamespace: language.namespace(source, 0)?.name,
  };
  const label = `Load ${document.path ? path.basename(document.path) : 'the unsaved file'}`;
  const code = source.text.replace(/^\ufeff/, '');
  return evaluate(app, {
    code,
    document,
    range: cursorLine(cursor),
    unit: 'file',
    label,
    ...extra,
    request: { ...request, ...extra.request },
  });
}

/** Some code, ready to be loaded. */
export interface Loadable {
  readonly namespace: string | undefined;
  load(request?: Partial<EvalRequest>): Promise<Outcome | undefined>;
}

export function loadableDocument(app: App, connection: Connection, cursor: Cursor): Loadable {
  return {
    namespace: cursor.namespace()?.name,
    load: (request) => loadDocument(app, cursor, { connection, request, show: 'nowhere' }),
  };
}

/** The top block at the cursor, if loading the file would skip it, as in a `comment`. */
export function loadableCommentForm(
  app: App,
  connection: Connection,
  cursor: Cursor,
): Loadable | undefined {
  const { document, language, source } = cursor;
  const block = cursor.find('topBlock');
  if (!block) return undefined;
  const start = source.offsetAt(block.range[0]);
  if (language.topLevelForms(source).some((form) => form.start === start)) return undefined;
  const submission = { code: block.text, range: block.range, connection, document };
  return {
    namespace: cursor.namespace()?.name,
    load: () => evaluate(app, { ...submission, unit: 'top-block', show: 'nowhere' }),
  };
}

/** Takes the editor's text if the file is open, and otherwise the disk's. */
export async function loadableFile(
  app: App,
  connection: Connection,
  file: string,
): Promise<Loadable> {
  const { language, sources } = connection;
  const document = findDocument(app, file);
  if (document) return loadableDocument(app, connection, new Cursor(document, language));
  const code = (await currentText(app, file)) ?? '';
  const namespace = language.namespace(new SourceText(code), 0)?.name;
  const request = {
    isFile: true,
    file: sources.serverPath(file),
    namespace: language.defaultNamespace,
    fileNamespace: namespace,
  };
  return {
    namespace,
    load: (extra) =>
      evaluate(app, { code, connection, request: { ...request, ...extra }, show: 'nowhere' }),
  };
}

/** Shows the error or the interrupt that stopped a load, at the cursor and in the console. */
export function showLoadFailure(
  app: App,
  { host }: Connection,
  cursor: Cursor,
  label: string,
  outcome: Outcome,
): void {
  const result = resultOf(label, host, outcome);
  app.editor.console.add(result);
  showInline(app, cursor.document, cursorLine(cursor), result);
}

/** Gives false, and shows why, when it does not load. */
export async function loadQuietly(
  app: App,
  connection: Connection,
  cursor: Cursor,
  { namespace, load }: Loadable,
  request?: Partial<EvalRequest>,
): Promise<boolean> {
  const outcome = await load(request);
  if (outcome?.type === 'value' || outcome?.type === 'nothing') return true;
  if (outcome) showLoadFailure(app, connection, cursor, `Load ${namespace ?? 'the file'}`, outcome);
  return false;
}
