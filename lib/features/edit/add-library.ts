// The Add Library command: loads a dependency into the running program.

import type { App } from '../../app/app';
import { activeCursor } from '../../app/cursor';
import { evaluate } from '../../app/evaluate';
import { toolContextAt, unsupported } from '../../app/tools';
import { UserError } from '../../model/errors';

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
  const outcome = await evaluate(app, {
    code: await tooling.libraryLoader(library),
    connection,
    show: 'nowhere',
    // The file's own ns form may not load until the library is there.
    request: { namespace: cursor.language.defaultNamespace },
  });
  if (outcome?.type === 'failure')
    throw new UserError(`Could not add ${library}.`, outcome.failure.causes[0]!.message);
  if (outcome?.type === 'value')
    app.editor.dialogs.notify({
      level: 'success',
      message: `Added ${library} to the running REPL. The project's dependencies are unchanged.`,
      detail: outcome.value.text,
    });
}
