// Reads the rows and columns out of each shape of data that Kindly and Portal take for a table.

import type { Value } from '../model/value';

export interface Grid {
  /** Each column by its name, with the value that heads it. A numbered column has none. */
  readonly headings: ReadonlyMap<string, Value | undefined>;
  readonly rows: readonly { readonly row?: Value; readonly cells: ReadonlyMap<string, Value> }[];
}

function isSequence(value: Value | undefined): value is Value {
  return value?.kind === 'vector' || value?.kind === 'list' || value?.kind === 'set';
}

export function isRowsOfMaps(value: Value): boolean {
  return isSequence(value) && value.size > 0 && value.children.every((row) => row.isKeyed);
}

/** Rows that are maps or sequences. `names` picks a map's columns, and names a sequence's. */
function fromRows(items: readonly Value[], names?: readonly Value[]): Grid | undefined {
  if (!items.every((row) => row.isKeyed || isSequence(row))) return undefined;
  const headings = new Map<string, Value | undefined>(names?.map((name) => [name.text, name]));
  const rows = items.map((row) => {
    const cells = new Map<string, Value>();
    const add = (name: string, heading: Value | undefined, item: Value): void => {
      if (!headings.has(name) && !(names && row.isKeyed)) headings.set(name, heading);
      cells.set(name, item);
    };
    if (row.isKeyed) for (const [key, item] of row.entries) add(key.text, key, item);
    else row.children.forEach((item, at) => add(names?.[at]?.text ?? String(at), undefined, item));
    return { row, cells };
  });
  return { headings, rows };
}

function fromColumns({ entries }: Value): Grid {
  const columns = entries.map(([key, column]) => [key.text, column.children] as const);
  const length = Math.max(...columns.map(([, items]) => items.length));
  return {
    headings: new Map(entries.map(([key]) => [key.text, key])),
    rows: Array.from({ length }, (_, at) => ({
      cells: new Map(columns.flatMap(([name, items]) => (items[at] ? [[name, items[at]]] : []))),
    })),
  };
}

/** A row for each entry. A value that is a map is spread over columns. */
function fromEntries({ entries }: Value): Grid {
  const items = entries.map(([, item]) => item);
  const { headings, rows } = (items.every((item) => item.isKeyed) && fromRows(items)) || {
    headings: new Map([['value', undefined]]),
    rows: items.map((item) => ({ cells: new Map([['value', item]]) })),
  };
  return {
    headings: new Map([['key', undefined], ...headings]),
    rows: rows.map((row, at) => ({
      ...row,
      cells: new Map([['key', entries[at]![0]], ...row.cells]),
    })),
  };
}

export function gridOf(value: Value): Grid | undefined {
  if (!value.isBranch || value.size === 0) return undefined;
  if (!value.isKeyed) return isSequence(value) ? fromRows(value.children) : undefined;
  const rows = value.get(':row-vectors') ?? value.get(':row-maps');
  if (isSequence(rows)) return fromRows(rows.children, value.get(':column-names')?.children);
  return value.entries.every(([, item]) => isSequence(item))
    ? fromColumns(value)
    : fromEntries(value);
}
