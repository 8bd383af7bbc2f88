// Converts between our ranges and Chlorine's, whose end is inclusive.

import type { Range as InclusiveRange } from '../../sodalite';
import { comparePoints, type Range, type SourceText } from '../model/text';
import { wrongArgument } from './arguments';

/** A range that ends at the start of a row ends, inclusively, on the line break before it. */
export function toInclusive([start, end]: Range, source: SourceText): InclusiveRange {
  if (comparePoints(start, end) === 0) return [[...start], [...end]];
  const [row, column] = end;
  return [[...start], column > 0 ? [row, column - 1] : [row - 1, source.line(row - 1).length]];
}

function isPoint(value: unknown): value is [number, number] {
  return Array.isArray(value) && value.length === 2 && value.every(Number.isInteger);
}

export function fromInclusive(field: string, range: unknown, source: SourceText): Range {
  if (!Array.isArray(range) || range.length !== 2 || !range.every(isPoint)) {
    throw wrongArgument(field, '[[row, column], [row, column]]', range);
  }
  const [start, [row, column]] = range as InclusiveRange;
  const span = source.spanOf([start, [row, column + 1]]);
  return source.blockOf({ start: span.start, end: Math.max(span.start, span.end) }).range;
}
