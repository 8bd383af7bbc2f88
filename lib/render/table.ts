// The renderer that shows a collection of maps as a sortable table.

import type { Hiccup } from '../model/hiccup';
import type { Value } from '../model/value';
import { click, count, moreLink } from './controls';
import { element, toDom } from './hiccup';
import { preview } from './preview';
import type { Renderer, ValueContext } from './registry';

const MAX_COLUMNS = 40;
const CELLS_AT_ONCE = 1500;
const CELL_WIDTH = 60;

interface Order {
  readonly column: string;
  readonly direction: 1 | -1;
}

/** The sort order and page count of each value, which must survive a redraw after fetching rows. */
const states = new WeakMap<Value, { order?: Order; pages: number }>();

function isTabular(value: Value): boolean {
  return (
    !value.isKeyed &&
    value.kind !== 'tagged' &&
    value.kind !== 'ref' &&
    value.size > 0 &&
    value.isBranch &&
    value.children.every((row) => row.isKeyed)
  );
}

function compare(a: Value | undefined, b: Value | undefined): number {
  if (a?.kind === 'number' && b?.kind === 'number') {
    const [x, y] = [a.toJS(), b.toJS()] as [number | bigint, number | bigint];
    return x < y ? -1 : Number(x > y);
  }
  const key = (cell: Value | undefined): string =>
    !cell || cell.kind === 'nil' ? '' : (cell.content ?? cell.text);
  return key(a).localeCompare(key(b), 'en', { numeric: true });
}

function cell(value: Value | undefined, context: ValueContext): Hiccup {
  if (!value) return ['td'];
  const line = preview(value, CELL_WIDTH);
  const isPlain =
    line.complete && !value.isBranch && !value.cut && !context.renderers.matching(value);
  return [
    'td',
    { class: { 'sodalite-numeric': value.kind === 'number' } },
    isPlain ? line.element : context.render(value),
  ];
}

function render(value: Value, context: ValueContext): Node {
  const state = states.get(value) ?? { pages: 1 };
  states.set(value, state);
  const keys = new Map<string, Value>();
  const rows = value.children.map((row) => {
    for (const [key] of row.entries) if (!keys.has(key.text)) keys.set(key.text, key);
    return { row, cells: new Map(row.entries.map(([key, item]) => [key.text, item])) };
  });
  const columns = [...keys.keys()].slice(0, MAX_COLUMNS);
  const container = element(['div.sodalite-table']);

  const header = (column: string): Hiccup => {
    const direction = state.order?.column === column ? state.order.direction : undefined;
    const sort = (): void => {
      state.order = direction === -1 ? undefined : { column, direction: direction ? -1 : 1 };
      draw();
    };
    const sorted = direction && (direction === 1 ? 'ascending' : 'descending');
    return [
      'th',
      { 'aria-sort': sorted, title: 'Sort', onclick: click(sort) },
      preview(keys.get(column)!, CELL_WIDTH).element,
    ];
  };
  const draw = (): void => {
    const { order } = state;
    const sorted = order
      ? [...rows].sort(
          (a, b) => order.direction * compare(a.cells.get(order.column), b.cells.get(order.column)),
        )
      : rows;
    const shown = sorted.slice(
      0,
      state.pages * Math.ceil(CELLS_AT_ONCE / Math.max(columns.length, 1)),
    );
    const body = shown.map(({ row, cells }): Hiccup => [
      'tr',
      columns.map((column) => cell(cells.get(column), context)),
      row.cut && ['td', context.render(row)],
    ]);
    const drawMore = (): void => {
      state.pages++;
      draw();
    };
    container.replaceChildren(
      toDom([
        ['table', ['thead', ['tr', columns.map(header)]], ['tbody', body]],
        keys.size > columns.length && [
          'div.sodalite-quiet',
          `${count(keys.size - columns.length, 'more column')} in the tree`,
        ],
        order &&
          value.cut && [
            'div.sodalite-quiet',
            `Only the ${count(rows.length, 'row')} fetched so far are sorted.`,
          ],
        shown.length < rows.length &&
          moreLink(count(rows.length - shown.length, 'more row'), drawMore),
      ]),
    );
  };
  draw();
  return container;
}

export const tableRenderer: Renderer = {
  name: 'table',
  handlesCuts: true,
  icon: 'database',
  match: (value) => value.viewer === 'table' && isTabular(value),
  offers: isTabular,
  render,
};
