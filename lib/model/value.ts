// A value from a REPL, as a tree whose remaining parts can be fetched on demand.

import type { Disposable } from './events';
import type { Failure, SpecProblem } from './failure';
import { plainData } from './value-data';
import { printValue } from './value-text';

export type ValueKind =
  | 'nil'
  | 'boolean'
  | 'number'
  | 'string'
  | 'character'
  | 'keyword'
  | 'symbol'
  | 'regex'
  | 'var'
  | 'function'
  | 'class'
  | 'list'
  | 'vector'
  | 'set'
  /** The children of a map, a record and an object are keys and values in turn. */
  | 'map'
  | 'record'
  | 'object'
  /** A tagged value and a ref have one child: the content. */
  | 'tagged'
  | 'ref'
  | 'image'
  /** Printed text that does not read as data, or that the user's own printer made. */
  | 'text'
  /**
   * `error` replaces an item that threw when it was read, and `cycle` a value that contains itself.
   */
  | 'error'
  | 'cycle';

/** One node of a value, as the runtimes send it in JSON and as the readers build it. */
export interface ValueData {
  kind: ValueKind;
  /** The printed text. A collection's and a string's are derived when it is absent. */
  text?: string;
  /** A record's or object's type, a literal's tag (no `#`), or an image's media type. */
  tag?: string;
  children?: ValueData[];
  /** A string's or character's own text, without quotes; an image's bytes in base64. */
  content?: string;
  /** Brackets, where they differ from the notation's. */
  open?: string;
  close?: string;
  /** The namespace that all of a map's keys share. It is printed once, as in `#:shop{`. */
  keyNamespace?: string;
  /** More children, or more content, follow. */
  cut?: boolean;
  /** The full count of items, entries or characters, where it is known. */
  total?: number;
  /** Identifies this node in requests to its hold. */
  id?: number;
  /** What else the hold can show of this node, such as `metadata`, `datafy` or `nav`. */
  links?: string[];
  /** The view that the value's Kindly or Portal metadata asks for, such as `table`. */
  viewer?: string;
  /** Present when the value is clojure.spec's explain-data. */
  specProblems?: SpecProblem[];
  /** The node is an exception, which its hold can describe as a failure. */
  isError?: boolean;
}

/** How a language writes its values. */
export interface Notation {
  /** The brackets of a collection; they include its tag. */
  brackets(kind: ValueKind, tag: string | undefined): readonly [open: string, close: string];
  readonly betweenItems: string;
  readonly betweenEntries: string;
  readonly betweenKeyAndValue: string;
  quoteString(content: string): string;
  /** Code that reaches a node from its root, given each key or index on the way. */
  path(steps: readonly (Value | number)[]): string;
}

/**
 * A handle to the objects behind one result, which stay in the user's process. Once they are
 * released, requests reject.
 */
export interface Hold {
  /** A node of the same kind, with the children or content from `offset` on. */
  more(id: number, offset: number): Promise<ValueData>;
  /** The node again, printed with the far larger limits that scripts get. */
  whole(id: number): Promise<ValueData>;
  follow(id: number, link: string): Promise<ValueData>;
  /** Describes a node that `isError`. The failure's values belong to this hold. */
  failure?(id: number): Promise<Failure>;
  /** Binds the object to a name, and gives that name in full. */
  define(id: number, name: string, namespace: string | undefined): Promise<string>;
  /** The objects are released when the last retainer is disposed. */
  retain(): Disposable;
}

const KEYED: ReadonlySet<ValueKind> = new Set(['map', 'record', 'object']);

const UNREADABLE: ReadonlySet<ValueKind> = new Set([
  'object',
  'ref',
  'function',
  'image',
  'text',
  'error',
  'cycle',
]);

export class Value {
  /** The same value once a promise in it has settled. It never rejects, and may never resolve. */
  later?: Promise<Value>;
  private data: ValueData;
  /** The children that have been asked for, by index. A long list is not built to show its start. */
  private adopted: Value[] | undefined;
  private built: Value[] | undefined;
  private fetching: Promise<void> | undefined;

  constructor(
    data: ValueData,
    readonly notation: Notation,
    readonly hold?: Hold,
  ) {
    this.data = data;
  }

  get kind(): ValueKind {
    return this.data.kind;
  }

  get tag(): string | undefined {
    return this.data.tag;
  }

  get content(): string | undefined {
    return this.data.content;
  }

  get total(): number | undefined {
    return this.data.total;
  }

  get viewer(): string | undefined {
    return this.data.viewer;
  }

  get keyNamespace(): string | undefined {
    return this.data.keyNamespace;
  }

  get specProblems(): readonly SpecProblem[] | undefined {
    return this.data.specProblems;
  }

  /** The printed text, with `...` wherever something was cut. */
  get text(): string {
    return printValue(this);
  }

  /**
   * The text that the server sent for this node. Absent when the text is built from its contents.
   */
  get ownText(): string | undefined {
    return this.data.text;
  }

  get brackets(): readonly [open: string, close: string] {
    const [open, close] = this.notation.brackets(this.kind, this.tag);
    return [this.data.open ?? open, this.data.close ?? close];
  }

  /** True for a collection, even an empty one. */
  get isBranch(): boolean {
    return this.data.children !== undefined;
  }

  get isKeyed(): boolean {
    return KEYED.has(this.kind);
  }

  get children(): readonly Value[] {
    return (this.built ??= (this.data.children ?? []).map((_, index) => this.child(index)));
  }

  get childCount(): number {
    return this.data.children?.length ?? 0;
  }

  child(index: number): Value {
    if (this.built) return this.built[index]!;
    const adopted = (this.adopted ??= []);
    return (adopted[index] ??= this.adopt(this.data.children![index]!));
  }

  get entries(): readonly (readonly [key: Value, value: Value])[] {
    if (!this.isKeyed) return [];
    const { children } = this;
    return Array.from({ length: children.length >> 1 }, (_, index) => [
      children[2 * index]!,
      children[2 * index + 1]!,
    ]);
  }

  /** How many items, entries or characters have been fetched. */
  get size(): number {
    const { children, content = '' } = this.data;
    return children ? children.length / (this.isKeyed ? 2 : 1) : content.length;
  }

  /** The value under a key, which is given as printed: `get(':sku')`. */
  get(keyText: string): Value | undefined {
    return this.entries.find(([key]) => key.text === keyText)?.[1];
  }

  /** True when this node's own children or content were cut. */
  get cut(): boolean {
    return this.data.cut === true;
  }

  /** True when nothing was cut, at any depth. */
  get isWhole(): boolean {
    return !this.cut && this.children.every((child) => child.isWhole);
  }

  /** True when `text` is whole, and is something that the language can read. */
  get readsBack(): boolean {
    return (
      !this.cut && !UNREADABLE.has(this.kind) && this.children.every((child) => child.readsBack)
    );
  }

  /** True when the runtime still holds this node's object, so that more can be fetched. */
  get isLive(): boolean {
    return this.hold !== undefined && this.data.id !== undefined;
  }

  get links(): readonly string[] {
    return this.isLive ? (this.data.links ?? []) : [];
  }

  /** True for an exception that `asFailure` can describe. */
  get isError(): boolean {
    return this.data.isError === true && this.isLive && this.hold!.failure !== undefined;
  }

  /** Appends the next page to `children` or `content`. */
  fetchMore(): Promise<void> {
    return (this.fetching ??= this.appendPage().finally(() => (this.fetching = undefined)));
  }

  /** This value with as little cut as the limits allow; check `isWhole` on the answer. */
  async whole(): Promise<Value> {
    if (this.isWhole || !this.isLive) return this;
    const [hold, id] = this.handle();
    return this.adopt(await hold.whole(id));
  }

  async follow(link: string): Promise<Value> {
    const [hold, id] = this.handle();
    return this.adopt(await hold.follow(id, link));
  }

  async asFailure(): Promise<Failure> {
    const [hold, id] = this.handle();
    if (!hold.failure) throw new Error('This REPL cannot describe a value as an error.');
    return hold.failure(id);
  }

  async define(name: string, namespace: string | undefined): Promise<string> {
    const [hold, id] = this.handle();
    return hold.define(id, name, namespace);
  }

  /** The same value, asking for a view. */
  viewedAs(viewer: string): Value {
    return this.adopt({ ...this.data, viewer });
  }

  /** Plain data: keyword keys lose their colon, and a tagged value gives its content. */
  toJS(): unknown {
    return plainData(this);
  }

  private async appendPage(): Promise<void> {
    if (!this.cut) return;
    const [hold, id] = this.handle();
    const { content, children = [] } = this.data;
    const page = await hold.more(id, this.size);
    const grown: ValueData = { ...this.data, cut: page.cut, total: page.total ?? this.total };
    if (content === undefined) {
      const added = page.children ?? [];
      this.built = [...this.children, ...added.map((child) => this.adopt(child))];
      grown.children = [...children, ...added];
    } else {
      grown.content = content + (page.content ?? '');
    }
    this.data = grown;
  }

  private adopt(data: ValueData): Value {
    return new Value(data, this.notation, this.hold);
  }

  private handle(): [Hold, number] {
    if (!this.hold || this.data.id === undefined) {
      throw new Error('This REPL sent only printed text, so there is no more to fetch.');
    }
    return [this.hold, this.data.id];
  }
}
