// Splits a request's code into forms, and places code at its line for a server that takes no position.

import { isKept } from '../../languages/clojure/form';
import { readForms } from '../../languages/clojure/reader';
import type { EvalRequest } from '../../model/session';
import { SourceText, type Point } from '../../model/text';
import type { Piece } from '../session/habits';

/** Puts blanks before code, so that it is read where it stands in its file. */
export function padded(code: string, [row, column]: Point = [0, 0]): string {
  return '\n'.repeat(row) + ' '.repeat(column) + code;
}

export function splitIntoForms({ code, start = [0, 0] }: EvalRequest): Piece[] {
  const source = new SourceText(code);
  return readForms(code)
    .filter(isKept)
    .map((form) => {
      const { text, range } = source.blockOf(form);
      const [row, column] = range[0];
      return { code: text, start: [start[0] + row, row === 0 ? start[1] + column : column] };
    });
}
