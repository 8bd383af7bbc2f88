// Finds the definitions that have no top-level form of their own: protocol methods and specs.

import type { SourceText } from '../../../model/text';
import { itemsOf, operatorOf, textOf, withoutMetadata, type Form } from '../form';
import { namespaceAt } from '../namespace';
import { formsOf } from '../reader';
import { declaredAt, resolveSymbol } from './declared';
import { definitionsIn } from './definitions';
import { headOf, itemsOnAnyPlatform, symbolIn } from './places';

/** The lists that loading a file may evaluate, in order. It does not recurse. */
export function* liveLists(source: SourceText): Generator<Form> {
  const waiting = [...formsOf(source)].reverse();
  for (let form = waiting.pop(); form; form = waiting.pop()) {
    const isInert = ['discard', 'quote', 'syntax-quote'].includes(form.kind);
    if (isInert || operatorOf(form, source.text) === 'comment') continue;
    if (form.kind === 'list') yield form;
    for (let index = form.children.length; index-- > 0;) waiting.push(form.children[index]!);
  }
}

/** The name of a method's signature or body, such as `(cost [item])`. */
export function methodNameOf(form: Form, text: string): string | undefined {
  const bare = withoutMetadata(form);
  return bare.kind === 'list' ? symbolIn(itemsOf(bare)[0], text) : undefined;
}

/** The signatures in a source's `defprotocol` forms. */
export function protocolMethodsIn(source: SourceText): { name: string; form: Form }[] {
  const { text } = source;
  return definitionsIn(source)
    .filter(({ form }) => headOf(form, text) === 'defprotocol')
    .flatMap(({ form }) => itemsOnAnyPlatform(form.children, text))
    .flatMap((form) => {
      const name = methodNameOf(form, text);
      return name ? [{ name, form }] : [];
    });
}

function declaredAround(source: SourceText, offset: number): ReturnType<typeof declaredAt> {
  return declaredAt({ source, offset, namespace: namespaceAt(source, offset)?.name ?? 'user' });
}

/** A keyword with its `::` resolved, as the file's `ns` form has it. */
export function fullKeyword(source: SourceText, form: Form): string {
  const written = textOf(form, source.text);
  if (!written.startsWith('::')) return written;
  const declared = declaredAround(source, form.start);
  const { namespace = declared.namespace, name = written.slice(2) } = written.includes('/')
    ? (resolveSymbol(declared, written.slice(2)) ?? {})
    : {};
  return `:${namespace}/${name}`;
}

/** The last `s/def` of a keyword, which is given in full. */
export function specDefinitionIn(source: SourceText, keyword: string): Form | undefined {
  const { text } = source;
  const local = keyword.replace(/^.*[:/]/, '');
  if (!text.includes(local)) return undefined;
  return [...liveLists(source)].findLast((form) => {
    const key = operatorOf(form, text)?.endsWith('/def') ? itemsOf(form)[1] : undefined;
    return key && textOf(key, text).endsWith(local) && fullKeyword(source, key) === keyword;
  });
}
