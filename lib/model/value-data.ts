// Converts a Value to plain JavaScript data, for scripts.

import type { Value } from './value';

export function plainData(value: Value): unknown {
  switch (value.kind) {
    case 'nil':
      return null;
    case 'boolean':
      return value.text === 'true';
    case 'number':
      return plainNumber(value.text);
    case 'keyword':
      return value.text.replace(/^:"(.*)"$|^:/s, '$1');
    case 'tagged':
    case 'ref':
      return value.children[0] ? plainData(value.children[0]) : value.text;
  }
  if (!value.isBranch) return value.content ?? value.text;
  if (!value.isKeyed) return value.children.map(plainData);
  // fromEntries defines properties, so a key named __proto__ stays data.
  return Object.fromEntries(value.entries.map(([key, item]) => [plainKey(key), plainData(item)]));
}

export function plainKey(key: Value): string {
  return key.kind === 'keyword' || key.kind === 'string' ? String(plainData(key)) : key.text;
}

const SYMBOLIC: Readonly<Record<string, number>> = { '##Inf': Infinity, '##-Inf': -Infinity };

/** An integer that a double would round becomes a BigInt. */
function plainNumber(text: string): number | bigint {
  const digits = text.replace(/(?<=\d)[NM]$/, '');
  if (/^[-+]?\d+$/.test(digits)) {
    return Number.isSafeInteger(Number(digits)) ? Number(digits) : BigInt(digits);
  }
  const ratio = /^\(?([-+]?\d+)\/(\d+)\)?$/.exec(digits);
  return ratio ? Number(ratio[1]) / Number(ratio[2]) : (SYMBOLIC[digits] ?? Number(digits));
}
