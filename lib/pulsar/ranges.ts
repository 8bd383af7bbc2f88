// Converts between Pulsar's ranges and ours.

import type { Range as BufferRange } from 'atom';
import type { Range } from '../model/text';

export function toRange({ start, end }: BufferRange): Range {
  return [
    [start.row, start.column],
    [end.row, end.column],
  ];
}

export function fromRange([[startRow, startColumn], [endRow, endColumn]]: Range): [
  [number, number],
  [number, number],
] {
  return [
    [startRow, startColumn],
    [endRow, endColumn],
  ];
}
