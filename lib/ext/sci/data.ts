// Converts a REPL's values to ClojureScript data for the editor's interpreter.

import type { Value } from '../../model/value';

export interface Constructors {
  keyword(name: string): unknown;
  symbol(name: string): unknown;
  list(items: unknown[]): unknown;
  vector(items: unknown[]): unknown;
  set(items: unknown[]): unknown;
  /** Keys and values in turn. */
  map(items: unknown[]): unknown;
  uuid(text: string): unknown;
  tagged(tag: string, content: unknown): unknown;
}

/** Makes ClojureScript data of a REPL's values. Nothing is read or evaluated on the way. */
export class ClojureData {
  private readonly made = new WeakMap<Value, unknown>();
  private readonly origins = new WeakMap<object, Value>();

  constructor(private readonly make: Constructors) {}

  of(value: Value): unknown {
    if (!value.isBranch || value.ownText !== undefined) return this.atom(value);
    // A renderer is asked about every node, so each would be built once for each ancestor.
    if (this.made.has(value)) return this.made.get(value);
    const data = this.branch(value);
    if (value.isWhole) this.made.set(value, data);
    if (typeof data === 'object' && data !== null) this.origins.set(data, value);
    return data;
  }

  originOf(data: unknown): Value | undefined {
    return typeof data === 'object' && data !== null ? this.origins.get(data) : undefined;
  }

  /** What ClojureScript cannot hold becomes a symbol of its text, which prints as it came. */
  private atom(value: Value): unknown {
    switch (value.kind) {
      case 'nil':
      case 'boolean':
      case 'string':
      case 'character':
        return value.toJS();
      case 'keyword':
        return this.make.keyword(value.text.slice(1));
      case 'number': {
        const number = value.toJS();
        return typeof number === 'bigint' ? this.make.symbol(value.text) : number;
      }
      default:
        return this.make.symbol(value.text);
    }
  }

  private branch(value: Value): unknown {
    const { make } = this;
    const { kind, tag = '' } = value;
    const items = value.children.map((child) => this.of(child));
    if (value.isKeyed) return make.map(items);
    if (kind === 'list' || kind === 'vector' || kind === 'set') return make[kind](items);
    const [content = null] = items;
    if (tag === 'inst' && typeof content === 'string') return new Date(content);
    if (tag === 'uuid' && typeof content === 'string') return make.uuid(content) ?? content;
    return make.tagged(tag, content);
  }
}
