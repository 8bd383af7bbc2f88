// Inserts an item into a form, in the form's own layout, leaving each comment with its line.

import { insideOf, type Form } from '../form';

function splice(text: string, start: number, end: number, inserted: string): string {
  return text.slice(0, start) + inserted + text.slice(end);
}

function linePrefix(text: string, offset: number): string {
  return text.slice(text.lastIndexOf('\n', offset - 1) + 1, offset);
}

export function startsLine(text: string, { start }: Form): boolean {
  return linePrefix(text, start).trim() === '';
}

/** The blanks that put something under a form. */
export function marginOf(text: string, { start }: Form): string {
  return linePrefix(text, start).replace(/[^\t]/g, ' ');
}

function newlineOf(text: string): string {
  return text.includes('\r\n') ? '\r\n' : '\n';
}

export function insertAt(text: string, offset: number, inserted: string): string {
  return splice(text, offset, offset, inserted);
}

/** On a new line if `anchor` ends its own, and otherwise beside it. */
export function insertBelow(text: string, anchor: Form, item: string, margin: string): string {
  const rest = /^[^\r\n]*/.exec(text.slice(anchor.end))![0];
  const [, closers, comment = ''] = /^((?:[\s,]*[)\]])*)([\s,]*(?:;.*)?)$/.exec(rest) ?? [];
  if (closers === undefined) return insertAt(text, anchor.end, ` ${item}`);
  const lines = `${comment}${newlineOf(text)}${margin}${item}${closers}`;
  return splice(text, anchor.end, anchor.end + rest.length, lines);
}

export interface Listing {
  readonly form: Form;
  /** What stands before the items, such as `:require` or a package's name. */
  readonly head?: Form;
  readonly items: readonly Form[];
  /** What an item is sorted by. Undefined for one that has no place in the order. */
  keyOf(item: Form): string | undefined;
  /** Whether a second item goes under the first, or beside it. */
  readonly stacks: boolean;
}

/** In its place if the items are sorted, and otherwise last. */
export function insertItem(text: string, listing: Listing, item: string, key: string): string {
  const { form, head, items, keyOf, stacks } = listing;
  const [first] = items;
  if (!first) return insertAt(text, head?.end ?? insideOf(form), head ? ` ${item}` : item);
  const keys = items.flatMap((one) => keyOf(one) ?? []);
  const isSorted = keys.every((one, index) => index === 0 || keys[index - 1]! <= one);
  const next = isSorted ? items.findIndex((one) => (keyOf(one) ?? '') > key) : -1;
  const previous = items[(next < 0 ? items.length : next) - 1];
  const isStacked =
    items.length === 1 ? stacks : items.slice(1).every((one) => startsLine(text, one));
  if (!isStacked)
    return previous
      ? insertAt(text, previous.end, ` ${item}`)
      : insertAt(text, first.start, `${item} `);
  const margin = marginOf(text, previous ?? first);
  // A comment above the first item stays above that item.
  const anchor = previous ?? (startsLine(text, first) ? head : undefined);
  return anchor
    ? insertBelow(text, anchor, item, margin)
    : insertAt(text, first.start, `${item}${newlineOf(text)}${margin}`);
}
