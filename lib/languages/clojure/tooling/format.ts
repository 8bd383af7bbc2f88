// Formats a top-level Clojure form, and keeps the cursor in place.

import { UserError } from '../../../model/errors';
import type { SourceText } from '../../../model/text';
import type { Edit } from '../../../model/tooling';
import { formAt, operatorOf, textOf } from '../form';
import { formsOf } from '../reader';
import { syntaxProblem } from '../syntax-problem';
import { tokens } from '../tokens';

/**
 * Inserted before a `comment`'s closing bracket, so that the formatter leaves it on its own line.
 */
const PLACEHOLDER = 'sodalite-end-of-comment';

const BLANK = /\s/;

/**
 * Maps the cursor into the formatted text by counting non-blank characters. A cursor in whitespace
 * stays on the same line of that whitespace.
 */
function cursorAfter(before: string, after: string, cursor: number): number {
  let at = 0;
  for (let wanted = before.slice(0, cursor).replace(/\s/g, '').length; wanted > 0; at++) {
    if (at === after.length) return at;
    if (!BLANK.test(after[at]!)) wanted--;
  }
  const passed = before.slice(before.slice(0, cursor).trimEnd().length, cursor);
  if (passed === '') return at;
  const gap = after.slice(at, after.length - after.slice(at).trimStart().length);
  if (gap === passed + /^\s*/.exec(before.slice(cursor))![0]) return at + passed.length;
  if (!BLANK.test(before[cursor] ?? ' ')) return at + gap.length;
  const lines = gap.split('\n');
  const row = passed.split('\n').length - 1;
  const upToRow = lines
    .slice(0, row + 1)
    .join('\n')
    .replace(/\r$/, '');
  return at + (row === 0 ? Math.min(passed.length, upToRow.length) : upToRow.length);
}

/** Indents every line but the first, except lines inside a string. */
function indented(code: string, column: number): string {
  return tokens(code)
    .map(({ text, kind }) =>
      kind === 'string' || kind === 'regex'
        ? text
        : text.replace(/\n(?!\n)/g, `\n${' '.repeat(column)}`),
    )
    .join('');
}

/** Formats the outermost form at an offset in Standard Clojure Style. */
export async function format(source: SourceText, offset: number): Promise<Edit | undefined> {
  const form = formAt(formsOf(source), offset);
  if (!form) return undefined;
  const before = textOf(form, source.text);
  const problem = syntaxProblem(before);
  if (problem) {
    const line = source.pointAt(form.start + problem.offset)[0] + 1;
    throw new UserError(`Cannot format this form: ${problem.message} (line ${line})`);
  }

  let code = before.replaceAll('\r\n', '\n');
  const keepsBracket = operatorOf(form, source.text) === 'comment' && /\n[ \t]*\)$/.test(code);
  if (keepsBracket) code = `${code.slice(0, -1)}${PLACEHOLDER})`;
  const formatter = await import('@chrisoakman/standard-clojure-style');
  // The formatter would rebuild an `ns` form, dropping what it does not know.
  const isNs = code.startsWith('(ns') && operatorOf(form, source.text) === 'ns';
  const outcome = formatter.default.format(isNs ? `(zz${code.slice(3)}` : code);
  if (outcome.status !== 'success')
    throw new UserError(`Cannot format this form: ${outcome.reason}`);

  let text = outcome.out.trimEnd();
  if (isNs) text = `(ns${text.slice(3)}`;
  if (keepsBracket) text = text.replace(`${PLACEHOLDER})`, ')');
  const content = (whole: string): string => [...whole.replace(/[\s,]/g, '')].sort().join('');
  if (content(text) !== content(before))
    throw new UserError('The formatter would change more than the layout, so the form was left.');
  const column = source.pointAt(form.start)[1];
  if (column > 0) text = indented(text, column);
  if (before.includes('\r\n')) text = text.replaceAll('\n', '\r\n');
  const cursor = form.start + cursorAfter(before, text, offset - form.start);
  return { start: form.start, end: form.end, text, cursor };
}
