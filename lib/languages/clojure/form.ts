// The syntax tree of Clojure source, and functions to inspect and search it.

import type { Span } from '../../model/text';

export type FormKind =
  | 'list'
  | 'vector'
  | 'map'
  | 'set'
  | 'fn'
  /** A symbol, keyword, number or the like. */
  | 'token'
  | 'string'
  | 'regex'
  | 'character'
  /** `#<Promise 1>`, which only printers write. */
  | 'unreadable'
  /** A closing bracket that closes nothing. */
  | 'stray'
  | PrefixKind;

/**
 * A prefix form's last child is its target. The first child of `meta` is the metadata, and of
 * `tagged` the tag.
 */
export type PrefixKind =
  | 'quote'
  | 'syntax-quote'
  | 'unquote'
  | 'deref'
  | 'var'
  | 'eval'
  | 'meta'
  | 'tagged'
  | 'conditional'
  | 'namespaced-map'
  | 'discard';

export interface Form extends Span {
  readonly kind: FormKind;
  readonly children: readonly Form[];
  /** Its closing bracket or quote, or a prefix's target, is missing. */
  readonly unclosed: boolean;
}

const BRACKETED: ReadonlySet<FormKind> = new Set(['list', 'vector', 'map', 'set', 'fn']);

export function isBracketed(form: Form): boolean {
  return BRACKETED.has(form.kind);
}

/** The offset just after a bracketed form's opening bracket. */
export function insideOf(form: Form): number {
  return form.start + (form.kind === 'fn' || form.kind === 'set' ? 2 : 1);
}

export function isPrefixed(form: Form): boolean {
  return form.children.length > 0 && !isBracketed(form);
}

/** The form without its prefixes. */
export function targetOf(form: Form): Form {
  let target = form;
  while (isPrefixed(target) && !target.unclosed) target = target.children.at(-1)!;
  return target;
}

export function withoutMetadata(form: Form): Form {
  let target = form;
  while (target.kind === 'meta' && !target.unclosed) target = target.children.at(-1)!;
  return target;
}

/** The children that Clojure's reader would keep. */
export function itemsOf(form: Form): Form[] {
  return form.children.filter(isKept);
}

export function isKept(form: Form): boolean {
  return form.kind !== 'discard' && form.kind !== 'stray';
}

export function textOf(form: Span, text: string): string {
  return text.slice(form.start, form.end);
}

/** A symbol without its namespace or alias. */
export function unqualified(name: string): string {
  return name.replace(/^[^/]+\/(?=.)/, '');
}

/** The symbol that a list starts with, without `clojure.core/` or `cljs.core/`. */
export function operatorOf(form: Form, text: string): string | undefined {
  if (form.kind !== 'list' && form.kind !== 'fn') return undefined;
  const head = form.children.find(isKept);
  if (head?.kind !== 'token') return undefined;
  return textOf(head, text).replace(/^(clojure|cljs)\.core\//, '');
}

/** The form that contains or touches an offset. If two touch it, returns the later one. */
export function formAt(forms: readonly Form[], offset: number): Form | undefined {
  return formsTouching(forms, offset)[0];
}

/** The forms that contain or touch an offset: at most two, the later one first. */
export function formsTouching(forms: readonly Form[], offset: number): Form[] {
  let low = 0;
  let high = forms.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (forms[middle]!.start <= offset) low = middle + 1;
    else high = middle;
  }
  return [forms[low - 1], forms[low - 2]].filter(
    (form): form is Form => form !== undefined && form.end >= offset && form.kind !== 'stray',
  );
}

/** The forms that hold or touch an offset, outermost first. */
export function pathTo(
  forms: readonly Form[],
  offset: number,
  choose: (forms: readonly Form[], offset: number) => Form | undefined = formAt,
): Form[] {
  const path: Form[] = [];
  for (let form = choose(forms, offset); form; form = choose(form.children, offset))
    path.push(form);
  return path;
}

/** Yields every form, parents first. It does not recurse, so any depth of nesting is safe. */
export function* allForms(forms: readonly Form[]): Generator<Form> {
  const waiting = [...forms].reverse();
  for (let form = waiting.pop(); form; form = waiting.pop()) {
    yield form;
    for (let index = form.children.length; index-- > 0;) waiting.push(form.children[index]!);
  }
}
