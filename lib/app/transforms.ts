// The steps that may change an evaluation's request before it is sent, in their fixed order.

import type { Document } from '../model/document';
import type { Result } from '../model/result';
import type { EvalRequest } from '../model/session';
import type { Range } from '../model/text';
import type { Connection } from './connections/connection';

/** An evaluation on its way. Until it is sent, transforms may replace its request. */
export interface Evaluation {
  readonly connection: Connection;
  request: EvalRequest;
  /** Where the code stands, if it came from a document. */
  readonly document?: Document;
  readonly range?: Range;
  /** What the user asked for. A script's code has none. */
  readonly unit?: 'block' | 'top-block' | 'selection' | 'file';
  /** Absent when nothing is shown. */
  readonly result?: Result;
}

/** It may replace `evaluation.request`. It returns a promise only when it has to wait. */
export type Transform = (evaluation: Evaluation) => Promise<unknown> | void;

/**
 * 1. `fiddles` puts a fiddle's code in its source's namespace, which listeners should see.
 * 2. `scripts` lets the user's `will-evaluate` listeners rewrite the code.
 * 3. `captures` adds watch points, after any rewriting that could see or drop them.
 * 4. `steps` gives code the locals of the debugger's step, in place of a watch point's.
 */
const STAGES = ['fiddles', 'scripts', 'captures', 'steps'] as const;

type Stage = (typeof STAGES)[number];

export class Transforms {
  private readonly byStage = new Map<Stage, Transform>();

  /** A transform that fails is reported, and the evaluation goes on. */
  constructor(private readonly onError: (error: unknown) => void) {}

  set(stage: Stage, transform: Transform): void {
    this.byStage.set(stage, transform);
  }

  /** Undefined when no transform had to wait, so that evaluations keep their order. */
  apply(evaluation: Evaluation, stages: readonly Stage[] = STAGES): Promise<unknown> | undefined {
    for (const [index, stage] of stages.entries()) {
      try {
        const waiting = this.byStage.get(stage)?.(evaluation);
        if (waiting)
          return waiting
            .catch(this.onError)
            .then(() => this.apply(evaluation, stages.slice(index + 1)));
      } catch (error) {
        this.onError(error);
      }
    }
    return undefined;
  }
}
