// Finds a symbol that SCI could not resolve. SCI itself names only the top-level form around it.

import { allForms, textOf } from '../../languages/clojure/form';
import { formsOf } from '../../languages/clojure/reader';
import { localNamedBy } from '../../languages/clojure/tooling/locals';
import { SourceText } from '../../model/text';

interface Place {
  readonly line: number;
  readonly column?: number;
}

/** The symbol's first use in the form at `place`, or `place` itself for any other error. */
export function placeOfUnresolved(code: string, message: string, place: Place): Place {
  const name = /resolve symbol: (\S+)/.exec(message)?.[1];
  if (!name) return place;
  const source = new SourceText(code);
  const start = source.offsetAt([place.line - 1, (place.column ?? 1) - 1]);
  const around = formsOf(source).filter((form) => form.start <= start && start < form.end);
  let skipTo = start;
  for (const form of allForms(around)) {
    if (form.start < skipTo) continue;
    if (form.kind === 'quote' || form.kind === 'discard') skipTo = form.end;
    if (form.kind !== 'token' || textOf(form, code) !== name || localNamedBy(source, form))
      continue;
    const [row, column] = source.pointAt(form.start);
    return { line: row + 1, column: column + 1 };
  }
  return place;
}
