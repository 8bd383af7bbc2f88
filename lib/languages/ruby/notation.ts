// How Ruby prints collections and strings, and the code that reaches into a value.

import type { Notation, Value } from '../../model/value';

export const ESCAPES: Readonly<Record<string, string>> = {
  '\n': 'n',
  '\t': 't',
  '\r': 'r',
  '\f': 'f',
  '\v': 'v',
  '\b': 'b',
  '\x07': 'a',
  '\x1b': 'e',
};

/** A string literal as `inspect` writes it. Nothing in it is interpolated. */
export function quote(text: string): string {
  const escaped = text.replace(/["\\]|#(?=[{$@])|\p{Cc}/gu, (character) => {
    if (!/\p{Cc}/u.test(character)) return `\\${character}`;
    const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    return `\\${ESCAPES[character] ?? `u${code}`}`;
  });
  return `"${escaped}"`;
}

/** A `symbol` is the name of a field or a member. Ruby's own symbols are of the kind `keyword`. */
function step(key: Value | number): string {
  if (typeof key === 'number') return `[${key}]`;
  if (key.kind !== 'symbol') return `[${key.text}]`;
  return key.text.startsWith('@') ? `.instance_variable_get(:${key.text})` : `.${key.text}`;
}

export const notation: Notation = {
  brackets(kind, tag) {
    switch (kind) {
      case 'vector':
      case 'list':
        return ['[', ']'];
      case 'set':
        return [`#<${tag ?? 'Set'}: {`, '}>'];
      case 'map':
        return ['{', '}'];
      default:
        return [`#<${tag} `, '>'];
    }
  },
  betweenItems: ', ',
  betweenEntries: ', ',
  betweenKeyAndValue: ' => ',
  quoteString: quote,
  path: (steps) => steps.map(step).join(''),
};
