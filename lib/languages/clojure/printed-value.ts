// Parses the text that a Clojure REPL printed into a Value.

import { Value, type ValueData, type ValueKind } from '../../model/value';
import { ELLIPSIS } from '../../model/value-text';
import { insideOf, itemsOf, textOf, type Form } from './form';
import { readCharacter, readString } from './literals';
import { notation } from './notation';
import { readForms } from './reader';
import { tokenKind } from './tokens';

/** Larger values are shown as text, because building their tree would be too slow. */
const MAX_DEPTH = 200;
const MAX_LENGTH = 2_000_000;

class NotData extends Error {}

class DataBuilder {
  constructor(
    private readonly text: string,
    /** A printer puts a comma after every entry; a person need not. */
    private readonly printed: boolean,
  ) {}

  build(form: Form, depth = 0): ValueData {
    if (form.unclosed || depth > MAX_DEPTH) throw new NotData();
    const text = (): string => textOf(form, this.text);
    switch (form.kind) {
      case 'token':
        if (text() === '#') return { kind: 'text', text: '#', cut: true };
        return { kind: tokenKind(text()), text: text() };
      case 'string':
        return { kind: 'string', content: readString(text()) };
      case 'character':
        return { kind: 'character', text: text(), content: readCharacter(text()) };
      case 'regex':
      case 'var':
        return { kind: form.kind, text: text() };
      case 'unreadable':
        return { kind: 'object', text: text() };
      case 'list':
      case 'vector':
      case 'set':
      case 'map':
        return this.collection(form.kind, form, depth);
      case 'namespaced-map':
        return this.namespacedMap(form, depth);
      case 'tagged':
        return this.tagged(form, depth);
      case 'meta':
        return this.build(form.children.at(-1)!, depth + 1);
      case 'stray':
      case 'discard':
        throw new NotData();
      default:
        return { kind: 'text', text: text() };
    }
  }

  private collection(kind: ValueKind, form: Form, depth: number): ValueData {
    if (form.children.some((child) => child.kind === 'stray')) throw new NotData();
    const items = itemsOf(form);
    if (this.printed) this.checkNothingIsSkipped(form, items);
    const last = items.at(-1);
    const cut = this.printed && last?.kind === 'token' && textOf(last, this.text) === ELLIPSIS;
    if (cut) items.pop();
    if (kind === 'map') this.checkEntries(items);
    return { kind, cut, children: items.map((item) => this.build(item, depth + 1)) };
  }

  /** Printers write no comments or `#_`, so skipped text means that an unusual name was misread. */
  private checkNothingIsSkipped(form: Form, items: readonly Form[]): void {
    let from = insideOf(form);
    for (const { start, end } of [...items, { start: form.end - 1, end: form.end }]) {
      if (start > from + 1 && /[^\s,]/.test(this.text.slice(from, start))) throw new NotData();
      from = end;
    }
  }

  /** A keyword with a space in it is misread as two forms. Misplaced commas reveal that. */
  private checkEntries(items: readonly Form[]): void {
    if (items.length % 2 === 1) throw new NotData();
    if (!this.printed) return;
    const commas = items
      .slice(1)
      .map((item, index) => this.text.slice(items[index]!.end, item.start).includes(','));
    if (commas.includes(true) && commas.some((comma, index) => comma !== (index % 2 === 1))) {
      throw new NotData();
    }
  }

  private namespacedMap(form: Form, depth: number): ValueData {
    const target = form.children.at(-1)!;
    if (target.kind !== 'map') throw new NotData();
    const namespace = this.text.slice(form.start + 2, target.start).trim();
    const map = this.build(target, depth + 1);
    for (const [index, key] of map.children!.entries()) {
      if (index % 2 === 1 || (key.kind !== 'keyword' && key.kind !== 'symbol')) continue;
      if (!key.text!.includes('/'))
        key.text = key.text!.replace(/^:?/, (colon) => `${colon}${namespace}/`);
    }
    return { ...map, open: `#:${namespace}{`, keyNamespace: namespace };
  }

  /** `#object[type address? state]`, where a ref's state is a map. */
  private object(form: Form, parts: Form, depth: number): ValueData {
    const type = parts.children[0];
    const state = parts.children.at(-1);
    return {
      kind: 'object',
      tag: type && textOf(type, this.text),
      text: textOf(form, this.text),
      children: state?.kind === 'map' ? this.build(state, depth + 1).children : undefined,
    };
  }

  private tagged(form: Form, depth: number): ValueData {
    const name = form.children[0]!;
    const target = form.children.at(-1)!;
    const tag = textOf(name, this.text);
    const adjoins = name.end === target.start;
    if (tag === 'object' && target.kind === 'vector') return this.object(form, target, depth);
    const content = this.build(target, depth + 1);
    if (content.kind === 'map' && adjoins && tag.includes('.')) {
      return { ...content, kind: 'record', tag };
    }
    return { kind: 'tagged', tag, children: [content], open: adjoins ? `#${tag}` : undefined };
  }
}

function build(form: Form, text: string, printed: boolean): ValueData | undefined {
  try {
    return new DataBuilder(text, printed).build(form);
  } catch (error) {
    if (error instanceof NotData) return undefined;
    throw error;
  }
}

/** Converts a form of handwritten source to data. Returns undefined if it is not valid data. */
export function formData(form: Form, text: string): ValueData | undefined {
  return build(form, text, false);
}

/** Text that does not read as exactly one piece of data is kept as it was printed. */
export function printedData(text: string): ValueData {
  if (text.length > MAX_LENGTH) {
    return { kind: 'text', content: text.slice(0, MAX_LENGTH), cut: true, total: text.length };
  }
  const [form, ...rest] = readForms(text);
  const isOneForm = form && rest.length === 0 && textOf(form, text) === text.trim();
  return (isOneForm && build(form, text, true)) || { kind: 'text', content: text };
}

export function readPrinted(text: string): Value {
  return new Value(printedData(text), notation);
}
