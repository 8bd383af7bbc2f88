// How Clojure prints collections, strings and `get-in` paths.

import type { Notation, Value } from '../../model/value';
import { printString } from './literals';

function step(key: Value | number): string {
  if (typeof key === 'number') return String(key);
  if (key.kind === 'keyword' && /[\s,";@^`~()[\]{}\\]/.test(key.text)) {
    return `(keyword ${printString(key.text.slice(1))})`;
  }
  return key.kind === 'symbol' || key.kind === 'list' ? `'${key.text}` : key.text;
}

export const notation: Notation = {
  brackets(kind, tag) {
    switch (kind) {
      case 'list':
        return ['(', ')'];
      case 'vector':
        return ['[', ']'];
      case 'set':
        return ['#{', '}'];
      case 'tagged':
      case 'ref':
        return [`#${tag} `, ''];
      default:
        return [tag ? `#${tag}{` : '{', '}'];
    }
  },
  betweenItems: ' ',
  betweenEntries: ', ',
  betweenKeyAndValue: ' ',
  quoteString: printString,
  path: (steps) => `[${steps.map(step).join(' ')}]`,
};
