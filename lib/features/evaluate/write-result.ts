// Writes a form's value into the file, in a comment or in place of the form.

import type { App } from '../../app/app';
import { activeCursor, currentFormAt, requireBlock, type Cursor } from '../../app/cursor';
import { evaluate } from '../../app/evaluate';
import { UserError } from '../../model/errors';
import type { Language } from '../../model/language';
import type { EvalRequest } from '../../model/session';
import type { Block, Range, SourceText } from '../../model/text';
import type { Value } from '../../model/value';
import { prettyPrint } from '../../model/value-text';

const LINE_WIDTH = 80;

/** Evaluates the current form, and hands its value to `write` if the form is still as it was. */
async function writeResult(
  app: App,
  page: EvalRequest['page'],
  write: (cursor: Cursor, range: Range, value: Value) => void,
): Promise<void> {
  const cursor = await activeCursor(app);
  const { document } = cursor;
  const block: Block | undefined = requireBlock(app, currentFormAt(cursor));
  if (!block) return;
  const textIn = (range: Range): string =>
    document.source().blockOf(document.source().spanOf(range)).text;
  const original = textIn(block.range);
  const mark = document.mark(block.range);
  try {
    const outcome = await evaluate(app, {
      code: block.text,
      document,
      range: block.range,
      unit: 'block',
      request: { page },
    });
    if (outcome?.type !== 'value') return;
    if (!mark.range || textIn(mark.range) !== original) {
      throw new UserError(
        'The form changed while it was evaluated, so its result is only in the console.',
      );
    }
    document.clearResults(mark.range[1][0]);
    write(cursor, mark.range, outcome.value);
  } finally {
    mark.dispose();
  }
}

export function replaceWithResult(app: App): Promise<void> {
  return writeResult(app, 'whole', ({ document }, range, value) => {
    if (!value.isWhole)
      throw new UserError('That value is too large to print whole, so the form was left as it is.');
    if (!value.readsBack)
      throw new UserError('That value cannot be written as code, so the form was left as it is.');
    document.replace(range, prettyPrint(value, LINE_WIDTH, range[0][1]));
  });
}

/** The first row from `row` on that does not end inside a string, where a comment would be text. */
function rowEndingInCode(source: SourceText, row: number, language: Language): number {
  let found = row;
  let start = 0;
  for (const { text, kind } of language.tokens(source.text)) {
    const lineEnd = source.offsetAt([found, Infinity]);
    if (start > lineEnd) break;
    start += text.length;
    if ((kind === 'string' || kind === 'regex') && start > lineEnd) [found] = source.pointAt(start);
  }
  return found;
}

/** The comment goes under the form's last line, in place of an earlier result there. */
export function evaluateToComment(app: App): Promise<void> {
  return writeResult(app, 'first', ({ document, language }, [[firstRow], [formRow]], value) => {
    const source = document.source();
    const lastRow = rowEndingInCode(source, formRow, language);
    const lead = /^[ \t]*/.exec(source.line(firstRow))![0] + language.commentPrefix;
    let endRow = lastRow;
    if (source.line(endRow + 1).startsWith(`${lead}=> `)) {
      for (endRow++; source.line(endRow + 1).startsWith(`${lead}   `);) endRow++;
    }
    const lines = prettyPrint(value, LINE_WIDTH - lead.length - 3).split(/\r\n|[\r\n]/);
    const comment = lines
      .map((line, index) => `\n${lead}${index === 0 ? '=> ' : '   '}${line}`)
      .join('');
    const endOf = (row: number): [number, number] => [row, source.line(row).length];
    document.replace([endOf(lastRow), endOf(endRow)], comment, document.selection()[0]);
  });
}
