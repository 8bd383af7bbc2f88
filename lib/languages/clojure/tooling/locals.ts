// Finds the locals that are in scope at an offset in Clojure source.

import type { SourceText, Span } from '../../../model/text';
import { bindingKind, hasMethods, hasParameters, hasPatterns, isRoute } from '../binding-forms';
import { branchesOf, formsOn } from '../conditionals';
import { itemsOf, textOf, unqualified, withoutMetadata, type Form } from '../form';
import { formsAround, symbolIn } from './places';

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
    /** The feature by which reader conditionals are read. */
    private readonly platform: string,
  ) {}

  enter(form: Form): void {
    if (form.kind === 'fn') this.bindImplicit(form, ['%', '%1', '%2', '%3', '%&']);
    const [operator, ...rest] = form.kind === 'list' || form.kind === 'fn' ? this.items(form) : [];
    const head = unqualified(symbolIn(operator, this.text) ?? '');
    const index = this.items(form).filter((one) => one.end < this.offset && !one.unclosed).length;
    const kind = bindingKind(head);
    if (kind === 'values' || kind === 'locals') {
      if (!head.startsWith('if-') || index < 3) this.pairs(rest[0], kind === 'values');
    } else if (hasParameters(head)) {
      const isDefinition = head.startsWith('def');
      if (!isDefinition && symbolIn(rest[0], this.text)) this.bind(rest[0]);
      // A method's dispatch value may be a vector too.
      this.arities(rest.slice(head === 'defmethod' ? 2 : Number(isDefinition)));
    } else if (kind === 'functions') {
      const functions = rest[0] ? this.items(rest[0]) : [];
      for (const one of functions) this.bind(this.items(one)[0]);
      this.methods(functions);
    } else if (hasMethods(head)) {
      if (head.startsWith('def')) this.bind(rest[1]);
      if (head === 'proxy') this.bindImplicit(form, ['this']);
      this.methods(rest);
    } else if ((head === 'catch' || head === 'as->') && index >= 2) {
      this.bind(rest[1]);
    } else if (isRoute(head) && index >= 2 && this.isPath(rest[0])) {
      this.bind(rest[1]);
    } else if (hasPatterns(head)) {
      // The subject comes first, and `matchv` has a type before it.
      const first = head === 'matchv' ? 2 : 1;
      const at = index - 1 - first;
      if (at >= 0) this.bindMatched(rest[first + at - (at % 2)]);
    }
  }

  private items(form: Form): Form[] {
    return formsOn(this.platform, itemsOf(form), this.text);
  }

  /** Tells a route from another library's function of the same name. */
  private isPath(form: Form | undefined): boolean {
    const path = form?.kind === 'vector' ? this.items(form)[0] : form;
    return path?.kind === 'string' || symbolIn(path, this.text) !== undefined;
  }

  /** In core.match, a symbol that is already a local is compared, not bound. */
  private bindMatched(pattern: Form | undefined): void {
    const waiting = pattern ? [pattern] : [];
    for (let whole = waiting.pop(); whole; whole = waiting.pop()) {
      const form = withoutMetadata(whole);
      const name = symbolIn(form, this.text);
      const isKnown = this.locals.some((local) => local.name === name);
      if (name && name !== '_' && !isKnown) this.bind(whole);
      const items = /^(vector|list|map)$/.test(form.kind) ? this.items(form) : [];
      const isPattern = (_: Form, at: number): boolean =>
        form.kind === 'map'
          ? at % 2 === 1
          : at === 0 || !/^:(guard|when|only|<<)$/.test(textOf(items[at - 1]!, this.text));
      for (const item of items.filter(isPattern).reverse()) waiting.push(item);
    }
  }

  private holds({ start, end, unclosed }: Form): boolean {
    return start < this.offset && (this.offset <= end || unclosed);
  }

  private bindImplicit({ start }: Form, names: readonly string[]): void {
    for (const name of names) this.locals.push({ name, start, end: start });
  }

  private pairs(vector: Form | undefined, bindsValues: boolean): void {
    const items = vector?.kind === 'vector' ? this.items(vector) : [];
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
    if (method) this.arities(this.items(method).slice(1));
  }

  private arities(forms: readonly Form[]): void {
    const isVector = (form: Form): boolean => withoutMetadata(form).kind === 'vector';
    const arity = forms.find((form) => form.kind === 'list' && this.holds(form));
    const parameters =
      this.withoutSchemas(forms).find(isVector) ?? (arity && this.items(arity).find(isVector));
    if (parameters && parameters.start < this.offset) this.bind(parameters);
  }

  /** Plumatic Schema and Malli write `name :- Schema`, and Compojure `name :<< coercion`. */
  private withoutSchemas(forms: readonly Form[]): Form[] {
    const isMark = (form: Form | undefined): boolean =>
      !!form && /^:(-|<<)$/.test(textOf(form, this.text));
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
          ? this.withoutSchemas(this.items(form))
          : form.kind === 'map'
            ? this.partsOfMap(this.items(form))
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
      for (const pattern of value && /[:/](keys|strs|syms)$/.test(word) ? this.items(value) : []) {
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
  const around = formsAround(source, offset);
  const chosen = around
    .flatMap((form) => branchesOf(form, source.text))
    .find(({ branch }) => around.includes(branch))?.feature;
  // Code outside any conditional runs on both platforms.
  const hasConditionals = around[0] && textOf(around[0], source.text).includes('#?');
  const platforms = chosen ? [chosen] : hasConditionals ? [':clj', ':cljs'] : [':clj'];
  const [locals = [], others = []] = platforms.map((platform) => {
    const collector = new LocalCollector(source.text, offset, platform);
    for (const form of around) collector.enter(form);
    return collector.locals.reverse();
  });
  return [...locals, ...others.filter(({ name }) => !locals.some((one) => one.name === name))];
}

export function localNamedBy(source: SourceText, token: Span): Local | undefined {
  const name = textOf(token, source.text);
  return localsAt(source, token.end).find((local) => local.name === name);
}
