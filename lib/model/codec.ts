// The values and failures that runtimes send, and the interface that decodes them.

import type { Failure, SourceRef, SpecProblem } from './failure';
import type { Hold, Notation, ValueData } from './value';

/** A value as a runtime sends it. */
export interface HeldValueData {
  readonly hold?: number;
  readonly root: ValueData;
}

/** A failure as a runtime sends it. Each language has its own form of trace. */
export interface FailureData {
  readonly hold?: number;
  readonly causes: readonly { type: string; message: string; data?: ValueData }[];
  readonly phase?: string;
  readonly hint?: string;
  readonly source?: SourceRef;
  readonly trace: readonly unknown[];
  readonly specProblems?: readonly SpecProblem[];
}

/** How a language reads what its runtime sends. */
export interface Codec {
  readonly notation: Notation;
  refine(data: ValueData): ValueData;
  failure(data: FailureData, hold: Hold | undefined): Failure;
}
