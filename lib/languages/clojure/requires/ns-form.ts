// Adds a require or an import to the text of an `ns` form, and changes nothing else in it.

import { UserError } from '../../../model/errors';
import type { NameUse, Requirement } from '../../../model/requires';
import { SourceText } from '../../../model/text';
import { formsOn } from '../conditionals';
import { isBracketed, itemsOf, textOf, withoutMetadata, type Form } from '../form';
import { namespaceAt } from '../namespace';
import { formsOf } from '../reader';
import { symbolIn } from '../tooling/places';
import { insertAt, insertBelow, insertItem, marginOf, startsLine } from './insertion';

export type FileKind = 'clj' | 'cljs' | 'cljc';

export function kindOf(file: string | undefined): FileKind {
  return (/\.(clj[sc])$/.exec(file ?? '')?.[1] as FileKind | undefined) ?? 'clj';
}

/** The one platform that has a namespace or a class, if its name tells. */
function platformOf({ namespace, className }: Requirement): ':clj' | ':cljs' | undefined {
  if (/^(goog|cljs)\b/.test(className ?? namespace ?? '')) return ':cljs';
  return className || namespace?.startsWith('clojure.java.') ? ':clj' : undefined;
}

export function libSpec({ namespace, alias, refer }: Requirement): string {
  return `[${namespace}${alias ? ` :as ${alias}` : ''}${refer ? ` :refer [${refer}]` : ''}]`;
}

/** An `ns` form in a text. Each method gives the whole text, changed. */
class NsForm {
  private readonly text: string;
  private readonly form: Form;

  constructor(
    source: SourceText,
    start: number,
    private readonly kind: FileKind,
  ) {
    this.text = source.text;
    const written = formsOf(source).filter((form) => form.start === start);
    const [form] = formsOn(kind === 'cljs' ? ':cljs' : ':clj', written, this.text);
    if (!form || form.unclosed)
      throw new UserError('The ns form cannot be read. Close its brackets first.');
    this.form = withoutMetadata(form);
  }

  require(requirement: Requirement): string {
    const namespace = requirement.namespace!;
    const clauses = this.clauses(':require', itemsOf(this.form));
    for (const spec of clauses.flatMap(itemsOf)) {
      const merged = this.nameOf(spec) === namespace ? this.merge(spec, requirement) : undefined;
      if (merged !== undefined) return merged;
    }
    const spec = this.guarded(libSpec(requirement), platformOf({ namespace }));
    if (clauses[0]) return this.addTo(clauses[0], spec, namespace, true);
    const [later] = this.clauses(':import', itemsOf(this.form));
    return this.addClause(`(:require ${spec})`, later);
  }

  import(className: string): string {
    const { text, kind } = this;
    const [, prefix = '', simple = ''] = /^(.*)\.(.*)$/.exec(className) ?? [];
    const platform = kind === 'cljs' ? ':cljs' : platformOf({ className })!;
    // A clause for both platforms cannot take the class of one.
    const items = itemsOf(this.form).filter((one) => kind !== 'cljc' || one.kind === 'conditional');
    const [clause] = this.clauses(':import', formsOn(platform, items, text));
    if (!clause) return this.addClause(this.guarded(`(:import (${prefix} ${simple}))`, platform));
    const specs = itemsOf(clause).slice(1);
    const group = specs.find((spec) => isBracketed(spec) && this.nameOf(spec) === prefix);
    if (group) return this.addTo(group, simple, simple, false);
    const model = specs.find(isBracketed) ?? specs[0];
    if (model?.kind === 'token') return this.addTo(clause, className, className, true);
    const spec = model?.kind === 'vector' ? `[${prefix} ${simple}]` : `(${prefix} ${simple})`;
    return this.addTo(clause, spec, prefix, true);
  }

  private guarded(code: string, platform: string | undefined): string {
    return this.kind === 'cljc' && platform ? `#?(${platform} ${code})` : code;
  }

  private clauses(keyword: string, among: readonly Form[]): Form[] {
    return among.filter((form) => {
      const [head] = form.kind === 'list' || form.kind === 'vector' ? itemsOf(form) : [];
      return head && textOf(head, this.text) === keyword;
    });
  }

  private nameOf(spec: Form): string | undefined {
    const bare = withoutMetadata(spec);
    return symbolIn(isBracketed(bare) ? itemsOf(bare)[0] : bare, this.text);
  }

  /** Undefined when a namespace's entry cannot take the addition, as when it has another alias. */
  private merge(spec: Form, requirement: Requirement): string | undefined {
    const { text } = this;
    const { alias, refer } = requirement;
    if (spec.kind === 'token')
      return alias || refer
        ? text.slice(0, spec.start) + libSpec(requirement) + text.slice(spec.end)
        : text;
    const items = spec.kind === 'vector' ? itemsOf(spec) : [];
    const words = items.map((item) => textOf(item, text));
    const isPrefixList = words.length > 1 && !words[1]!.startsWith(':');
    if (!items[0] || isPrefixList || words.includes(':as-alias')) return undefined;
    if (alias)
      return words.includes(':as') ? undefined : insertAt(text, items[0].end, ` :as ${alias}`);
    if (!refer) return text;
    if (!words.includes(':refer')) return insertAt(text, items.at(-1)!.end, ` :refer [${refer}]`);
    const form = items[words.indexOf(':refer') + 1];
    if (!form || !isBracketed(form)) return text;
    const keyOf = (item: Form): string | undefined => this.nameOf(item);
    return insertItem(text, { form, items: itemsOf(form), keyOf, stacks: false }, refer, refer);
  }

  private addTo(form: Form, item: string, key: string, stacks: boolean): string {
    const [head, ...items] = itemsOf(form);
    const keyOf = (one: Form): string | undefined => this.nameOf(one);
    return insertItem(this.text, { form, head, items, keyOf, stacks }, item, key);
  }

  private addClause(clause: string, before?: Form): string {
    const { text, form } = this;
    const items = itemsOf(form);
    const anchor = items[(before ? items.indexOf(before) : items.length) - 1]!;
    const model = items.slice(2).findLast((item) => startsLine(text, item));
    const margin = model ? marginOf(text, model) : `${marginOf(text, form)}  `;
    return insertBelow(text, anchor, clause, margin);
  }
}

/** The whole text with the requirement added. */
export function withRequirement({ source, offset, file }: NameUse, wanted: Requirement): string {
  const declaration = namespaceAt(source, offset)?.declaration;
  if (!declaration) throw new UserError('This file has no ns form to add a require to.');
  const start = source.offsetAt(declaration.range[0]);
  const formIn = (text: string): NsForm => new NsForm(new SourceText(text), start, kindOf(file));
  const text = wanted.namespace ? formIn(source.text).require(wanted) : source.text;
  return wanted.className ? formIn(text).import(wanted.className) : text;
}
