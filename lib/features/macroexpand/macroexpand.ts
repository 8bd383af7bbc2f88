// Shows the expansion of the macro call at the cursor.

import type { App } from '../../app/app';
import { activeCursor, blockAt, requireBlock } from '../../app/cursor';
import { PendingResult, resultOf, viewOf } from '../../app/results';
import { toolContextAt, unsupported } from '../../app/tools';
import { UserError } from '../../model/errors';
import { SourceText } from '../../model/text';

export async function macroexpand(app: App, depth: 'once' | 'fully'): Promise<void> {
  const cursor = await activeCursor(app);
  const block = requireBlock(app, cursor.selection() ?? blockAt(cursor));
  if (!block) return;
  const problem = cursor.language.syntaxProblem(block.text);
  if (problem) throw new UserError(`Cannot expand this form: ${problem.message}`);
  if (cursor.language.topLevelForms(new SourceText(block.text)).length !== 1)
    throw new UserError('Select one form to expand.');
  await new PendingResult(app, cursor.document, block.range).show(async () => {
    const context = await toolContextAt(app, cursor);
    if (!context) return undefined;
    const { connection, tooling, place } = context;
    if (!tooling.expand) throw unsupported(connection, 'Macroexpansion');
    // The locals that hide a macro are those around the form, wherever in it the cursor is.
    const offset = place.source.offsetAt(block.range[0]);
    const code = await tooling.expand({ ...place, offset }, block.text, depth);
    if (typeof code !== 'string')
      return resultOf(block.text, connection.host, { type: 'failure', failure: code });
    return viewOf(block.text, connection.host, ['div.sodalite-listing', ['sodalite/code', code]]);
  });
}
