// Finds the locals that are in scope at an offset in Clojure source.

import type { SourceText, Span } from '../../../model/text';
import { bindingKind, hasMethods, hasParameters } from '../binding-forms';
import { itemsOf, textOf, unqualified, withoutMetadata, type Form } from '../form';
import { formsAround, headOf, indexAt, symbolIn } from './places';

/** A local. Its span is the symbol that binds it. */
export interface Local extends Span {
  readonly name: string;
  /** The name with its metadata, and the value that it is given, where the code shows one. */
  readonly pattern?: Form;
  readonly value?: Form;
}

/** Finds the locals that the forms around one offset bind. */
class LocalCollector {
  readonly locals: Local[] = [];

  constructor(
    private readonly text: string,
    private readonly offset: number,
  ) {}

  enter(form: Form): void {
    if (form.kind === 'fn') this.bindImplicit(form, ['%', '%1', '%2', '%3', '%&']);
    const head = headOf(form, this.text) ?? '';
    const [, ...rest] = itemsOf(form);
    const index = indexAt(form, this.offset);
    const kind = bindingKind(head);
    if (kind === 'values' || kind === 'locals') {
      if (!head.startsWith('if-') || index < 3) this.pairs(rest[0], kind === 'values');
    } else if (hasParameters(head)) {
      const isDefinition = head.startsWith('def');
      if (!isDefinition && symbolIn(rest[0], this.text)) this.bind(rest[0]);
      // A method's dispatch value may be a vector too.
      this.arities(rest.slice(head === 'defmethod' ? 2 : Number(isDefinition)));
    } else if (kind === 'functions') {
      const functions = rest[0] ? itemsOf(rest[0]) : [];
      for (const one of functions) this.bind(itemsOf(one)[0]);
      this.methods(functions);
    } else if (hasMethods(head)) {
      if (head.startsWith('def')) this.bind(rest[1]);
      if (head === 'proxy') this.bindImplicit(form, ['this']);
      this.methods(rest);
    } else if ((head === 'catch' || head === 'as->') && index >= 2) {
      this.bind(rest[1]);
    }
  }

  private holds({ start, end, unclosed }: Form): boolean {
    return start < this.offset && (this.offset <= end || unclosed);
  }

  private bindImplicit({ start }: Form, names: readonly string[]): void {
    for (const name of names) this.locals.push({ name, start, end: start });
  }

  private pairs(vector: Form | undefined, bindsValues: boolean): void {
    const items = vector?.kind === 'vector' ? itemsOf(vector) : [];
    for (let index = 0; index < items.length; index += 2) {
      const [pattern, value] = [items[index]!, items[index + 1]];
      if (pattern.start >= this.offset) return;
      if (textOf(pattern, this.text) === ':let') this.pairs(value, true);
      else if (this.holds(pattern) || (value && value.end < this.offset && !value.unclosed))
        this.bind(pattern, bindsValues ? value : undefined);
    }
  }

  private methods(forms: readonly Form[]): void {
    const method = forms.find((form) => form.kind === 'list' && this.holds(form));
    if (method) this.arities(itemsOf(method).slice(1));
  }

  private arities(forms: readonly Form[]): void {
    const isVector = (form: Form): boolean => withoutMetadata(form).kind === 'vector';
    const arity = forms.find((form) => form.kind === 'list' && this.holds(form));
    const parameters =
      this.withoutSchemas(forms).find(isVector) ?? (arity && itemsOf(arity).find(isVector));
    if (parameters && parameters.start < this.offset) this.bind(parameters);
  }

  /** Plumatic Schema and Malli write `name :- Schema`. */
  private withoutSchemas(forms: readonly Form[]): Form[] {
    const isMark = (form: Form | undefined): boolean => !!form && textOf(form, this.text) === ':-';
    return forms.filter((form, index) => !isMark(form) && !isMark(forms[index - 1]));
  }

  private bind(whole: Form | undefined, value?: Form): void {
    const waiting = whole ? [whole] : [];
    for (let pattern = waiting.pop(); pattern; pattern = waiting.pop()) {
      const form = withoutMetadata(pattern);
      const name = symbolIn(form, this.text);
      if (name && name !== '&') {
        const { start, end } = form;
        this.locals.push({
          name,
          start,
          end,
          pattern,
          value: pattern === whole ? value : undefined,
        });
      }
      if (form.kind === 'namespaced-map') waiting.push(...form.children.slice(-1));
      const parts =
        form.kind === 'vector'
          ? this.withoutSchemas(itemsOf(form))
          : form.kind === 'map'
            ? this.partsOfMap(itemsOf(form))
            : [];
      for (const part of parts.reverse()) waiting.push(part);
    }
  }

  /** Binds the names in `:keys`, `:strs` and `:syms`, and returns the map's other patterns. */
  private partsOfMap(items: readonly Form[]): Form[] {
    return items.flatMap((key, index) => {
      if (index % 2 === 1) return [];
      const word = key.kind === 'token' ? textOf(key, this.text) : '';
      const value = items[index + 1];
      if (!word.startsWith(':')) return [key];
      if (word === ':as') return value ?? [];
      for (const pattern of value && /[:/](keys|strs|syms)$/.test(word) ? itemsOf(value) : []) {
        const { start, end, kind } = withoutMetadata(pattern);
        const name = unqualified(this.text.slice(start, end).replace(/^:+/, ''));
        if (kind === 'token') this.locals.push({ name, start, end, pattern });
      }
      return [];
    });
  }
}

/** The locals in scope, innermost first. A local whose binding is at the offset is included. */
export function localsAt(source: SourceText, offset: number): Local[] {
  const collector = new LocalCollector(source.text, offset);
  for (const form of formsAround(source, offset)) collector.enter(form);
  return collector.locals.reverse();
}

export function localNamedBy(source: SourceText, token: Span): Local | undefined {
  const name = textOf(token, source.text);
  return localsAt(source, token.end).find((local) => local.name === name);
}
