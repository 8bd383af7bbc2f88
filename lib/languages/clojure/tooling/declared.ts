// Reads the aliases, refers and imports that a file's `ns` form declares.

import type { CodePlace } from '../../../model/tooling';
import { formsOn } from '../conditionals';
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
  /** The names of the core namespace that it leaves out. */
  readonly excludes: string[];
}

/** The feature that selects a branch of a reader conditional. */
export type Platform = 'clj' | 'cljs';

class ClauseReader {
  /** Without a `platform`, it reads the branches of every one. */
  constructor(
    private readonly text: string,
    private readonly into: Declared,
    private readonly platform?: Platform,
  ) {}

  readAll(forms: readonly Form[]): void {
    for (const form of this.resolved(forms)) {
      for (const clause of this.resolved(itemsOf(form))) this.read(clause);
    }
  }

  private read(clause: Form): void {
    const [head, ...specs] = this.items(clause);
    const word = head && textOf(head, this.text);
    if (word === ':refer-clojure' && this.platform)
      this.into.excludes.push(...this.symbols(this.options(specs, ':exclude')[0]));
    for (const spec of specs) {
      if (word === ':import') this.importSpec(spec);
      else if (/^:(require|use)(-macros)?$/.test(word ?? ''))
        this.libSpec(spec, word!.startsWith(':use'));
    }
  }

  private items(form: Form | undefined): Form[] {
    return this.resolved(form?.children ?? []);
  }

  private resolved(forms: readonly Form[]): Form[] {
    const { platform, text } = this;
    return itemsOnAnyPlatform(platform ? formsOn(`:${platform}`, forms, text) : forms, text);
  }

  /** The values of some keys, among alternating keys and values. */
  private options(pairs: readonly Form[], ...keys: string[]): Form[] {
    return pairs.filter(
      (_, index) => index % 2 === 1 && keys.includes(textOf(pairs[index - 1]!, this.text)),
    );
  }

  private symbols(form: Form | undefined): string[] {
    return this.items(form).flatMap((item) => symbolIn(item, this.text) ?? []);
  }

  private importSpec(spec: Form): void {
    const whole = symbolIn(spec, this.text);
    const [prefix, ...names] = this.symbols(spec);
    for (const name of whole ? [whole] : names.map((name) => `${prefix}.${name}`))
      if (!this.into.imports.includes(name)) this.into.imports.push(name);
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
    const alias = symbolIn(this.options(rest, ':as', ':as-alias')[0], this.text);
    if (alias && !this.into.aliases.some(([taken]) => taken === alias))
      this.into.aliases.push([alias, namespace]);
    const referred = this.options(rest, ':refer', ':only', ':refer-macros');
    const isAll = referred[0] ? textOf(referred[0], this.text) === ':all' : usesAll;
    if (isAll && !this.into.uses.includes(namespace)) this.into.uses.push(namespace);
    const renames = this.symbols(this.options(rest, ':rename')[0]);
    for (const name of referred.flatMap((list) => this.symbols(list))) {
      const local =
        renames.find((_, index) => index % 2 === 1 && renames[index - 1] === name) ?? name;
      if (!this.into.refers.some(([taken]) => taken === local))
        this.into.refers.push([local, namespace, name]);
    }
  }
}

/** Where the branches of a reader conditional give one name two meanings, `platform` decides. */
export function declaredAt(
  { source, offset, namespace }: CodePlace,
  platform: Platform = 'clj',
): Declared {
  const declared = { namespace, aliases: [], refers: [], uses: [], imports: [], excludes: [] };
  const text = namespaceAt(source, offset)?.declaration?.text ?? '';
  const forms = readForms(text);
  new ClauseReader(text, declared, platform).readAll(forms);
  new ClauseReader(text, declared).readAll(forms);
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
