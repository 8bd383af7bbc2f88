// The habits of compiled ClojureScript, whose compiler is on the JVM and whose code runs elsewhere.

import { isKept } from '../../languages/clojure/form';
import { readForms } from '../../languages/clojure/reader';
import type { SourceRef } from '../../model/failure';
import type { EvalRequest } from '../../model/session';
import { SourceText } from '../../model/text';
import type { Habits, Piece } from '../session/habits';
import { probeCode } from './templates';

export const CLJS_HOME = 'cljs.user';

/** Converts a line and column in a request's code to a position in its file. */
export function sourceRefIn(
  { file, start = [0, 0] }: EvalRequest,
  line = 1,
  column?: number,
): SourceRef | undefined {
  if (file === undefined) return undefined;
  return { file, line: start[0] + line, column: column && column + (line === 1 ? start[1] : 0) };
}

/** These REPLs read a request's forms all in one namespace, or only its first form. */
function splitIntoForms({ code, start = [0, 0] }: EvalRequest): Piece[] {
  const source = new SourceText(code);
  return readForms(code)
    .filter(isKept)
    .map((form) => {
      const { text, range } = source.blockOf(form);
      const [row, column] = range[0];
      return { code: text, start: [start[0] + row, row === 0 ? start[1] + column : column] };
    });
}

export const clojureScript: Habits = {
  dialect: 'cljs',
  namespaces: {
    home: CLJS_HOME,
    homeAlias: 'user',
    // `ns` is a special form of these REPLs, which they know only by that name.
    creationCode: (namespace) => `(ns ${namespace})`,
    probe: {
      code: (namespace) => probeCode('cljs/loaded.cljs', namespace),
      notLoaded: ':sodalite/not-loaded',
    },
  },
  split: splitIntoForms,
};
