// Reads a JavaScript stack trace into frames with ClojureScript names.

import { parseStack, type StackLocation } from '../js-stack';
import { demunge } from './frames';

/** A line of a JavaScript stack trace. Code that was evaluated from a string has no file. */
export interface JsFrame {
  /** Demunged, and empty for an anonymous function. */
  readonly name: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

const MAX_FRAMES = 200;

function clojureName(written: string): string {
  const plain = written
    .replace(/ \[as .*\]$/, '')
    .replace(/^(new |async\*|Object\.|Function\.|Module\.)/, '')
    .replace(/^.*\.(eval|<anonymous>)$/, '')
    .replace(/(\.cljs\$core\$IFn\$_invoke\$arity\$\w+|(\/?<)+)$/, '');
  if (/^(eval|<anonymous>|cljs\$core\$IFn\$.*)$/.test(plain)) return '';
  // A runtime that applies source maps itself may give the name as it was written.
  if (plain.includes('/')) return plain;
  // The compiler names a function shop$cart$total, and assigns it to shop.cart.total.
  const parts = plain.includes('$') ? plain.replace(/^.*\./, '').split('$') : plain.split('.');
  const last = parts.pop()!;
  // A method of a protocol is named after it, as in cljs$core$ISeqable$_seq$arity$1.
  if (parts.at(-1) === 'arity') return demunge(parts.slice(-3, -1).join('$'));
  if (parts.length === 0 || !/^[a-z]/.test(parts[0]!) || !last) return plain;
  return `${demunge(parts.join('.'))}/${demunge(last)}`;
}

function compiledPosition(location: StackLocation | undefined): Omit<JsFrame, 'name'> {
  // A source map cannot be searched without a column.
  if (location?.column === undefined) return {};
  const { file, line, column } = location;
  return { file: file.replace(/(?<=\.[cm]?js)[?#].*$/, ''), line, column };
}

/** The frames of a stack trace from V8 or Firefox, innermost first. Other lines are skipped. */
export function jsFrames(stack: string): JsFrame[] {
  return parseStack(stack)
    .slice(0, MAX_FRAMES)
    .map(({ name, location }) => ({ name: clojureName(name), ...compiledPosition(location) }));
}
