// Completions that come from source text, and the ranking of all completions.

import type { SourceText } from '../../../model/text';
import type { CodePlace, Completion } from '../../../model/tooling';
import { allForms, textOf } from '../form';
import { formsOf } from '../reader';
import type { Declared } from './declared';
import { definitionsIn, firstSentence, docsFromSource } from './definitions';
import { localsAt } from './locals';

const MAX_ITEMS = 100;

/**
 * Matches as the helper does: each part of the prefix starts a part of the name, so `u-i` matches
 * `update-in`.
 */
function matcher(prefix: string): (name: string) => boolean {
  const parts = prefix.split(/(?<=\w)(?=[-.])/).map((part) => part.replace(/\W/g, '\\$&'));
  const pattern = new RegExp(`^${parts.join('[^-./]*')}`);
  return (name) => pattern.test(name);
}

/** The definitions in a source that match a prefix. With a `qualifier`, only the public ones. */
export function definedIn(source: SourceText, prefix: string, qualifier = ''): Completion[] {
  const matches = matcher(prefix);
  return definitionsIn(source)
    .filter(({ name, isPrivate }) => matches(qualifier + name) && !(qualifier && isPrivate))
    .slice(0, MAX_ITEMS)
    .map((definition) => {
      const { signatures, text } = docsFromSource(definition, source.text);
      const { name, kind } = definition;
      return { text: qualifier + name, kind, signatures, summary: firstSentence(text) };
    });
}

export function localCompletions({ source, offset }: CodePlace, prefix: string): Completion[] {
  const matches = matcher(prefix);
  return localsAt(source, offset)
    .filter(
      ({ name, start, end }) => matches(name) && name !== '_' && (offset < start || offset > end),
    )
    .map(({ name }) => ({ text: name, kind: 'local' }));
}

/** The file's own keywords, definitions, aliases and refers, which the REPL may not have loaded. */
export function sourceCompletions(
  { source, offset }: CodePlace,
  prefix: string,
  { aliases, refers }: Declared,
): Completion[] {
  const found: Completion[] = [];
  if (prefix.startsWith(':')) {
    for (const form of allForms(formsOf(source))) {
      const isOther = form.kind === 'token' && (offset < form.start || offset > form.end);
      if (isOther && source.text.startsWith(prefix, form.start))
        found.push({ text: textOf(form, source.text), kind: 'keyword' });
    }
    return found;
  }
  const matches = matcher(prefix);
  return [
    ...definedIn(source, prefix),
    ...aliases.map(([text, owner]) => ({ text, owner, kind: 'namespace' as const })),
    ...refers.map(([text, owner]) => ({ text, owner, kind: 'var' as const })),
  ].filter(({ text }) => matches(text));
}

/**
 * Filters and sorts completions: locals first, then the closest matches. Of duplicates, the first
 * is kept.
 */
export function ranked(items: readonly Completion[], prefix: string): Completion[] {
  const matches = matcher(prefix);
  const distinct = new Map<string, Completion>();
  for (const item of items) {
    // A class also matches by its simple name. nbb returns any name that contains the prefix.
    const fits = matches(item.text) || (item.kind === 'class' && item.text.includes(`.${prefix}`));
    if (fits && !distinct.has(item.text)) distinct.set(item.text, item);
  }
  const tier = ({ kind, text }: Completion): number =>
    kind === 'local' ? 0 : text.startsWith(prefix) ? 1 : 2;
  return [...distinct.values()]
    .sort(
      (a, b) => tier(a) - tier(b) || a.text.length - b.text.length || (a.text < b.text ? -1 : 1),
    )
    .slice(0, MAX_ITEMS);
}
