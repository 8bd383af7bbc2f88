// Reports unbalanced brackets and quotes in Clojure code before it is sent.

import type { SyntaxProblem } from '../../model/language';
import { allForms, insideOf, isBracketed, type Form } from './form';
import { CLOSERS, readForms } from './reader';

function describe(form: Form, code: string): string {
  if (form.kind === 'stray') return `Unmatched ${code[form.start]}`;
  if (form.kind === 'string' || form.kind === 'regex') return 'This string is never closed';
  if (!isBracketed(form))
    return `A form must follow ${code.slice(form.start, form.start + 2).trim()}`;
  return `This ${code.slice(form.start, insideOf(form))} has no closing ${CLOSERS[form.kind]}`;
}

/** Returns the first problem. Other syntax errors are left to the server's reader. */
export function syntaxProblem(code: string): SyntaxProblem | undefined {
  for (const top of readForms(code)) {
    let innermost: Form | undefined;
    let incomplete = top.unclosed;
    for (const form of allForms([top])) {
      if (form.kind === 'stray') {
        return { message: describe(form, code), offset: form.start, incomplete: false };
      }
      if (!form.unclosed || form.kind === 'unreadable') continue;
      // A form that ends early was closed by the wrong bracket, so more text cannot fix it.
      if (form.end < top.end) incomplete = false;
      if (!innermost || form.end <= innermost.end) innermost = form;
    }
    if (innermost)
      return { message: describe(innermost, code), offset: innermost.start, incomplete };
  }
  return undefined;
}
