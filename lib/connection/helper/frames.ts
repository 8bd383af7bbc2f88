// Parses the JSON of a frame, and refuses one that would keep the editor busy for long.

import { MAX_FRAME_ITEMS, tooManyItems } from '../limits';
import { EncodedOutput } from './encoded-output';
import type { RuntimeFrame } from './link';

const [QUOTE, BACKSLASH, COMMA, BRACKET, BRACE] = Buffer.from('"\\,[{');

function hasTooManyItems(json: string): boolean {
  let items = 0;
  let isInString = false;
  for (let at = 0; at < json.length && items <= MAX_FRAME_ITEMS; at++) {
    const code = json.charCodeAt(at);
    if (code === QUOTE) isInString = !isInString;
    else if (code === BACKSLASH) at++;
    else if (!isInString && (code === COMMA || code === BRACKET || code === BRACE)) items++;
  }
  return items > MAX_FRAME_ITEMS;
}

/** Returns undefined for a frame that was cut short, as stopping a thread can do. */
export function parseFrame(json: string | Buffer): RuntimeFrame | undefined {
  if (typeof json !== 'string') return EncodedOutput.of(json) ?? parseFrame(json.toString());
  if (json.length > MAX_FRAME_ITEMS && hasTooManyItems(json)) throw tooManyItems(MAX_FRAME_ITEMS);
  try {
    return JSON.parse(json) as RuntimeFrame;
  } catch {
    return undefined;
  }
}
