// Output that stays in the bytes of its frame until someone reads it. In a flood, nobody reads most
// of it, and strings would keep the editor's garbage collector busy.

import { isUtf8 } from 'node:buffer';
import type { EncodedText, Output } from '../../model/session';

const [QUOTE, BACKSLASH, BRACE, LETTER_U] = Buffer.from('"\\}u');

/** How the helpers start such a frame. One that is written another way is parsed as usual. */
const OPENINGS = (['out', 'err'] as const).map((stream) => ({
  stream,
  bytes: Buffer.from(`{"type":"output","stream":"${stream}","text":"`),
}));

/** By byte: what it stands for after a backslash, and as a hexadecimal digit. Otherwise -1. */
const ESCAPED = new Int8Array(256).fill(-1);
const DIGITS = new Int8Array(256).fill(-1);
for (const letter of '"\\/bfnrt')
  ESCAPED[letter.charCodeAt(0)] = (JSON.parse(`"\\${letter}"`) as string).charCodeAt(0);
for (const digit of '0123456789abcdefABCDEF') DIGITS[digit.charCodeAt(0)] = parseInt(digit, 16);

/** Negative unless there are four hexadecimal digits. */
function unitAt(bytes: Buffer, at: number): number {
  let unit = 0;
  for (let index = at; index < at + 4; index++) unit = (unit << 4) | DIGITS[bytes[index] ?? 0]!;
  return unit;
}

/** The length of the text that the bytes stand for, if they are the inside of a JSON string. */
function textLength(bytes: Buffer): number | undefined {
  let length = 0;
  for (let at = 0; at < bytes.length; length++) {
    const byte = bytes[at++]!;
    if (byte === QUOTE || byte < 0x20) return undefined;
    // A character of several bytes is one unit, or two if it has four.
    if (byte >= 0x80) length += byte < 0xc0 ? -1 : byte >= 0xf0 ? 1 : 0;
    if (byte !== BACKSLASH) continue;
    const letter = bytes[at++] ?? 0;
    if ((letter === LETTER_U ? unitAt(bytes, at) : ESCAPED[letter]!) < 0) return undefined;
    if (letter === LETTER_U) at += 4;
  }
  return isUtf8(bytes) ? length : undefined;
}

class JsonText implements EncodedText {
  constructor(
    private readonly bytes: Buffer,
    readonly length: number,
  ) {}

  copyTo(units: Uint16Array, start: number): void {
    const { bytes } = this;
    for (let at = 0, to = start; at < bytes.length; to++) {
      const byte = bytes[at++]!;
      if (byte >= 0x80) {
        const more = byte >= 0xf0 ? 3 : byte >= 0xe0 ? 2 : 1;
        let point = byte & (0x3f >> more);
        for (const end = at + more; at < end; at++) point = (point << 6) | (bytes[at]! & 0x3f);
        if (more === 3) units[to++] = 0xd7c0 + (point >> 10);
        units[to] = more === 3 ? 0xdc00 + (point & 0x3ff) : point;
      } else if (byte !== BACKSLASH) units[to] = byte;
      else if (bytes[at] !== LETTER_U) units[to] = ESCAPED[bytes[at++]!]!;
      else {
        units[to] = unitAt(bytes, at + 1);
        at += 5;
      }
    }
  }

  toString(): string {
    return JSON.parse(`"${this.bytes.toString()}"`) as string;
  }
}

export class EncodedOutput implements Output {
  readonly type = 'output';
  private decoded: string | undefined;

  /** Undefined for any other frame. */
  static of(frame: Buffer): EncodedOutput | undefined {
    const opening = OPENINGS.find(
      ({ bytes }) =>
        frame.length >= bytes.length + 2 && bytes.compare(frame, 0, bytes.length) === 0,
    );
    if (!opening || frame.at(-2) !== QUOTE || frame.at(-1) !== BRACE) return undefined;
    const bytes = frame.subarray(opening.bytes.length, -2);
    const length = textLength(bytes);
    return length === undefined
      ? undefined
      : new EncodedOutput(opening.stream, new JsonText(bytes, length));
  }

  private constructor(
    readonly stream: Output['stream'],
    public encoded: EncodedText | undefined,
  ) {}

  get text(): string {
    this.decoded ??= this.encoded?.toString();
    if (this.decoded === undefined) throw new Error('Output must be read during its event.');
    return this.decoded;
  }

  /** Its bytes are about to be used for the next frame. */
  expire(): void {
    this.encoded = undefined;
  }
}
