// Converts a Value to the JSON-like data that Vega reads.

import type { Value } from '../../model/value';
import { plainKey } from '../../model/value-data';

export type Json = Record<string, unknown>;

const ISO_DATE = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d[\d:.]*(Z|[-+]\d\d:\d\d)?)?$/;
const JAVA_TIME = /\bjava\.time\.\w+\b.*?"?(\d{4}-\d\d-\d\d[\dT:.Z+-]*)/;

export function isDate(data: unknown): boolean {
  return typeof data === 'string' && ISO_DATE.test(data);
}

/** A row that the page had no room for would be drawn as a mark without a place. */
function isLost(item: Value): boolean {
  return item.isBranch && item.cut && item.size === 0;
}

export function chartData(value: Value): unknown {
  if (value.kind === 'number') return Number(value.toJS());
  if (value.kind === 'tagged' || value.kind === 'ref')
    return value.childCount > 0 ? chartData(value.child(0)) : null;
  if (!value.isBranch) {
    const isObject = value.kind === 'object' || value.kind === 'text';
    return (isObject ? JAVA_TIME.exec(value.text)?.[1] : undefined) ?? value.toJS();
  }
  if (!value.isKeyed) return value.children.filter((item) => !isLost(item)).map(chartData);
  return Object.fromEntries(value.entries.map(([key, item]) => [plainKey(key), chartData(item)]));
}
