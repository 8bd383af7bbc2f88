// Reads the aliases, refers and imports that a file's `ns` form declares.

import type { CodePlace } from '../../../model/tooling';
import { itemsOf, textOf, type Form } from '../form';
import { namespaceAt } from '../namespace';
import { readForms } from '../reader';
import { itemsOnAnyPlatform, symbolIn } from './places';

/** The contents of a file's `ns` form, whether or not the REPL has evaluated it. */
export interface Declared {
  readonly namespace: string | undefined;
  readonly aliases: [alias: string, namespace: string][];
  readonly refers: [local: string, namespace: string, name: string][];
  /** The namespaces whose every public var is referred. */
  readonly uses: string[];
  readonly imports: string[];
}

class ClauseReader {
  constructor(
    private readonly text: string,
    private readonly into: Declared,
  ) {}

  read(clause: Form): void {
    const [head, ...specs] = this.items(clause);
    const word = head && textOf(head, this.text);
    for (const spec of specs) {
      if (word === ':import') this.importSpec(spec);
      else if (/^:(require|use)(-macros)?$/.test(word ?? ''))
        this.libSpec(spec, word!.startsWith(':use'));
    }
  }

  private items(form: Form | undefined): Form[] {
    return itemsOnAnyPlatform(form?.children ?? [], this.text);
  }

  private symbols(form: Form | undefined): string[] {
    return this.items(form).flatMap((item) => symbolIn(item, this.text) ?? []);
  }

  private importSpec(spec: Form): void {
    const whole = symbolIn(spec, this.text);
    const [prefix, ...names] = this.symbols(spec);
    this.into.imports.push(...(whole ? [whole] : names.map((name) => `${prefix}.${name}`)));
  }

  private libSpec(spec: Form, usesAll: boolean, prefix = ''): void {
    const [first, ...rest] = symbolIn(spec, this.text) ? [spec] : this.items(spec);
    const own = symbolIn(first, this.text);
    if (!own) return;
    const namespace = prefix + own;
    if (rest[0] && !textOf(rest[0], this.text).startsWith(':')) {
      if (!prefix) for (const inner of rest) this.libSpec(inner, usesAll, `${namespace}.`);
      return;
    }
    const option = (...keys: string[]): Form | undefined =>
      rest.find(
        (_, index) => index % 2 === 1 && keys.includes(textOf(rest[index - 1]!, this.text)),
      );
    const alias = symbolIn(option(':as', ':as-alias'), this.text);
    if (alias) this.into.aliases.push([alias, namespace]);
    const referred = option(':refer', ':only', ':refer-macros');
    if (referred ? textOf(referred, this.text) === ':all' : usesAll) this.into.uses.push(namespace);
    const renames = this.symbols(option(':rename'));
    for (const name of this.symbols(referred)) {
      const renamed = renames.find((_, index) => index % 2 === 1 && renames[index - 1] === name);
      this.into.refers.push([renamed ?? name, namespace, name]);
    }
  }
}

export function declaredAt({ source, offset, namespace }: CodePlace): Declared {
  const declared: Declared = { namespace, aliases: [], refers: [], uses: [], imports: [] };
  const text = namespaceAt(source, offset)?.declaration?.text ?? '';
  const reader = new ClauseReader(text, declared);
  for (const form of itemsOnAnyPlatform(readForms(text), text)) {
    for (const clause of itemsOnAnyPlatform(itemsOf(form), text)) reader.read(clause);
  }
  return declared;
}

/** The namespace and the name that a qualified or referred symbol stands for. */
export function resolveSymbol(
  { aliases, refers }: Declared,
  symbol: string,
): { namespace: string; name: string } | undefined {
  const [, qualifier, name = ''] = /^([^/:][^/]*)\/(.*)$/.exec(symbol) ?? [];
  if (qualifier)
    return { namespace: aliases.find(([alias]) => alias === qualifier)?.[1] ?? qualifier, name };
  const referred = refers.find(([local]) => local === symbol);
  return referred && { namespace: referred[1], name: referred[2] };
}
