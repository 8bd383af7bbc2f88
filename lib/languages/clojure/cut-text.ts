// Reads a printed value that the server truncated.

import { Value } from '../../model/value';
import { ELLIPSIS } from '../../model/value-text';
import { insideOf, isBracketed, isPrefixed, type Form } from './form';
import { notation } from './notation';
import { printedData } from './printed-value';
import { CLOSERS, readForms } from './reader';

function withoutTags(form: Form): Form {
  let target = form;
  while (isPrefixed(target)) target = target.children.at(-1)!;
  return target;
}

/** Drops the item that the cut may have damaged, and closes every collection around it. */
function closeTruncated(text: string): string | undefined {
  let end = 0;
  let closers = '';
  let form: Form | undefined = readForms(text)[0];
  while (form && (form = withoutTags(form)).unclosed && isBracketed(form)) {
    const { children }: Form = form;
    const isKey: boolean = form.kind === 'map' && children.length % 2 === 1;
    const dropped = form.kind === 'map' && !isKey ? 2 : 1;
    end = children[children.length - dropped - 1]?.end ?? insideOf(form);
    closers = ` ${ELLIPSIS}${CLOSERS[form.kind]}${closers}`;
    form = isKey ? undefined : children.at(-1);
  }
  return closers ? text.slice(0, end) + closers : undefined;
}

/** Reads truncated text as a partial value, or as plain text when that is not possible. */
export function readCutPrinted(text: string): Value {
  const whole = closeTruncated(text);
  const data = whole === undefined ? undefined : printedData(whole);
  const isTree = data !== undefined && data.kind !== 'text';
  return new Value(isTree ? data : { kind: 'text', content: text, cut: true }, notation);
}
