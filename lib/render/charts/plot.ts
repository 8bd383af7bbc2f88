// Makes a Vega-Lite spec for plain data: a sequence of numbers, or rows with a numeric column.

import { isDate, type Json } from './data';

/** More bars than this are too thin to read or to label. */
const MAX_BARS = 60;
const IDENTIFIER = /(^|[-_/])id$/i;

type ColumnType = 'quantitative' | 'temporal' | 'nominal';

export interface Column {
  readonly name: string;
  readonly type: ColumnType;
  readonly values: readonly unknown[];
}

export interface Axes {
  readonly x: Column;
  readonly y: Column;
}

function columnOf(name: string, values: readonly unknown[]): Column | undefined {
  const present = values.filter((one) => one !== null && one !== undefined);
  if (present.length === 0 || present.some((one) => typeof one === 'object')) return undefined;
  if (present.every((one) => typeof one === 'number'))
    return { name, values, type: 'quantitative' };
  return { name, values, type: present.every(isDate) ? 'temporal' : 'nominal' };
}

/** The columns that can go on an axis. The first is each item's position. */
export function columnsOf(items: readonly unknown[]): Column[] {
  const index: Column = { name: 'index', type: 'quantitative', values: items.map((_, at) => at) };
  const rows = items.map((item) => (item && typeof item === 'object' ? item : { value: item }));
  const names = new Set(rows.flatMap((row) => Object.keys(row)));
  const valuesOf = (name: string): unknown[] => rows.map((row) => (row as Json)[name]);
  return [index, ...[...names].flatMap((name) => columnOf(name, valuesOf(name)) ?? [])];
}

/** The last number, over a date, a label, an earlier number or the position, in that order. */
export function defaultAxes([index, ...columns]: readonly Column[]): Axes | undefined {
  const numbers = columns.filter(({ type }) => type === 'quantitative');
  const y = numbers.findLast(({ name }) => !IDENTIFIER.test(name)) ?? numbers.at(-1);
  const x =
    columns.find(({ type }) => type === 'temporal') ??
    columns.find(({ type, values }) => type === 'nominal' && new Set(values).size <= MAX_BARS) ??
    numbers.find((column) => column !== y) ??
    index!;
  return y && { x, y };
}

function markFor({ type, values }: Column, isPosition: boolean): 'bar' | 'line' | 'circle' {
  if (type === 'nominal' || (isPosition && values.length <= MAX_BARS)) return 'bar';
  const rises = values.every((one, at) => at === 0 || (one as number) > (values[at - 1] as number));
  return rises ? 'line' : 'circle';
}

export function plotSpec({ x, y }: Axes, isPosition: boolean): Json {
  const mark = markFor(x, isPosition);
  const isDay = x.type === 'temporal' && x.values.every((one) => String(one ?? '').length <= 10);
  const across =
    mark === 'bar'
      ? {
          type: 'ordinal',
          sort: null,
          axis: {
            labelAngle: isPosition || new Set(x.values).size < 5 ? 0 : -35,
            labelOverlap: true,
            labelLimit: 110,
          },
        }
      : // A date without a time is read as midnight in UTC, which elsewhere is another day.
        { type: x.type, scale: isDay ? { type: 'utc' } : { zero: false, nice: mark !== 'line' } };
  return {
    width: 'container',
    height: 180,
    // The fields get names of ours, because Vega-Lite reads dots and brackets in a name as a path.
    data: { values: x.values.map((one, at) => ({ x: one, y: y.values[at] })) },
    mark: { type: mark, tooltip: true },
    encoding: {
      x: { field: 'x', title: x.name, ...across },
      y: { field: 'y', title: y.name, type: 'quantitative' },
    },
  };
}
