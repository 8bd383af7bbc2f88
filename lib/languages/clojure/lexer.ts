// Splits Clojure text into brackets, prefixes and atoms.

import type { FormKind } from './form';

export type Role = 'open' | 'close' | 'prefix' | 'atom' | 'end';

const enum Char {
  Other,
  Blank,
  /** Ends a token without being blank. */
  Delimiter,
}

const ASCII = new Uint8Array(128);
for (const blank of ' ,\t\n\v\f\r\x1c\x1d\x1e\x1f') ASCII[blank.charCodeAt(0)] = Char.Blank;
for (const delimiter of '";@^`~()[]{}\\') ASCII[delimiter.charCodeAt(0)] = Char.Delimiter;

/** Java's `isWhitespace`, which leaves out the no-break spaces, plus the byte-order mark. */
const WIDE_BLANK = /[\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000\ufeff]/;

function classOf(code: number): Char {
  if (code < 128) return ASCII[code]!;
  return WIDE_BLANK.test(String.fromCharCode(code)) ? Char.Blank : Char.Other;
}

/** The current token is kept in fields, not allocated, because this runs on every command. */
export class Lexer {
  role: Role = 'end';
  kind: FormKind = 'token';
  start = 0;
  /** True when the text ends before this token's closing delimiter. */
  unclosed = false;

  constructor(
    private readonly text: string,
    public end: number,
    private readonly limit: number,
  ) {}

  next(): Role {
    const { text } = this;
    const at = (this.start = this.skipBlanks(this.end));
    this.unclosed = false;
    if (at >= this.limit) return this.found('end', 'token', this.limit);
    switch (text[at]) {
      case '(':
        return this.found('open', 'list', at + 1);
      case '[':
        return this.found('open', 'vector', at + 1);
      case '{':
        return this.found('open', 'map', at + 1);
      case ')':
      case ']':
      case '}':
        return this.found('close', 'stray', at + 1);
      case '"':
        return this.found('atom', 'string', this.stringEnd(at + 1));
      case '\\':
        this.unclosed = at + 1 >= this.limit;
        return this.found('atom', 'character', this.tokenEnd(at + 2));
      case "'":
        return this.found('prefix', 'quote', at + 1);
      case '`':
        return this.found('prefix', 'syntax-quote', at + 1);
      case '~':
        return this.found('prefix', 'unquote', at + (text[at + 1] === '@' ? 2 : 1));
      case '@':
        return this.found('prefix', 'deref', at + 1);
      case '^':
        return this.found('prefix', 'meta', at + 1);
      case '#':
        return this.dispatch(at + 1);
      default:
        return this.found('atom', 'token', this.tokenEnd(at + 1));
    }
  }

  private dispatch(at: number): Role {
    const { text } = this;
    // Printers write a lone # for a value nested beyond *print-level*.
    if (at >= this.limit) return this.found('atom', 'token', at);
    switch (text[at]) {
      case '(':
        return this.found('open', 'fn', at + 1);
      case '{':
        return this.found('open', 'set', at + 1);
      case '"':
        return this.found('atom', 'regex', this.stringEnd(at + 1));
      case '<':
        return this.found('atom', 'unreadable', this.angleEnd(at + 1));
      case '#':
        return this.found('atom', 'token', this.tokenEnd(at));
      case "'":
        return this.found('prefix', 'var', at + 1);
      case '_':
        return this.found('prefix', 'discard', at + 1);
      case '=':
        return this.found('prefix', 'eval', at + 1);
      case '^':
        return this.found('prefix', 'meta', at + 1);
      case '?':
        return this.found('prefix', 'conditional', at + (text[at + 1] === '@' ? 2 : 1));
      case ':':
        return this.found('prefix', 'namespaced-map', this.tokenEnd(at));
      default:
        return classOf(text.charCodeAt(at)) === Char.Other
          ? this.found('prefix', 'tagged', at)
          : this.found('atom', 'token', at);
    }
  }

  private found(role: Role, kind: FormKind, end: number): Role {
    this.kind = kind;
    this.end = Math.min(end, this.limit);
    return (this.role = role);
  }

  private skipBlanks(from: number): number {
    const { text, limit } = this;
    let at = from;
    while (at < limit) {
      const code = text.charCodeAt(at);
      if (classOf(code) === Char.Blank) {
        at++;
      } else if (code === 59 /* ; */ || (code === 35 /* # */ && text[at + 1] === '!')) {
        while (at < limit && text[at] !== '\n' && text[at] !== '\r') at++;
      } else {
        break;
      }
    }
    return at;
  }

  private tokenEnd(from: number): number {
    const { text, limit } = this;
    let at = from;
    while (at < limit && classOf(text.charCodeAt(at)) === Char.Other) at++;
    return at;
  }

  private stringEnd(from: number): number {
    const { text, limit } = this;
    for (let at = from; at < limit; at++) {
      const code = text.charCodeAt(at);
      if (code === 34 /* " */) return at + 1;
      if (code === 92 /* \ */) at++;
    }
    this.unclosed = true;
    return limit;
  }

  /** It stops at the end of the line, so that a stray `#<` in source hides nothing else. */
  private angleEnd(from: number): number {
    const { text, limit } = this;
    let depth = 1;
    let at = from;
    for (; at < limit && text[at] !== '\n'; at++) {
      if (text[at] === '<' && text[at - 1] === '#') depth++;
      else if (text[at] === '>' && text[at - 1] !== '-' && --depth === 0) return at + 1;
    }
    this.unclosed = true;
    return at;
  }
}
