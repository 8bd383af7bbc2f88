// Finds stack frames in printed output, so that they can be shown as links.

import type { SourceRef } from '../model/failure';
import type { PrintedFrame } from '../model/language';
import { parseStackLine } from './js-stack';

interface TraceFormat {
  readonly name: string;
  /**
   * Named groups: `file` and `line`, and where known `column`, and the code's name as a JVM
   * `class` or a Clojure `namespace`. The link runs from the file to the last number.
   */
  readonly pattern: RegExp;
}

const POSITION = String.raw`:(?<line>\d+)(?::(?<column>\d+))?`;
const CLOJURE_FILE = String.raw`(?<file>[^\s():][^():]*\.(?:clj[cs]?|bb|fiddle))`;
const JVM_FILE = CLOJURE_FILE.replace('|bb', '|java|bb');
const PATH = String.raw`(?:[A-Za-z]:|(?:file|https?):\/\/(?:\/[A-Za-z]:|[\w.-]+:\d+)?)?[^():]+`;

function format(name: string, pattern: string): TraceFormat {
  return { name, pattern: new RegExp(pattern, 'd') };
}

/** The first format that matches a line wins. To add one, add a row. */
const TRACE_FORMATS: readonly TraceFormat[] = [
  // at shop.cart$checkout.invokeStatic(cart.clj:31), and clojure.stacktrace's, with a space
  format(
    'JVM',
    String.raw`^\s*(?:at )?(?:[\w.]+\/+)?(?<class>[^\s()/]+)\.[^\s.()/]+ ?\(${JVM_FILE}${POSITION}\)`,
  ),
  // shop.cart/checkout (cart.clj:31), from pst and from clojure.stacktrace for anonymous functions
  format(
    'pst',
    String.raw`^\s*(?:at )?(?<namespace>[^\s()/]+)\/\S* \(${CLOJURE_FILE}${POSITION}\)`,
  ),
  // FAIL in (totals-test) (cart_test.clj:12)
  format('clojure.test', String.raw`^(?:FAIL|ERROR) in \(.*\) \((?<file>${PATH})${POSITION}\)`),
  // Execution error (ArithmeticException) at shop.cart/checkout (cart.clj:31).
  format(
    'clojure.main',
    String.raw` at (?:(?<namespace>[^\s()/]+)\/\S+ )?\((?<file>${PATH}\.\w+)${POSITION}\)\.`,
  ),
  // Reflection warning, shop/cart.clj:31:7 - call to method ...
  format('compiler warning', String.raw`warning, (?<file>${PATH}\.clj[cs]?)${POSITION} - `),
  // [shop.cart$checkout invokeStatic "cart.clj" 31], in a printed #error
  format(
    'Throwable->map',
    String.raw`\[(?<class>[^\s[\]]+) \S+ "(?<file>[^"]+\.clj[c]?)" (?<line>\d+)\]`,
  ),
  // from /shop/cart.rb:31:in 'checkout'
  format('Ruby', String.raw`^\s*(?:from )?(?<file>${PATH}\.(?:rb|rake|erb)):(?<line>\d+):in `),
];

/** No real frame is longer, and the limit keeps the patterns fast on any output. */
const MAX_LINE = 1000;

/** A file that can be opened, unlike Node's own `node:fs`. */
const JS_SOURCE = new RegExp(String.raw`^${PATH}\.\w+$`);

function javascriptFrames(text: string): PrintedFrame[] {
  const location = parseStackLine(text)?.location;
  if (!location || !JS_SOURCE.test(location.file)) return [];
  const { start, end, ...source } = location;
  return [{ start, end, source }];
}

export function printedFrames(line: string): PrintedFrame[] {
  if (line.length > MAX_LINE || !/[: ]\d/.test(line) || !line.includes('.')) return [];
  for (const { pattern } of TRACE_FORMATS) {
    const match = pattern.exec(line);
    const [groups, spans] = [match?.groups, match?.indices?.groups];
    if (!groups || !spans) continue;
    const source: SourceRef = {
      file: groups.file!,
      line: Number(groups.line),
      column: groups.column === undefined ? undefined : Number(groups.column),
      owner: groups.class ?? (groups.namespace && `${groups.namespace.replaceAll('-', '_')}$`),
    };
    return [{ start: spans.file![0], end: (spans.column ?? spans.line!)[1], source }];
  }
  return javascriptFrames(line);
}
