// Keeps the objects behind an outcome alive in the REPL for as long as a script has its value.

import type { Disposable } from '../model/events';
import type { Outcome } from '../model/session';

/**
 * A runtime keeps only so many holds, and the collector may be slow. So of the values that have
 * nothing left to fetch, only the latest are kept.
 */
const MAX_WHOLE = 200;

const whole: Disposable[] = [];
const collected = new FinalizationRegistry<Disposable>((retainer) => retainer.dispose());

export function heldForScript(outcome: Outcome | undefined): Outcome | undefined {
  const value = outcome?.type === 'value' ? outcome.value : undefined;
  const hold = outcome?.type === 'failure' ? outcome.failure.hold : value?.hold;
  if (!hold) return outcome;
  const retainer = hold.retain();
  // Every part of the value refers to the hold, so a script may keep any one of them.
  collected.register(hold, retainer);
  if (value?.isWhole && whole.push(retainer) > MAX_WHOLE) whole.shift()!.dispose();
  return outcome;
}
