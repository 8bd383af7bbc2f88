// Finds the Clojure form to evaluate at the cursor: block, top block, var or current form.

import type { Block, SourceText, Span } from '../../model/text';
import {
  formAt,
  formsTouching,
  insideOf,
  isBracketed,
  isKept,
  isPrefixed,
  operatorOf,
  pathTo,
  targetOf,
  type Form,
} from './form';
import { CLOSERS, formsOf, readForms } from './reader';

/** Picks the form at the cursor. If two touch it, prefers a bracketed one. */
function bracketedFirst(forms: readonly Form[], offset: number): Form | undefined {
  const touching = formsTouching(forms, offset);
  return (touching[1] && touching.find((form) => isBracketed(targetOf(form)))) ?? touching[0];
}

/** Picks the form at the cursor. If two touch it, prefers an atom. */
function atomFirst(forms: readonly Form[], offset: number): Form | undefined {
  const touching = formsTouching(forms, offset);
  return (touching[1] && touching.find((form) => !isBracketed(targetOf(form)))) ?? touching[0];
}

/**
 * The forms around the cursor, outermost first. When the cursor is on a prefix such as `'`, or just
 * after one, the path continues to the form that the prefix applies to.
 */
function pathThroughPrefixes(source: SourceText, offset: number, choose: typeof formAt): Form[] {
  const path = pathTo(formsOf(source), offset, choose);
  const isTag = path.at(-2)?.kind === 'tagged' && path.at(-2)!.children[0] === path.at(-1);
  if (isTag && path.at(-2)!.children.length > 1) path.pop();
  for (let form = path.at(-1); form && isPrefixed(form); form = path.at(-1)) {
    path.push(form.children.at(-1)!);
  }
  return path;
}

/** The form at `index` of a path, with the prefixes that belong to it. A `#_` does not. */
function withPrefixes(path: readonly Form[], index: number): Form {
  let form = path[index]!;
  for (let above = index - 1; above >= 0; above--) {
    const parent = path[above]!;
    if (!isPrefixed(parent) || parent.kind === 'discard' || parent.children.at(-1) !== form) break;
    form = parent;
  }
  return form;
}

export function blockForm(source: SourceText, offset: number): Form | undefined {
  const path = pathThroughPrefixes(source, offset, bracketedFirst);
  // Searching from the inside also finds the form that `^:meta` under the cursor belongs to.
  for (let index = path.length - 1; index >= 0; index--) {
    const form = path[index]!;
    const isOnMetadata = form.kind === 'meta' && path[index + 1] !== form.children.at(-1);
    if (isBracketed(isOnMetadata ? targetOf(form) : form)) return withPrefixes(path, index);
  }
  return undefined;
}

export function topForm(source: SourceText, offset: number): Form | undefined {
  let form = bracketedFirst(formsOf(source), offset);
  while (form) {
    let inner: Form | undefined;
    if (form.kind === 'discard') {
      inner = formAt(form.children, offset) ?? form.children.at(-1);
    } else if (operatorOf(form, source.text) === 'comment') {
      inner = bracketedFirst(form.children.slice(form.children.findIndex(isKept) + 1), offset);
    }
    if (!inner) break;
    form = inner;
  }
  return form;
}

/** The index of the atom or bracket under the cursor, or -1 when the cursor is on whitespace. */
function indexOfFormUnderCursor(path: readonly Form[], offset: number): number {
  const form = path.at(-1);
  if (!form) return -1;
  const inBlank = isBracketed(form) && offset > insideOf(form) && offset < form.end - 1;
  return inBlank ? -1 : path.length - 1;
}

export function varForm(source: SourceText, offset: number): Form | undefined {
  const path = pathThroughPrefixes(source, offset, atomFirst);
  return path[indexOfFormUnderCursor(path, offset)];
}

/**
 * The form at the cursor. On whitespace, it is the previous or else the next form on the same line,
 * and failing that the enclosing form.
 */
export function currentForm(source: SourceText, offset: number): Form | undefined {
  const path = pathThroughPrefixes(source, offset, formAt);
  const innermost = path.at(-1);
  const within =
    innermost !== undefined &&
    isBracketed(innermost) &&
    offset >= insideOf(innermost) &&
    offset < innermost.end;
  if (innermost && !within) return withPrefixes(path, path.length - 1);

  const siblings = (innermost?.children ?? formsOf(source)).filter(({ kind }) => kind !== 'stray');
  const before = siblings.findLast((form) => form.end <= offset);
  const after = siblings.find((form) => form.start >= offset);
  const onRow = (at: number): boolean => source.pointAt(at)[0] === source.pointAt(offset)[0];
  let neighbour =
    before && onRow(before.end) ? before : after && onRow(after.start) ? after : undefined;
  while (neighbour?.kind === 'discard') neighbour = neighbour.children.at(-1);
  return neighbour ?? (innermost && withPrefixes(path, path.length - 1));
}

/** The brackets that would close what is open at the end of some code. */
export function missingClosers(code: string): string {
  let closers = '';
  let form = readForms(code).at(-1);
  for (; form?.unclosed; form = form.children.at(-1))
    closers = (CLOSERS[form.kind] ?? '') + closers;
  return closers;
}

export function upToCursor(source: SourceText, offset: number): Block | undefined {
  const top = topForm(source, offset);
  if (!top) return undefined;
  // Cut between forms: never within a token, a string or a comment, nor after a bare prefix.
  const path = pathTo([top], offset);
  const holder = path.findLast(
    (form) => isBracketed(form) && form.start < offset && offset < form.end,
  );
  const last = holder?.children.findLast((form) => form.start < offset);
  const opener = holder && insideOf(holder);
  const block = source.blockOf({ start: top.start, end: last?.end ?? opener ?? top.end });
  return { ...block, text: block.text + missingClosers(block.text) };
}

export function topLevelForms(source: SourceText): Span[] {
  return formsOf(source).filter((form) => form.kind !== 'discard');
}
