// Encodes and decodes nREPL messages, and reads their fields.

import bencode from 'bencode';

export type Message = Record<string, unknown>;

const strictText = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Bytes that are not UTF-8 stay bytes. */
function withText(data: unknown): unknown {
  if (ArrayBuffer.isView(data)) {
    try {
      return strictText.decode(data as Uint8Array);
    } catch {
      return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
    }
  }
  if (Array.isArray(data)) return data.map(withText);
  if (typeof data !== 'object' || data === null) return data;
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, withText(value)]));
}

export function decode(bytes: Uint8Array): Message {
  return withText(bencode.decode(bytes)) as Message;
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
