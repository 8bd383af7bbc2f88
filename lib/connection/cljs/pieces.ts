// Splits code at the forms that only a ClojureScript REPL itself can evaluate, such as `ns`.

import {
  isKept,
  itemsOf,
  operatorOf,
  targetOf,
  textOf,
  withoutMetadata,
  type Form,
} from '../../languages/clojure/form';
import { readForms } from '../../languages/clojure/reader';
import type { EvalRequest } from '../../model/session';
import { SourceText, type Point } from '../../model/text';
import { padded } from '../dialects/pieces';

const SPECIAL =
  /^(ns|in-ns|require(-macros|-global)?|use(-macros)?|import|refer-(clojure|global)|load(-file|-namespace)?)$/;

export interface CodePiece {
  /** With blanks in front, which put it where it stands in its file. These REPLs take no position. */
  readonly code: string;
  readonly start: Point;
  /** True for one form that the REPL treats specially. */
  readonly isSpecial: boolean;
  /** The namespace that it switches to. */
  readonly enters?: string;
}

/** What a form comes to in ClojureScript. A conditional with other features is left to the compiler. */
function resolved(form: Form, text: string): Form | undefined {
  if (form.kind !== 'conditional' || form.unclosed || text[form.start + 2] === '@') return form;
  const branches = itemsOf(form.children.at(-1)!);
  for (let index = 0; index + 1 < branches.length; index += 2) {
    const feature = textOf(branches[index]!, text);
    if (feature === ':cljs' || feature === ':default') return resolved(branches[index + 1]!, text);
    if (!/^:(clj|cljr|bb)$/.test(feature)) return form;
  }
  return undefined;
}

function namespaceEntered(list: Form, text: string): string | undefined {
  const name = itemsOf(list)[1];
  const switches = /^(in-)?ns$/.test(operatorOf(list, text) ?? '');
  return switches && name && targetOf(name).kind === 'token'
    ? textOf(targetOf(name), text)
    : undefined;
}

/** With `together`, a run of ordinary forms is one piece. Otherwise each form is. */
export function piecesOf({ code, start = [0, 0] }: EvalRequest, together: boolean): CodePiece[] {
  const source = new SourceText(code);
  const spans: { start: number; end: number; isSpecial: boolean; enters?: string }[] = [];
  for (const written of readForms(code)) {
    const form = isKept(written) || written.kind === 'stray' ? resolved(written, code) : undefined;
    if (!form) continue;
    const list = withoutMetadata(form);
    const isSpecial =
      textOf(form, code) === ':cljs/quit' ||
      (list.kind === 'list' && SPECIAL.test(operatorOf(list, code) ?? ''));
    const previous = spans.at(-1);
    if (isSpecial) spans.push({ ...form, isSpecial, enters: namespaceEntered(list, code) });
    else if (together && previous && !previous.isSpecial) previous.end = written.end;
    else spans.push({ start: written.start, end: written.end, isSpecial });
  }
  return spans.map((span) => {
    const [row, column] = source.pointAt(span.start);
    const at: Point = [start[0] + row, row === 0 ? start[1] + column : column];
    const { isSpecial, enters } = span;
    return { code: padded(textOf(span, code), at), start: at, isSpecial, enters };
  });
}
