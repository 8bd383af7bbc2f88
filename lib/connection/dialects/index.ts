// The dialects that can be recognized from what a server says about itself.

import type { Habits } from '../session/habits';
import { babashka } from './babashka';
import { clojure } from './clojure';
import { nbb } from './nbb';
import { basilisp, jank, joyride, scittle } from './others';
import { ruby } from './ruby';
import { squint } from './squint';

/** Clojure is last, because its dialects may report a Clojure version too. */
const DIALECTS: readonly Habits[] = [
  babashka,
  nbb,
  squint,
  joyride,
  scittle,
  jank,
  basilisp,
  ruby,
  clojure,
];

/** Returns the first dialect for which `recognize` gives the name of a runtime. */
export function findDialect(
  recognize: (habits: Habits) => string | undefined,
): { habits: Habits; runtime: string } | undefined {
  for (const habits of DIALECTS) {
    const runtime = recognize(habits);
    if (runtime !== undefined) return { habits, runtime };
  }
  return undefined;
}
