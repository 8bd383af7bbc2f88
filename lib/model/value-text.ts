// Prints a Value as text, on one line or pretty-printed.

import type { Value, ValueKind } from './value';

export const ELLIPSIS = '...';

export type TokenKind = ValueKind | 'punctuation' | 'ellipsis' | 'comment';

/** Gets each piece of printed text in order, and returns false to stop the printing. */
export type TokenSink = (text: string, kind: TokenKind) => boolean;

/**
 * Prints a value on one line, piece by piece. Returns false when the sink stopped it. A sink that stops
 * within `room` characters is spared the quoting of the rest of a long string.
 */
export function printTokens(value: Value, sink: TokenSink, room = Infinity): boolean {
  const { notation, ownText, content } = value;
  if (ownText !== undefined) return sink(ownText, value.kind);
  if (!value.isBranch) {
    const text =
      value.kind === 'string'
        ? notation.quoteString(content?.slice(0, room) ?? '')
        : (content ?? '');
    return sink(text, value.kind) && (!value.cut || sink(ELLIPSIS, 'ellipsis'));
  }
  const [open, close] = value.brackets;
  const { childCount, isKeyed } = value;
  const between = isKeyed ? notation.betweenEntries : notation.betweenItems;
  if (!sink(open, 'punctuation')) return false;
  for (let index = 0; index < childCount; index++) {
    const child = value.child(index);
    const gap = isKeyed && index % 2 === 1 ? notation.betweenKeyAndValue : between;
    if (index > 0 && !sink(gap, 'punctuation')) return false;
    const shortened = value.keyNamespace !== undefined && index % 2 === 0;
    if (!(shortened ? sink(keyText(value, child), child.kind) : printTokens(child, sink, room))) {
      return false;
    }
  }
  if (value.cut) {
    if (childCount > 0 && !sink(between, 'punctuation')) return false;
    if (!sink(ELLIPSIS, 'ellipsis')) return false;
  }
  return sink(close, 'punctuation');
}

function keyText({ keyNamespace }: Value, key: Value): string {
  return keyNamespace === undefined ? key.text : key.text.replace(`${keyNamespace}/`, '');
}

export function printValue(value: Value): string {
  let text = '';
  printTokens(value, (piece) => {
    text += piece;
    return true;
  });
  return text;
}

/** The text on one line, or undefined when it takes more than `width` characters. */
function printWithin(value: Value, width: number): string | undefined {
  let text = '';
  return printTokens(value, (piece) => (text += piece).length <= width, Math.max(width, 0))
    ? text
    : undefined;
}

/** The text broken into lines of about `width` characters, for a value that starts at `column`. */
export function prettyPrint(value: Value, width = 80, column = 0): string {
  if (!value.isBranch || value.ownText !== undefined) return value.text;
  const flat = printWithin(value, width - column);
  if (flat !== undefined) return flat;

  const { notation, children, isKeyed } = value;
  const [open, close] = value.brackets;
  const indent = column + open.length;
  const between = isKeyed ? notation.betweenEntries : notation.betweenItems;
  const lineBreak = `${between.trimEnd()}\n${' '.repeat(indent)}`;
  const items = isKeyed
    ? value.entries.map(([key, item]) => {
        const head = keyText(value, key) + notation.betweenKeyAndValue;
        return head + prettyPrint(item, width, indent + head.length);
      })
    : children.map((child) => prettyPrint(child, width, indent));
  if (value.cut) items.push(ELLIPSIS);
  const fills = !isKeyed && children.every((child) => !child.isBranch);
  const lines = fills ? fillLines(items, between, width - indent) : items;
  return open + lines.join(lineBreak) + close;
}

function fillLines(items: readonly string[], between: string, width: number): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + between.length + item.length <= width) {
      lines[lines.length - 1] = last + between + item;
    } else {
      lines.push(item);
    }
  }
  return lines;
}
