// Converts between the relay's transit messages and plain JavaScript data.

import transit from 'transit-js';

/** A map of the relay's. Keywords, also as keys, are their names; sets and lists are arrays. */
export type Data = Readonly<Record<string, unknown>>;

export const { keyword, symbol, set } = transit;

function plain(data: unknown): unknown {
  if (typeof data !== 'object' || data === null) return data;
  if (Array.isArray(data)) return data.map(plain);
  if (transit.isKeyword(data)) return String(data).slice(1);
  if (transit.isTaggedValue(data)) return plain(data.rep);
  if (!transit.isMap(data)) return transit.isSet(data) ? data.keySet().map(plain) : String(data);
  return Object.fromEntries(data.keySet().map((key) => [String(plain(key)), plain(data.get(key))]));
}

function withKeywordKeys(data: unknown): unknown {
  if (Array.isArray(data)) return data.map(withKeywordKeys);
  if ((data as object | null)?.constructor !== Object) return data;
  const entries = Object.entries(data as Data).filter(([, value]) => value !== undefined);
  return transit.map(entries.flatMap(([key, value]) => [keyword(key), withKeywordKeys(value)]));
}

export function decode(text: string): Data {
  return mapIn(plain(transit.reader('json').read(text)));
}

export function encode(message: Data): string {
  return transit.writer('json').write(withKeywordKeys(message));
}

export function mapIn(data: unknown): Data {
  return typeof data === 'object' && data !== null && !Array.isArray(data) ? (data as Data) : {};
}

export function mapsIn(data: unknown): Data[] {
  return Array.isArray(data) ? data.map(mapIn) : [];
}

export function textOf(data: unknown): string | undefined {
  return typeof data === 'string' ? data : undefined;
}

export function numberOf(data: unknown): number | undefined {
  return typeof data === 'number' ? data : undefined;
}
