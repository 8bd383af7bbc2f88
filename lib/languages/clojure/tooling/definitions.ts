// Finds top-level definitions, with their docstrings and arglists, in source text.

import type { SourceText, Span } from '../../../model/text';
import type { CompletionKind } from '../../../model/tooling';
import { itemsOf, textOf, withoutMetadata, type Form } from '../form';
import { readString } from '../literals';
import { formsOf } from '../reader';
import { headOf, itemsOnAnyPlatform, symbolIn } from './places';

/** A top-level definition as it is written, which the REPL may not have seen. */
export interface Definition {
  readonly name: string;
  readonly kind: CompletionKind;
  readonly form: Form;
  readonly nameSpan: Span;
  readonly isPrivate: boolean;
}

/** Libraries' own defining macros count too, but not words that merely start alike. */
const DEFINES = /^def(?!ault|er|method$|project$)/;

export function definitionIn(written: Form, text: string): Definition | undefined {
  const form = withoutMetadata(written);
  const head = headOf(form, text) ?? '';
  const named = DEFINES.test(head) ? itemsOf(form)[1] : undefined;
  const name = symbolIn(named, text);
  if (!named || !name) return undefined;
  const isFunction = /^def(n-?|multi)$/.test(head);
  return {
    name,
    kind: head === 'defmacro' ? 'macro' : isFunction ? 'function' : 'var',
    form,
    nameSpan: withoutMetadata(named),
    isPrivate: head.endsWith('-') || /:private\b/.test(textOf(named, text)),
  };
}

export function definitionsIn(source: SourceText): Definition[] {
  return itemsOnAnyPlatform(formsOf(source), source.text).flatMap(
    (form) => definitionIn(form, source.text) ?? [],
  );
}

export function docsFromSource(
  { form, kind }: Definition,
  text: string,
): { signatures: string[]; text?: string } {
  const rest = itemsOf(form).slice(2).map(withoutMetadata);
  const docstring = rest.length > 1 && rest[0]!.kind === 'string' ? rest[0] : undefined;
  const single = rest.find((item) => item.kind === 'vector');
  const vectors = single
    ? [single]
    : rest.flatMap((item) => (item.kind === 'list' && itemsOf(item)[0]) || []);
  const hasArglists = kind !== 'var' && headOf(form, text) !== 'defmulti';
  return {
    signatures: hasArglists ? vectors.map((item) => textOf(item, text).replace(/\s+/g, ' ')) : [],
    text: docstring && readString(textOf(docstring, text)),
  };
}

export function firstSentence(docs: string | undefined): string | undefined {
  const start = docs?.slice(0, 400).trim().replace(/\s+/g, ' ');
  return start && (/^.{8,}?\.(?= |$)/.exec(start)?.[0] ?? start).slice(0, 160);
}
