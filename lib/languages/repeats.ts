// Shortens stack traces by collapsing the frames that a recursion repeats.

import type { Frame } from '../model/failure';

/** The longest cycle of calls that is looked for. */
const MAX_PERIOD = 32;

function isSameFrame(a: Frame, b: Frame | undefined): boolean {
  return a.name === b?.name && a.fileName === b.fileName && a.line === b.line;
}

/** Keeps one copy of each repeated run of frames, with the number of copies in `repeats`. */
export function collapseRepeats(frames: readonly Frame[]): Frame[] {
  const collapsed: Frame[] = [];
  for (let start = 0; start < frames.length;) {
    let best = { period: 1, rounds: 1 };
    for (let period = 1; period <= MAX_PERIOD; period++) {
      let end = start;
      while (end < frames.length && isSameFrame(frames[end]!, frames[end + period])) end++;
      const rounds = 1 + Math.floor((end - start) / period);
      if (rounds > 1 && rounds * period > best.rounds * best.period) best = { period, rounds };
    }
    for (const frame of frames.slice(start, start + best.period)) {
      collapsed.push(best.rounds > 1 ? { ...frame, repeats: best.rounds } : frame);
    }
    start += best.period * best.rounds;
  }
  return collapsed;
}
