// Converts the editor's own JavaScript values and stack traces into Values and Frames.

import path from 'node:path';
import { messageOf } from '../../model/errors';
import type { Frame } from '../../model/failure';
import { Value, type Hold, type Notation, type ValueData } from '../../model/value';
import { parseStack } from '../js-stack';
import { PAGE_LIMITS } from '../../page-limits';

/** The limits of one page. `nodes` counts down as the page fills. */
type Page = Record<'items' | 'string' | 'nodes' | 'depth', number>;

function newPage(size: keyof typeof PAGE_LIMITS): Page {
  const { items, string, editorNodes, shallowDepth } = PAGE_LIMITS[size];
  return { items, string, nodes: editorNodes, depth: shallowDepth };
}

export function isName(name: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);
}

export const notation: Notation = {
  brackets: (kind, tag) => {
    const [open, close] = kind === 'vector' ? '[]' : '{}';
    return [tag ? `${tag} ${open}` : open!, close!];
  },
  betweenItems: ', ',
  betweenEntries: ', ',
  betweenKeyAndValue: ': ',
  quoteString: (content) => JSON.stringify(content),
  path: (steps) =>
    steps
      .map((step) => {
        if (typeof step === 'number') return `[${step}]`;
        return step.kind === 'symbol' ? `.${step.text}` : `[${step.text}]`;
      })
      .join(''),
};

function scalar(value: unknown): ValueData | undefined {
  if (value === null || value === undefined) return { kind: 'nil', text: String(value) };
  if (typeof value === 'boolean') return { kind: 'boolean', text: String(value) };
  if (typeof value === 'number') return { kind: 'number', text: String(value) };
  if (typeof value === 'bigint') return { kind: 'number', text: `${value}n` };
  if (typeof value === 'symbol') return { kind: 'symbol', text: value.toString() };
  if (typeof value === 'function')
    return { kind: 'function', text: `[Function ${value.name || '(anonymous)'}]` };
  if (value instanceof RegExp) return { kind: 'regex', text: String(value) };
  if (value instanceof Date) return { kind: 'text', text: value.toJSON() ?? String(value) };
  return value instanceof Error ? { kind: 'error', text: String(value) } : undefined;
}

/** Keeps the objects of one result, so that the editor's own large ones open a page at a time. */
class ObjectHold implements Hold {
  private readonly objects: unknown[] = [];

  node(value: unknown, page: Page, ancestors: readonly unknown[] = [], offset = 0): ValueData {
    page.nodes--;
    const simple = scalar(value);
    if (simple) return simple;
    if (ancestors.includes(value)) return { kind: 'cycle', text: '[Circular]' };
    const id = this.objects.push(value) - 1;
    if (typeof value === 'string') {
      const end = offset + page.string;
      return {
        kind: 'string',
        id,
        content: value.slice(offset, end),
        cut: end < value.length,
        total: value.length,
      };
    }
    try {
      return { ...this.collection(value as object, page, [...ancestors, value], offset), id };
    } catch (error) {
      return { kind: 'error', text: messageOf(error) };
    }
  }

  async more(id: number, offset: number): Promise<ValueData> {
    return this.node(this.objects[id], newPage('first'), [], offset);
  }

  async whole(id: number): Promise<ValueData> {
    return this.node(this.objects[id], newPage('whole'));
  }

  async follow(_id: number, link: string): Promise<never> {
    throw new Error(`A JavaScript value has no ${link}.`);
  }

  async define(id: number, name: string): Promise<string> {
    Reflect.set(globalThis, name, this.objects[id]);
    return name;
  }

  /** The garbage collector frees them with the result. */
  retain(): { dispose(): void } {
    return { dispose() {} };
  }

  private collection(value: object, page: Page, ancestors: unknown[], offset: number): ValueData {
    const child = (item: unknown): ValueData => this.node(item, page, ancestors);
    const room = ancestors.length <= page.depth && page.nodes > 0 ? page.items : 0;
    const pageOf = <T>(
      items: readonly T[],
      children: (item: T) => ValueData[],
    ): Partial<ValueData> => ({
      children: items.slice(offset, offset + room).flatMap(children),
      cut: items.length > offset + room,
      total: items.length,
    });
    const name = (Object.getPrototypeOf(value) as object | null)?.constructor?.name;
    const tag = name === 'Object' || name === 'Array' ? undefined : name;
    if (Array.isArray(value))
      return { kind: 'vector', tag, ...pageOf(value as unknown[], (item) => [child(item)]) };
    if (value instanceof Set)
      return { kind: 'set', tag, ...pageOf([...value], (item) => [child(item)]) };
    if (value instanceof Map)
      return { kind: 'map', tag, ...pageOf([...value], (entry) => entry.map(child)) };
    const entry = (key: string): ValueData[] => {
      const property = Object.getOwnPropertyDescriptor(value, key)!;
      return [
        isName(key) ? { kind: 'symbol', text: key } : { kind: 'string', content: key },
        // A getter is code, and showing a value runs none.
        property.get ? { kind: 'text', text: '[Getter]' } : child(property.value),
      ];
    };
    return { kind: tag ? 'object' : 'map', tag, ...pageOf(Object.keys(value), entry) };
  }
}

/** Wraps a JavaScript value as a Value. One that is already a Value is returned unchanged. */
export function valueOf(value: unknown): Value {
  if (value instanceof Value) return value;
  const hold = new ObjectHold();
  return new Value(hold.node(value, newPage('first')), notation, hold);
}

/** The frames of a V8 trace. Those in `ownFile` are the user's. */
export function stackFrames(stack: string, ownFile: string): Frame[] {
  return parseStack(stack).flatMap(({ name, location }): Frame | [] => {
    if (!location) return [];
    const { file, line } = location;
    return {
      name: name || 'top level',
      origin: file === ownFile ? 'project' : 'host',
      fileName: path.basename(file),
      line,
      source: path.isAbsolute(file) ? { file, line } : undefined,
    };
  });
}
