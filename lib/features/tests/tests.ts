// The commands that choose tests to run, and the one that toggles to a test file.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { ensureConnection } from '../../app/connections/ensure';
import { activeCursor, cursorIn, type Cursor } from '../../app/cursor';
import { firstFile, offerToCreate, savedPath, shortPath } from '../../app/files';
import {
  loadableCommentForm,
  loadableDocument,
  loadableFile,
  loadQuietly,
  type Loadable,
} from '../../app/loading';
import { UserError } from '../../model/errors';
import type { TestConventions, Tooling } from '../../model/tooling';
import { JumpHistory } from '../navigation/jump-history';
import { TestRuns } from './runs';

function conventionsAt({ language }: Cursor): TestConventions {
  if (!language.sourceTools)
    throw new UserError('Sodalite runs only Clojure and ClojureScript tests.');
  return language.sourceTools().tests;
}

/**
 * Loads what has changed in the cursor's document and, for a source, in its test file. Gives their
 * namespaces.
 */
async function loadWithTests(
  app: App,
  connection: Connection,
  tooling: Tooling,
  cursor: Cursor,
): Promise<string[] | undefined> {
  const conventions = conventionsAt(cursor);
  const file = cursor.document.path;
  const isSource = file !== undefined && !conventions.isTestFile(file);
  const testFile = isSource ? await firstFile(conventions.counterparts(file)) : undefined;
  const loadables: Loadable[] = [loadableDocument(app, connection, cursor)];
  if (testFile) loadables.push(await loadableFile(app, connection, testFile));
  const changesOnly = await tooling.changesOnly?.();
  const namespaces: string[] = [];
  for (const loadable of loadables) {
    const { namespace = cursor.language.defaultNamespace ?? '' } = loadable;
    const load = (): Promise<boolean> =>
      loadQuietly(app, connection, cursor, loadable, changesOnly);
    if (!(await (tooling.reloadTests?.(namespace, load) ?? load()))) return undefined;
    namespaces.push(namespace);
  }
  // With no test file here, the REPL may still find one on its classpath.
  return testFile ? namespaces : [...namespaces, conventions.namespaceFor(namespaces[0]!)];
}

const NO_TEST = 'There is no test or definition at the cursor.';

export async function runTestAtCursor(app: App): Promise<void> {
  const cursor = await activeCursor(app);
  const { document, language } = cursor;
  const named = conventionsAt(cursor).testsAt(cursor.source, cursor.offset);
  const range = cursor.find('topBlock')?.range;
  if (!range) return app.inform(NO_TEST);
  const connection = await ensureConnection(app, document);
  if (!connection) return;
  await app.part(TestRuns).run(connection, cursor, async (tooling) => {
    if (!(await loadWithTests(app, connection, tooling, cursor))) return undefined;
    const aside = loadableCommentForm(app, connection, cursor);
    // Any other form in a comment may be there because it is not to be run lightly.
    const isTest = named.length > 0;
    if (aside && isTest && !(await loadQuietly(app, connection, cursor, aside))) return undefined;
    const defined = await tooling.testsDefinedAt?.({
      namespace: cursor.namespace()?.name ?? language.defaultNamespace ?? '',
      file: document.path && connection.sources.serverPath(document.path),
      from: range[0][0] + 1,
      to: range[1][0] + 1,
    });
    // A line may hold several forms, so a test that is known by name is run alone.
    const names = named.some((name) => defined?.includes(name))
      ? named
      : [...named, ...(defined ?? [])];
    if (names.length > 0) return { type: 'tests', names };
    app.inform(NO_TEST);
    return undefined;
  });
}

export function runTestsOf(app: App, connection: Connection, cursor: Cursor): Promise<void> {
  return app.part(TestRuns).run(connection, cursor, async (tooling) => {
    const names = await loadWithTests(app, connection, tooling, cursor);
    return names && { type: 'namespaces', names };
  });
}

export async function runTestsInNamespace(app: App): Promise<void> {
  const cursor = await activeCursor(app);
  const connection = await ensureConnection(app, cursor.document);
  if (connection) await runTestsOf(app, connection, cursor);
}

export async function runAllTests(app: App): Promise<void> {
  const document = app.editor.workspace.activeDocument();
  const cursor = cursorIn(document);
  const connection = app.connections.current() ?? (await ensureConnection(app, document));
  if (connection) await app.part(TestRuns).run(connection, cursor, async () => ({ type: 'all' }));
}

export async function rerunFailedTests(app: App): Promise<void> {
  const runs = app.part(TestRuns);
  const { connection, names = [] } = runs.failing ?? {};
  if (!connection || names.length === 0)
    return app.inform('There are no failed tests to run again.');
  const cursor = cursorIn(app.editor.workspace.activeDocument());
  await runs.run(connection, cursor, async () => ({ type: 'tests', names }));
}

export async function toggleTestFile(app: App): Promise<void> {
  const cursor = await activeCursor(app);
  const conventions = conventionsAt(cursor);
  const file = savedPath(cursor.document);
  const candidates = conventions.counterparts(file);
  let target = await firstFile(candidates);
  if (!target) {
    target = candidates[0]!;
    if (conventions.isTestFile(file))
      throw new UserError(`Cannot find this test's source, ${shortPath(app, target)}.`);
    const namespace = cursor.namespace()?.name;
    const contents = namespace ? conventions.newTestFile(namespace) : '';
    if (!(await offerToCreate(app, target, shortPath(app, target), contents))) return;
  }
  await app
    .part(JumpHistory)
    .jumpFrom(cursor.document, () => app.editor.workspace.open({ path: target }));
}
