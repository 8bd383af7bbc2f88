// The Add Library command: loads a dependency into the running program.

import type { App } from '../../app/app';
import { activeCursor, cursorLine } from '../../app/cursor';
import { evaluate } from '../../app/evaluate';
import { toolContextAt, unsupported } from '../../app/tools';

const NOTE = "until the REPL ends: the project's dependencies are unchanged";

export async function addLibrary(app: App): Promise<void> {
  const cursor = await activeCursor(app);
  const context = await toolContextAt(app, cursor);
  if (!context) return;
  const { connection, tooling } = context;
  if (!tooling.libraryLoader) throw unsupported(connection, 'Adding a library');
  const answer = await app.editor.dialogs.ask({
    prompt: 'Which library? Give group/name, and then a version or a coordinate map if you like.',
    initial: cursor.selection()?.text.replace(/\s+/g, ' '),
  });
  const library = answer?.trim();
  if (!library) return;
  await evaluate(app, {
    code: await tooling.libraryLoader(library),
    connection,
    document: cursor.document,
    range: cursorLine(cursor),
    label: `Add ${library}`,
    // The file's own ns form may not load until the library is there.
    request: { namespace: cursor.language.defaultNamespace, file: undefined },
    present(outcome, result) {
      if (outcome.type === 'value') result.setNote(NOTE);
      return outcome;
    },
  });
}
