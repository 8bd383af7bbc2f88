// Parses one line of a JavaScript stack trace, as V8, Firefox and Safari write it.

import type { Span } from '../model/text';

/** The span is where `file:line:column` stands in the text of the line. */
export interface StackLocation extends Span {
  readonly file: string;
  readonly line: number;
  readonly column?: number;
}

export interface StackLine {
  /** As the engine wrote it. Empty for an anonymous function. */
  readonly name: string;
  /** Absent for native code, and for code that was evaluated from a string. */
  readonly location?: StackLocation;
}

/** No real frame is longer, and the limit keeps the patterns fast on any text. */
const MAX_LINE = 1000;

/** `at Object.total [as sum] (file:1:2)` and `at file:1:2` */
const V8 = /^\s*at (?:async )?(?:(.*?) \((.*)\)|(.*))$/d;
/** `shop.cart.total@file:1:2`, which Safari writes too */
const FIREFOX = /^\s*([^\s@]*)@(.*:\d+:\d+)$/d;

function parseLocation(text: string, start: number): StackLocation | undefined {
  // These name where `eval` was called, which is not where the code is.
  if (/^eval at | line \d+ > /.test(text)) return undefined;
  const [, file, line, column] = /^(.+?):(\d+)(?::(\d+))?$/.exec(text) ?? [];
  if (!file || file.startsWith('<')) return undefined;
  return {
    file,
    line: Number(line),
    column: column === undefined ? undefined : Number(column),
    start,
    end: start + text.length,
  };
}

/** Undefined for a line that is not a frame. */
export function parseStackLine(text: string): StackLine | undefined {
  if (text.length > MAX_LINE) return undefined;
  const trimmed = text.trimEnd();
  const match = V8.exec(trimmed) ?? FIREFOX.exec(trimmed);
  if (!match) return undefined;
  const group = match[2] === undefined ? 3 : 2;
  const location = parseLocation(match[group]!, match.indices![group]![0]);
  // V8 indents its frames, so an unindented "at" without a location is part of the message.
  if (!location && text.startsWith('at ')) return undefined;
  return { name: match[1] ?? '', location };
}

/** The frames of a whole trace, innermost first. Other lines are skipped. */
export function parseStack(stack: string): StackLine[] {
  return stack.split('\n').flatMap((line) => parseStackLine(line) ?? []);
}
