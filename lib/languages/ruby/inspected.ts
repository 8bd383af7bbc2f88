// Parses the values and exceptions that Ruby's `inspect` printed.

import type { Failure } from '../../model/failure';
import type { ValueData, ValueKind } from '../../model/value';
import { ESCAPES } from './notation';
import { rubyFrames, type RubyFrame } from './runtime-codec';

const MAX_DEPTH = 100;
const MAX_TEXT = 1_000_000;
const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
const CLASS = String.raw`\p{Lu}[\p{L}\p{N}_:]*?`;

function sticky(pattern: string): RegExp {
  return new RegExp(pattern, 'uy');
}

const STRING = sticky(String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`);
const LABEL = sticky(`(${NAME}[?!]?|${STRING.source}): `);
const FIELD = sticky(`(@?${NAME})=`);
const SET = sticky(String.raw`#<(${CLASS}): \{`);
const RECORD = sticky(`#<(?:struct|data) (?:(${CLASS}) )?(?=${NAME}=)`);
const OBJECT = sticky(`#<(${CLASS})(?::0x[0-9a-f]+)? (?=@)`);
const ARROW = sticky(' ?=> ?');
const END = sticky(String.raw`(?=, | ?=>|[\]}>]|$)`);

const ATOMS: readonly (readonly [ValueKind, RegExp])[] = (
  [
    ['nil', 'nil'],
    ['boolean', 'true|false'],
    ['number', String.raw`-?\d+(?:\.\d+)?(?:e[-+]?\d+)?|\(-?\d+/\d+\)|NaN|-?Infinity`],
    ['keyword', String.raw`:(?:[@$]*${NAME}[?!=]??|${STRING.source}|\[\]=?|[-+*/%<=>!~^&|]{1,3})`],
    ['cycle', String.raw`\[\.\.\.\]|\{\.\.\.\}`],
    ['regex', String.raw`/(?:[^/\\]|\\.)*/[mixn]*`],
    ['class', CLASS],
  ] as const
).map(([kind, pattern]) => [kind, sticky(`(?:${pattern})${END.source}`)]);

const UNESCAPED = Object.fromEntries(Object.entries(ESCAPES).map(([text, name]) => [name, text]));

function unquote(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(/\\(?:u\{([\dA-F]{1,5})\}|u([\dA-F]{4})|x([\dA-F]{2})|(.))/g, (_, a, b, c, other) =>
      other ? (UNESCAPED[other] ?? other) : String.fromCodePoint(parseInt(a ?? b ?? c, 16)),
    );
}

class Unreadable extends Error {}

/** Parts that a custom `inspect` printed are kept as text. */
class Reader {
  at = 0;

  constructor(private readonly text: string) {}

  value(depth: number): ValueData {
    if (depth > MAX_DEPTH) throw new Unreadable();
    for (const [kind, pattern] of ATOMS) {
      const atom = this.take(pattern);
      if (atom) return { kind, text: atom[0] };
    }
    const start = this.at;
    const read = this.composite(depth + 1);
    if (read && this.take(END)) return read;
    this.at = start;
    return { kind: 'text', content: this.opaque() };
  }

  private composite(depth: number): ValueData | undefined {
    const item = (): ValueData[] => [this.value(depth)];
    const field = (): ValueData[] => [{ kind: 'symbol', text: this.need(FIELD)[1] }, ...item()];
    const entry = (): ValueData[] => {
      const label = this.take(LABEL);
      const key: ValueData = label ? { kind: 'keyword', text: `:${label[1]}` } : this.value(depth);
      if (!label) this.need(ARROW);
      return [key, ...item()];
    };
    let match;
    if ((match = this.take(STRING)))
      return { kind: 'string', text: match[0], content: unquote(match[0]) };
    if (this.skip('[')) return { kind: 'vector', children: this.until(']', item) };
    if (this.skip('{')) return { kind: 'map', children: this.until('}', entry) };
    if (this.skip('Set[')) return { kind: 'set', tag: 'Set', children: this.until(']', item) };
    if ((match = this.take(SET)) && match[1]!.endsWith('Set'))
      return { kind: 'set', tag: match[1], children: this.until('}>', item) };
    if ((match = this.take(RECORD)))
      return { kind: 'record', tag: match[1] ?? 'struct', children: this.until('>', field) };
    if ((match = this.take(OBJECT)))
      return { kind: 'object', tag: match[1], children: this.until('>', field) };
    return undefined;
  }

  private until(close: string, next: () => ValueData[]): ValueData[] {
    const children: ValueData[] = [];
    while (!this.skip(close)) {
      if (children.length > 0 && !this.skip(', ')) throw new Unreadable();
      children.push(...next());
    }
    return children;
  }

  /** Consumes the rest of the current item as text, including its nested brackets and strings. */
  private opaque(): string {
    const start = this.at;
    for (let open = 0; open > 0 || !this.take(END);) {
      if (this.at >= this.text.length) throw new Unreadable();
      if (this.take(STRING) || this.skip('=>') || this.skip('->')) continue;
      const character = this.text[this.at++]!;
      if ('[{('.includes(character) || (character === '#' && this.skip('<'))) open++;
      else if (']})>'.includes(character)) open--;
    }
    if (this.at === start) throw new Unreadable();
    return this.text.slice(start, this.at);
  }

  private take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text) ?? undefined;
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private need(pattern: RegExp): RegExpExecArray {
    const match = this.take(pattern);
    if (!match) throw new Unreadable();
    return match;
  }

  private skip(text: string): boolean {
    const found = this.text.startsWith(text, this.at);
    if (found) this.at += text.length;
    return found;
  }
}

/** Text that does not read as a value is given as it is. */
export function inspectedData(text: string): ValueData {
  if (text.length > MAX_TEXT) return { kind: 'text', content: text.slice(0, MAX_TEXT), cut: true };
  const reader = new Reader(text);
  try {
    const data = reader.value(0);
    if (reader.at === text.length) return data;
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
  }
  return { kind: 'text', content: text };
}

function frameOf(printed: string): RubyFrame {
  const [, file, line, name = ''] = /^(.+?):(\d+)(?::in [`'](.*)')?$/s.exec(printed) ?? [];
  if (file === undefined || /^[(<]/.test(file)) return { name: printed, origin: 'host' };
  const isLibrary = /\/(gems|lib\/ruby|vendor)\//.test(file);
  const origin = /\/nrepl-lazuli\b/.test(file) ? 'repl' : isLibrary ? 'library' : 'project';
  return { name, origin, file, line: Number(line) };
}

/** An exception as the nrepl-lazuli gem prints it: `#<Type: message stack=[...]>`, or a message. */
export function inspectedFailure(text: string): Failure {
  const mark = text.lastIndexOf(' stack=[');
  const stack = mark < 0 ? undefined : inspectedData(text.slice(mark + 7, -1)).children;
  const head = stack ? `${text.slice(0, mark)}>` : text;
  const match = /^#<(\w+(?:::\w+)*)(?:: ?(.*))?>$/s.exec(head);
  return {
    causes: [match ? { type: match[1]!, message: match[2] ?? '' } : { type: '', message: text }],
    frames: rubyFrames((stack ?? []).map(({ content = '' }) => frameOf(content))),
  };
}
