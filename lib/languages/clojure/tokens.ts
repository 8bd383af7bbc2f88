// Classifies Clojure tokens for syntax colouring.

import type { Token } from '../../model/language';
import type { ValueKind } from '../../model/value';
import type { TokenKind } from '../../model/value-text';
import { Lexer } from './lexer';

export function tokenKind(token: string): ValueKind {
  if (token === 'nil') return 'nil';
  if (token === 'true' || token === 'false') return 'boolean';
  if (token.startsWith(':')) return 'keyword';
  return /^([-+]?\d|##)/.test(token) ? 'number' : 'symbol';
}

export function tokens(code: string): Token[] {
  const lexer = new Lexer(code, 0, code.length);
  const found: Token[] = [];
  let isOperator = false;
  for (let from = 0; from < code.length; from = lexer.end) {
    lexer.next();
    const { kind, start, end } = lexer;
    const gap = code.slice(from, start);
    const text = code.slice(start, end);
    let colour: TokenKind = 'punctuation';
    if (kind === 'token')
      colour = isOperator && tokenKind(text) === 'symbol' ? 'function' : tokenKind(text);
    else if (kind === 'string' || kind === 'regex' || kind === 'character') colour = kind;
    if (gap) found.push({ text: gap, kind: gap.includes(';') ? 'comment' : 'punctuation' });
    if (text) found.push({ text, kind: colour });
    isOperator = kind === 'list' || kind === 'fn';
  }
  return found;
}
