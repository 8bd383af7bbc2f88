// Encodes and decodes nREPL messages, and reads their fields.

import { isUtf8 } from 'node:buffer';
import bencode from 'bencode';
import { parseFrame } from '../helper/frames';
import type { RuntimeFrame } from '../helper/link';

export type Message = Record<string, unknown>;

/** The field that carries one of the helper's frames. It is a view of the wire's bytes, to be read at once. */
const FRAME = 'sodalite/frame';

const [COLON, ZERO] = Buffer.from(':0');

/** Bytes that are not UTF-8 stay bytes. */
function textOrBytes(bytes: Buffer): string | Buffer {
  return isUtf8(bytes) ? bytes.toString() : Buffer.from(bytes);
}

function withText(data: unknown): unknown {
  if (ArrayBuffer.isView(data))
    return textOrBytes(Buffer.from(data.buffer, data.byteOffset, data.byteLength));
  if (Array.isArray(data)) return data.map(withText);
  if (typeof data !== 'object' || data === null) return data;
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, withText(value)]));
}

/**
 * Decodes a message whose fields are all strings, as those of output and frames are. The bencode
 * package would copy each twice, and in a flood that is most of the garbage.
 */
function decodeFlat(bytes: Buffer): Message | undefined {
  const message: Message = {};
  let key: string | undefined;
  for (let at = 1; at < bytes.length - 1;) {
    let length = 0;
    for (; bytes[at] !== COLON; at++) {
      const digit = bytes[at]! - ZERO!;
      if (!(digit >= 0 && digit <= 9)) return undefined;
      length = length * 10 + digit;
    }
    const start = at + 1;
    at = start + length;
    if (key === undefined) key = bytes.toString('utf8', start, at);
    else {
      const value = bytes.subarray(start, at);
      if (key === '__proto__') return undefined;
      message[key] = key === FRAME ? value : textOrBytes(value);
      key = undefined;
    }
  }
  return key === undefined ? message : undefined;
}

export function decode(bytes: Buffer): Message {
  return decodeFlat(bytes) ?? (withText(bencode.decode(bytes)) as Message);
}

/** Fields that are undefined are left out. */
export function encode(message: Message): Uint8Array {
  return bencode.encode(message);
}

/** A field that should be text. Damaged characters in it become replacement marks. */
export function textIn(message: Message, field: string): string | undefined {
  const value = message[field];
  if (Buffer.isBuffer(value)) return value.toString('utf8');
  return typeof value === 'string' ? value : undefined;
}

/** Undefined when the message has no frame, or one that was cut short. */
export function frameIn(message: Message): RuntimeFrame | undefined {
  const json = message[FRAME];
  return Buffer.isBuffer(json) || typeof json === 'string' ? parseFrame(json) : undefined;
}

export function dictionaryIn(message: Message, field: string): Message {
  const value = message[field];
  return typeof value === 'object' && value !== null && !Array.isArray(value)
    ? (value as Message)
    : {};
}

export function hasStatus(message: Message, status: string): boolean {
  return Array.isArray(message.status) && message.status.includes(status);
}

/** Later fields replace earlier ones, but lists such as `status` add up. */
export function merge(merged: Message, message: Message): Message {
  const joined = Object.entries(message).map(([key, value]) => {
    const earlier = merged[key];
    return [key, Array.isArray(earlier) && Array.isArray(value) ? [...earlier, ...value] : value];
  });
  return { ...merged, ...Object.fromEntries(joined) };
}
