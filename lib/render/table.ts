// The renderer that shows rows as a sortable table.

import type { Hiccup } from '../model/hiccup';
import type { Value } from '../model/value';
import { click, count, moreLink } from './controls';
import { gridOf, isRowsOfMaps } from './grid';
import { element, toDom } from './hiccup';
import { preview } from './preview';
import type { Renderer, ValueContext } from './registry';
import { tearDown } from './teardown';
import { wholeOf } from './whole';

const MAX_COLUMNS = 40;
const CELLS_AT_ONCE = 1500;
const CELL_WIDTH = 60;

interface Order {
  readonly column: string;
  readonly direction: 1 | -1;
}

/** The sort order and page count of each value, which must survive a redraw after fetching rows. */
const states = new WeakMap<Value, { order?: Order; pages: number }>();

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

function table(value: Value, context: ValueContext, stateKey = value): HTMLElement {
  const state = states.get(stateKey) ?? { pages: 1 };
  states.set(stateKey, state);
  const { headings, rows } = gridOf(value) ?? { headings: new Map<string, Value>(), rows: [] };
  const columns = [...headings.keys()].slice(0, MAX_COLUMNS);
  const container = element(['div.sodalite-table']);

  const header = (column: string): Hiccup => {
    const direction = state.order?.column === column ? state.order.direction : undefined;
    const sort = (): void => {
      state.order = direction === -1 ? undefined : { column, direction: direction ? -1 : 1 };
      draw();
    };
    const heading = headings.get(column);
    const sorted = direction && (direction === 1 ? 'ascending' : 'descending');
    return [
      'th',
      { 'aria-sort': sorted, title: 'Sort', onclick: click(sort) },
      heading ? preview(heading, CELL_WIDTH).element : column,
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
      row?.cut && ['td', context.render(row)],
    ]);
    const drawMore = (): void => {
      state.pages++;
      draw();
    };
    tearDown(container);
    container.replaceChildren(
      toDom([
        ['table', ['thead', ['tr', columns.map(header)]], ['tbody', body]],
        headings.size > columns.length && [
          'div.sodalite-quiet',
          `${count(headings.size - columns.length, 'more column')} in the tree`,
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

/** Shows the first page at once, and the whole table when it has arrived. */
function wholeTable(start: Value, context: ValueContext): Node {
  const holder = element(['div', table(start, context)]);
  if (start.isWhole) return holder;
  const arrival = wholeOf(start).then(({ value, note }) => {
    tearDown(holder);
    holder.replaceChildren(toDom([table(value, context, start), note]));
  });
  holder.append(moreLink('fetching the rest', () => arrival));
  return holder;
}

function asksForTable(value: Value): boolean {
  return value.viewer === 'table' && gridOf(value) !== undefined;
}

export const tableRenderer: Renderer = {
  name: 'table',
  handlesCuts: true,
  icon: 'database',
  match: asksForTable,
  offers: isRowsOfMaps,
  fetchesWhole: asksForTable,
  render: (value, context) => (asksForTable(value) ? wholeTable : table)(value, context),
};
