// The renderer that draws Vega and Vega-Lite specs, and offers a chart of plain numbers and rows.

import type { Value } from '../../model/value';
import type { Renderer } from '../registry';

function specKind({ viewer, isKeyed, isBranch }: Value): 'vega' | 'vega-lite' | undefined {
  return isKeyed && isBranch && (viewer === 'vega' || viewer === 'vega-lite') ? viewer : undefined;
}

/** Numbers, with perhaps some gaps. */
function isNumeric(items: readonly (Value | undefined)[]): boolean {
  const present = items.filter((item) => item && item.kind !== 'nil');
  return present.length > 0 && present.every((item) => item!.kind === 'number');
}

function isPlottable(value: Value): boolean {
  if (!['vector', 'list', 'set'].includes(value.kind) || value.childCount < 2) return false;
  const items = value.children;
  if (!items.every((row) => row.isKeyed)) return isNumeric(items);
  const columns = new Map<string, Value[]>();
  for (const [key, item] of items.flatMap((row) => row.entries)) {
    const name = key.text;
    if (!columns.get(name)?.push(item)) columns.set(name, [item]);
  }
  return [...columns.values()].some(isNumeric);
}

export const chartRenderer: Renderer = {
  name: 'chart',
  icon: 'graph',
  fetchesWhole: () => true,
  match: (value) => specKind(value) !== undefined,
  offers: isPlottable,
  render(value) {
    const { Chart } = require('./chart') as typeof import('./chart');
    return new Chart(value, specKind(value) ?? 'plot').element;
  },
};
