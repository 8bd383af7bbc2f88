// Finds the end of a form quickly, by matching brackets without parsing.

const [QUOTE, HASH, BANG, LESS, SEMICOLON, BACKSLASH, NEWLINE, RETURN] = [...'"#!<;\\\n\r'].map(
  (character) => character.charCodeAt(0),
);

/**
 * By character code: an opening bracket has its closer's code, a closing bracket -1, and a
 * character that starts other syntax -2.
 */
const ROLES = new Int8Array(128);
for (const [open, close] of ['()', '[]', '{}']) {
  ROLES[open!.charCodeAt(0)] = close!.charCodeAt(0);
  ROLES[close!.charCodeAt(0)] = -1;
}
for (const code of [QUOTE, HASH, SEMICOLON, BACKSLASH]) ROLES[code!] = -2;

/**
 * The end offset of the bracketed form at `start`. Returns undefined when its brackets are
 * unbalanced, or when it contains `#!` or `#<`, which need the lexer.
 */
export function endOfBalancedForm(text: string, start: number): number | undefined {
  const closers: number[] = [];
  for (let at = start; at < text.length; at++) {
    let code = text.charCodeAt(at);
    const role = code < 128 ? ROLES[code]! : 0;
    if (role === 0) continue;
    if (role > 0) {
      closers.push(role);
    } else if (role === -1) {
      if (closers.pop() !== code) return undefined;
      if (closers.length === 0) return at + 1;
    } else if (code === QUOTE) {
      while (++at < text.length && (code = text.charCodeAt(at)) !== QUOTE)
        if (code === BACKSLASH) at++;
    } else if (code === SEMICOLON) {
      while (++at < text.length && (code = text.charCodeAt(at)) !== NEWLINE && code !== RETURN);
    } else if (code === BACKSLASH) {
      at++;
    } else if ((code = text.charCodeAt(at + 1)) === BANG || code === LESS) {
      return undefined;
    }
  }
  return undefined;
}
