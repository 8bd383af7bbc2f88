// Finds where the implementations of a protocol or a multimethod are written.

import type { Implementation } from '../../../model/navigation';
import { SourceText } from '../../../model/text';
import { itemsOf, textOf, unqualified, withoutMetadata, type Form } from '../form';
import { namespaceAt } from '../namespace';
import { liveLists, methodNameOf } from './inner-definitions';
import { headOf, itemsOnAnyPlatform, symbolIn } from './places';
import { sourceAt } from './usages';

/** What the running program says about a protocol or a multimethod. */
export interface Implementors {
  /** Set when only one method of a protocol is wanted. */
  readonly method?: string;
  /** `home` is the namespace that made it. */
  readonly loaded: readonly { label: string; home?: string }[];
  readonly files: readonly { file: string; namespace: string; spellings: string[] }[];
}

interface Written {
  readonly label: string;
  readonly form: Form;
  /** The methods under it. */
  readonly body: readonly Form[];
}

function labelOf(form: Form, text: string): string {
  return textOf(withoutMetadata(form), text).replace(/\s+/g, ' ').slice(0, 200);
}

/** Splits `A (f …) (g …) B (f …)` at each item that is not a method. */
function sections(items: readonly Form[], text: string): { head: Form; body: Form[] }[] {
  const found: { head: Form; body: Form[] }[] = [];
  for (const item of items) {
    // An array's class is written as a call, which has no parameters after its name.
    const parameters = methodNameOf(item, text) && itemsOf(withoutMetadata(item))[1];
    if (parameters && /^(vector|list)$/.test(withoutMetadata(parameters).kind))
      found.at(-1)?.body.push(item);
    else found.push({ head: item, body: [] });
  }
  return found;
}

function writtenIn(form: Form, text: string, spellings: readonly string[]): Written[] {
  const operator = headOf(form, text) ?? '';
  if (!/^(defmethod|defrecord|deftype|reify|extend(-type|-protocol)?)$/.test(operator)) return [];
  const [, first, ...rest] = itemsOnAnyPlatform(form.children, text);
  const isTarget = (item: Form): boolean => spellings.includes(symbolIn(item, text) ?? '');
  if (!first) return [];
  if (operator === 'defmethod')
    return isTarget(first) && rest[0] ? [{ label: labelOf(rest[0], text), form, body: [] }] : [];
  if (operator === 'extend-protocol')
    return sections(isTarget(first) ? rest : [], text).map(({ head, body }) => ({
      label: labelOf(head, text),
      form: head,
      body,
    }));
  const label = operator === 'reify' ? operator : labelOf(first, text);
  return sections([first, ...rest], text)
    .filter(({ head }) => isTarget(head))
    .map(({ body }) => ({ label, form, body }));
}

/** A label without what an alias or an import leaves out, so that code and values compare. */
function plain(label: string): string {
  return label.replace(/[\w.*+!?-]+[./](?=[^\s\]])|[:,]/g, '');
}

/**
 * The implementations that the files show, and then the loaded ones that they do not, such as
 * those that a macro or the prompt made.
 */
export async function implementationsIn(
  { method, loaded, files }: Implementors,
  read: (file: string) => Promise<string | undefined>,
): Promise<Implementation[]> {
  const found: Implementation[] = [];
  const unseen = new Set(loaded);
  const unmatched: string[] = [];
  for (const { file, namespace, spellings } of files) {
    const text = (await read(file)) ?? '';
    if (!spellings.some((spelling) => text.includes(spelling))) continue;
    const source = new SourceText(text);
    for (const list of liveLists(source)) {
      for (const { label, form, body } of writtenIn(list, text, spellings)) {
        // A file may hold several namespaces.
        if ((namespaceAt(source, form.start)?.name ?? namespace) !== namespace) continue;
        const twin = [...unseen].find(
          (one) => one.home === namespace && plain(one.label) === plain(label),
        );
        if (twin) unseen.delete(twin);
        else if (label !== 'reify') unmatched.push(namespace);
        const own = body.find((item) => unqualified(methodNameOf(item, text) ?? '') === method);
        if (method && !own && headOf(list, text) !== 'extend') continue;
        found.push({ label, source: sourceAt(file, source, own ?? form) });
      }
    }
  }
  // A dispatch value or a type may be written as an expression, which no label equals.
  for (const namespace of unmatched)
    unseen.delete([...unseen].find(({ home }) => home === namespace)!);
  const elsewhere = [...unseen].map(({ label, home }) => {
    const file = files.find(({ namespace }) => namespace === home)?.file;
    const isWritten = found.some((one) => plain(one.label) === plain(label));
    return home === undefined && isWritten ? [] : [{ label, source: file ? { file } : undefined }];
  });
  return [...found, ...elsewhere.flat()];
}
