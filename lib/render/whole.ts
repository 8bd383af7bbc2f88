// Fetches the whole of a value for the views that a first page would falsify.

import { messageOf } from '../model/errors';
import type { Hiccup } from '../model/hiccup';
import type { Value } from '../model/value';

export interface Whole {
  readonly value: Value;
  /** Says what is missing, if anything is. */
  readonly note: Hiccup;
}

/** A result is drawn both inline and in the console, and is fetched once for both. */
const fetched = new WeakMap<Value, Promise<Value>>();

function firstCut(value: Value): Value | undefined {
  if (value.cut) return value;
  for (const child of value.children) {
    const found = firstCut(child);
    if (found) return found;
  }
  return undefined;
}

function cutNote(value: Value, reason: string): Hiccup {
  const part = firstCut(value);
  if (!part) return undefined;
  const [size, total] = [part.size, part.total].map((amount) => amount?.toLocaleString('en-US'));
  const extent = `${size}${total ? ` of ${total}` : ''} ${part.isBranch ? 'items' : 'characters'}`;
  const isCountable = part.size > 0 && !part.isKeyed;
  const text = isCountable ? `Only the first ${extent} are shown.` : 'Only a part is shown.';
  return ['div.sodalite-advice.sodalite-cut', `${text} ${reason}`];
}

/** Never rejects: a value that has expired is given as far as it was fetched. */
export async function wholeOf(start: Value): Promise<Whole> {
  const fetching = fetched.get(start) ?? start.whole();
  fetched.set(start, fetching);
  try {
    const value = await fetching;
    return { value, note: cutNote(value, 'The REPL cut the rest.') };
  } catch (error) {
    fetched.delete(start);
    return { value: start, note: cutNote(start, messageOf(error)) };
  }
}

/** Draws a value once it is whole, which is at once if nothing was cut. */
export function drawWhole(start: Value, draw: (value: Value) => Hiccup): Hiccup {
  if (start.isWhole) return draw(start);
  return wholeOf(start).then(({ value, note }): Hiccup => ['<>', draw(value), note]);
}
