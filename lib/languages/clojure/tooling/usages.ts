// Finds the usages of a name in one Clojure source text.

import type { SourceRef } from '../../../model/failure';
import type { SourceText, Span } from '../../../model/text';
import type { Usage } from '../../../model/tooling';
import { allForms, textOf } from '../form';
import { formsOf } from '../reader';
import { definitionsIn } from './definitions';
import { localNamedBy, type Local } from './locals';

export function sourceAt(file: string, source: SourceText, { start }: Span): SourceRef {
  const [row, column] = source.pointAt(start);
  return { file, line: row + 1, column: column + 1 };
}

/**
 * Finds the tokens that have one of these spellings, except the definition itself. With `local`,
 * only those that refer to it; otherwise, only those that no local shadows.
 */
export function usagesIn(
  file: string,
  source: SourceText,
  spellings: readonly string[],
  local?: Local,
): Usage[] {
  if (!spellings.some((spelling) => source.text.includes(spelling))) return [];
  const defining = new Set(
    (local ? [local] : definitionsIn(source).map(({ nameSpan }) => nameSpan)).map(
      ({ start }) => start,
    ),
  );
  const usages: Usage[] = [];
  for (const form of allForms(formsOf(source))) {
    if (form.kind !== 'token' || defining.has(form.start)) continue;
    const text = textOf(form, source.text);
    const qualifier = text.slice(0, text.indexOf('/') + 1);
    if (!spellings.includes(text) && !spellings.includes(qualifier)) continue;
    if (localNamedBy(source, form)?.start !== local?.start) continue;
    const at = sourceAt(file, source, form);
    usages.push({
      source: at,
      text: source
        .line(at.line! - 1)
        .trim()
        .slice(0, 200),
    });
  }
  return usages;
}
