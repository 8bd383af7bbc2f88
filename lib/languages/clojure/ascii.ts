// Rewrites Clojure code in ASCII, for REPLs whose input encoding is unknown.

import { Lexer } from './lexer';
import { unicodeEscape } from './literals';

const NOT_ASCII = /[^\0-~]/g;

/**
 * Escapes non-ASCII characters in strings, regexes and character literals, and blanks them in
 * comments. Symbols and keywords have no escapes, so they stay as they are.
 */
export function escapeNonAscii(code: string): string {
  const lexer = new Lexer(code, 0, code.length);
  let escaped = '';
  for (let from = 0; from < code.length; from = lexer.end) {
    lexer.next();
    const token = code.slice(lexer.start, lexer.end);
    escaped += code.slice(from, lexer.start).replace(NOT_ASCII, ' ');
    if (lexer.kind === 'string' || lexer.kind === 'regex') {
      escaped += token.replace(NOT_ASCII, unicodeEscape);
    } else if (lexer.kind === 'character' && /^\\[^\0-~]$/.test(token)) {
      escaped += unicodeEscape(token[1]!);
    } else {
      escaped += token;
    }
  }
  return escaped;
}
