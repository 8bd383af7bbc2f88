// Draws a value as one line of syntax-coloured text.

import type { Value } from '../model/value';
import { printTokens, type TokenKind } from '../model/value-text';

/** The classes that syntax themes colour. */
const SCOPES: Readonly<Partial<Record<TokenKind, string>>> = {
  nil: 'constant language',
  boolean: 'constant language',
  number: 'constant numeric',
  character: 'constant character',
  keyword: 'constant keyword other symbol',
  string: 'string quoted',
  regex: 'string regexp',
  var: 'entity name function',
  function: 'entity name function',
  class: 'entity name type class',
  cycle: 'comment',
  ellipsis: 'comment',
  comment: 'comment',
};

const CLASSES = new Map(
  Object.entries(SCOPES).map(([kind, scopes]) => [kind, scopes.replace(/\S+/g, 'syntax--$&')]),
).set('error', 'sodalite-problem');

export function token(text: string, kind: TokenKind): Node {
  const className = CLASSES.get(kind);
  if (!className) return document.createTextNode(text);
  const span = document.createElement('span');
  span.className = className;
  span.textContent = text;
  return span;
}

export interface Preview {
  readonly element: HTMLElement;
  /** The line shows the value's whole text. */
  readonly complete: boolean;
}

/** A value on one coloured line of at most `width` characters. */
export function preview(value: Value, width: number): Preview {
  const element = document.createElement('span');
  element.className = 'sodalite-preview';
  let room = width;
  const complete = printTokens(
    value,
    (text, kind) => {
      const shown = text.slice(0, room).replace(/\n[^]*|[\ud800-\udbff]$/, '');
      element.append(token(shown, kind));
      room -= shown.length;
      return shown.length === text.length;
    },
    width,
  );
  if (!complete) element.append(token('…', 'ellipsis'));
  return { element, complete };
}
