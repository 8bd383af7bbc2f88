// Wraps Prism's syntax tree with the editor's offsets, and searches it.

import type { SourceText, Span } from '../../model/text';
import { parse, prismIsReady } from './prism';

interface PrismLocation {
  readonly startOffset: number;
  readonly length: number;
}

interface PrismNode {
  readonly location: PrismLocation;
  childNodes(): readonly (PrismNode | null)[];
  readonly [field: string]: unknown;
}

/** Turns Prism's offsets, which count UTF-8 bytes, into the editor's. */
export function spanMapper(text: string): (location: PrismLocation) => Span {
  const bytes = Buffer.byteLength(text);
  let offsets: Uint32Array | undefined;
  if (bytes !== text.length) {
    offsets = new Uint32Array(bytes + 1).fill(text.length);
    for (let index = 0, byte = 0; index < text.length;) {
      const code = text.codePointAt(index)!;
      const size = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
      offsets.fill(index, byte, (byte += size));
      index += size === 4 ? 2 : 1;
    }
  }
  const at = (byte: number): number => offsets?.[byte] ?? Math.min(byte, text.length);
  return ({ startOffset, length }) => ({ start: at(startOffset), end: at(startOffset + length) });
}

interface ParsedText {
  readonly text: string;
  spanOf(location: PrismLocation): Span;
}

/** A node of Prism's tree, with the editor's offsets. */
export class RubyNode implements Span {
  /** Prism's name without `Node`, such as `Call` or `Def`. */
  readonly type: string;
  readonly start: number;
  readonly end: number;
  private builtChildren: readonly RubyNode[] | undefined;
  private foundHeredocs: readonly Span[] | undefined;

  constructor(
    private readonly node: PrismNode,
    private readonly origin: ParsedText,
    readonly parent?: RubyNode,
  ) {
    this.type = node.constructor.name.slice(0, -'Node'.length);
    const { start, end } = origin.spanOf(node.location);
    this.start = start;
    this.end = end;
  }

  /** Built on first use, since most commands look at one path through a file. */
  get children(): readonly RubyNode[] {
    // The value of `{ name: }` has no text of its own.
    return (this.builtChildren ??= (this.type === 'Implicit' ? [] : this.node.childNodes())
      .filter((child) => child !== null)
      .map((child) => new RubyNode(child, this.origin, this)));
  }

  /** The bodies of its heredocs that come after its end, each with its terminator. */
  get heredocs(): readonly Span[] {
    return (this.foundHeredocs ??= this.findHeredocs());
  }

  get text(): string {
    return this.origin.text.slice(this.start, this.end);
  }

  /** The name of a method, a variable or a constant. */
  get name(): string | undefined {
    return typeof this.node.name === 'string' ? this.node.name : undefined;
  }

  /** The end of the node, including its heredoc bodies. */
  get reach(): number {
    return Math.max(this.end, ...this.heredocs.map(({ end }) => end));
  }

  child(field: string): RubyNode | undefined {
    return this.children.find(({ node }) => node === this.node[field]);
  }

  /** A field that holds a location, such as `messageLoc`. */
  part(field: string): Span | undefined {
    const location = this.node[field] as PrismLocation | null | undefined;
    return location ? this.origin.spanOf(location) : undefined;
  }

  partText(field: string): string | undefined {
    const span = this.part(field);
    return span && this.origin.text.slice(span.start, span.end);
  }

  /** In source order, without what is inside the nodes that `enters` refuses. */
  *descendants(enters: (node: RubyNode) => boolean = () => true): Generator<RubyNode> {
    const waiting = [...this.children].reverse();
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      yield node;
      if (!enters(node)) continue;
      for (let index = node.children.length; index-- > 0;) waiting.push(node.children[index]!);
    }
  }

  private findHeredocs(): Span[] {
    const { text } = this.origin;
    // Such a heredoc opens on the node's last line.
    const lastLine = Math.max(text.lastIndexOf('\n', this.end - 1), this.start);
    if (!text.slice(lastLine, this.end).includes('<<')) return [];
    const found: Span[] = [];
    const waiting: RubyNode[] = [this];
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      const own = node.heredoc();
      if (own) found.push(own);
      else waiting.push(...node.children.filter(({ end }) => end > lastLine));
    }
    return found.filter(({ end }) => end > this.end).sort((a, b) => a.start - b.start);
  }

  private heredoc(): Span | undefined {
    const { text } = this.origin;
    const closing = text.startsWith('<<', this.start) && this.part('closingLoc');
    if (!this.type.endsWith('String') || !closing || closing.start < this.end) return undefined;
    const first = this.part('contentLoc') ?? this.children[0] ?? closing;
    const terminator = text.slice(closing.start, closing.end).trimEnd();
    return {
      start: text.lastIndexOf('\n', Math.min(first.start, closing.start) - 1) + 1,
      end: closing.start + terminator.length,
    };
  }
}

export function readTree(text: string): RubyNode | undefined {
  const parsed = parse(text);
  const root = parsed?.value as unknown as PrismNode | undefined;
  return root && new RubyNode(root, { text, spanOf: spanMapper(text) });
}

const trees = new WeakMap<SourceText, RubyNode | undefined>();

export function treeOf(source: SourceText): RubyNode | undefined {
  if (!trees.has(source) && prismIsReady()) trees.set(source, readTree(source.text));
  return trees.get(source);
}

export function holds({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset <= end;
}

/**
 * The nodes that contain or touch an offset, outermost first. If two touch it, the later is used.
 */
export function pathTo(root: RubyNode | undefined, offset: number): RubyNode[] {
  const path: RubyNode[] = [];
  for (let node = root; node;) {
    path.push(node);
    const children: RubyNode[] = node.children.filter(({ start, end }) => start < end);
    node =
      children.find(({ heredocs }) => heredocs.some((body) => holds(body, offset))) ??
      children.findLast((child) => child.start <= offset && offset < child.end) ??
      children.find((child) => child.end === offset);
  }
  return path;
}
