// Runs long work a little at a time, so that the editor stays responsive.

/** After this much work without a break, the editor gets a turn. */
export const SLICE_MS = 8;

/** Work that yields wherever it may be paused. */
export type Steps<T> = Generator<void, T, void>;

/** Runs the steps to their end. The first slice runs at once. Rejects when `signal` aborts. */
export async function inSlices<T>(steps: Steps<T>, signal?: AbortSignal): Promise<T> {
  for (let sliceStart = performance.now(); ;) {
    signal?.throwIfAborted();
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() - sliceStart < SLICE_MS) continue;
    await nextTurn();
    sliceStart = performance.now();
  }
}

/**
 * Resolves when the editor has had a turn. One `setImmediate` would go ahead of the timers that became
 * due meanwhile, and `setTimeout` waits a second in a hidden window.
 */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
}
