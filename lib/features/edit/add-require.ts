// The Add Require command: edits the file's namespace form, and evaluates it.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { ownConnection } from '../../app/connections/ensure';
import { activeCursor, cursorIn } from '../../app/cursor';
import { evaluate } from '../../app/evaluate';
import { projectRoot } from '../../app/files';
import { loadQuietly } from '../../app/loading';
import { toolingOf } from '../../app/tools';
import type { Document, Mark } from '../../model/document';
import { UserError } from '../../model/errors';
import type { NameUse, Requirement, Requires } from '../../model/requires';
import { SourceText } from '../../model/text';
import { projectSources } from './project-sources';

/** A name that a document lacks. The mark follows the edits made while the user chooses. */
export interface Lack {
  readonly document: Document;
  readonly mark: Mark;
  readonly name: string;
  readonly requires: Requires;
  /** Without a REPL, only the text changes. */
  readonly connection: Connection | undefined;
}

function useOf({ document, mark, name }: Lack): NameUse {
  if (!mark.range) throw new UserError(`The code with ${name} is no longer there.`);
  const source = document.source();
  return { name, source, offset: source.offsetAt(mark.range[0]), file: document.path };
}

async function choose(app: App, lack: Lack): Promise<Requirement | undefined> {
  const { document, name, requires, connection } = lack;
  const use = useOf(lack);
  const files = projectSources(app, projectRoot(app, document), (one) => requires.isPeer(use, one));
  const tooling = connection?.language.tooling && (await toolingOf(connection));
  const found = await requires.candidates(use, files, tooling);
  if (found.length === 1) return found[0];
  const choices = found.map((value) => ({ label: requires.label(value), value }));
  return app.editor.dialogs.pick(`Where is ${name} from?`, choices);
}

/** Makes the edit as one undo step, and leaves the cursor with its code. */
function write(lack: Lack, requirement: Requirement): void {
  const { document, requires } = lack;
  const use = useOf(lack);
  const { source } = use;
  const { start, end, text } = requires.edit(use, requirement);
  const cursor = source.offsetAt(document.selection()[0]);
  const after = new SourceText(source.text.slice(0, start) + text + source.text.slice(end));
  const moved = cursor < end ? Math.min(cursor, start) : cursor + text.length - (end - start);
  document.replace(source.blockOf({ start, end }).range, text, after.pointAt(moved));
}

async function evaluateNamespaceForm(app: App, lack: Lack): Promise<boolean> {
  const { document, connection } = lack;
  const cursor = cursorIn(document);
  const { source, offset } = useOf(lack);
  const { name, declaration } = cursor?.language.namespace(source, offset) ?? {};
  if (!connection || !cursor || !declaration) return false;
  const { text: code, range } = declaration;
  return loadQuietly(app, connection, cursor, {
    namespace: name,
    load: () =>
      evaluate(app, { code, range, document, connection, unit: 'top-block', show: 'nowhere' }),
  });
}

/** True when the REPL has the name's require afterwards. */
export async function supply(app: App, lack: Lack): Promise<boolean> {
  const { name, requires } = lack;
  const isDeclared = requires.isDeclared(useOf(lack));
  const requirement = isDeclared ? undefined : await choose(app, lack);
  if (!isDeclared && !requirement) return false;
  if (requirement && !requires.isDeclared(useOf(lack))) write(lack, requirement);
  const isLoaded = await evaluateNamespaceForm(app, lack);
  // The ns form is usually out of sight.
  if (requirement) app.inform(`Added ${requires.label(requirement)} to the ns form.`);
  else app.inform(`The ns form already supplies ${name}.${isLoaded ? ' Evaluated it again.' : ''}`);
  return isLoaded;
}

export async function addRequire(app: App): Promise<void> {
  const { document, language, source, offset } = await activeCursor(app);
  const requires = language.missingNames?.().requires;
  if (!requires) throw new UserError(`Add Require is not available for ${language.title}.`);
  const name = requires.nameAt(source, offset);
  if (name === undefined) return app.inform('There is no name at the cursor.');
  if (!language.namespace(source, offset)?.declaration)
    throw new UserError('This file has no ns form to add a require to.');
  const mark = document.mark(language.topBlock(source, offset)?.range ?? document.selection());
  try {
    const connection = await ownConnection(app, document);
    await supply(app, { document, mark, name, requires, connection });
  } finally {
    mark.dispose();
  }
}
