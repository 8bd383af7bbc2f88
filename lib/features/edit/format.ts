// The Format Top Block command.

import type { App } from '../../app/app';
import { activeCursor, requireBlock } from '../../app/cursor';
import { UserError } from '../../model/errors';
import { SourceText } from '../../model/text';
import { sharedEnds } from '../../shared-ends';

export async function formatTopBlock(app: App): Promise<void> {
  const { document, language, source, offset } = await activeCursor(app);
  if (!language.sourceTools) throw new UserError('Sodalite formats only Clojure.');
  const edit = await language.sourceTools().format(source, offset);
  if (!edit) return void requireBlock(app, undefined);
  const before = source.text.slice(edit.start, edit.end);
  // The user may have typed while the formatter loaded.
  if (before === edit.text || document.source() !== source) return;
  const after = new SourceText(source.text.slice(0, edit.start) + edit.text);
  // Replacing only what changed keeps the marks and results on the rest.
  const { head, tail } = sharedEnds(before, edit.text);
  const { range } = source.blockOf({ start: edit.start + head, end: edit.end - tail });
  document.replace(
    range,
    edit.text.slice(head, edit.text.length - tail),
    after.pointAt(edit.cursor),
  );
}
