// Evaluates code, and shows its value as an interactive result.

import type { App } from '../../app/app';
import { evaluate, type Submission } from '../../app/evaluate';
import { messageOf } from '../../model/errors';
import { plainFailure } from '../../model/failure';
import type { Result, ResultState } from '../../model/result';
import type { Outcome } from '../../model/session';
import type { Value } from '../../model/value';
import type { Script } from '../config/script';
import { InteractiveView } from './view';

/** The interpreter starts while the REPL evaluates, and the result is pending until both are done. */
export async function evaluateAndRun(
  app: App,
  submission: Submission,
  script: () => Promise<Script>,
): Promise<Outcome | undefined> {
  const starting = script();
  starting.catch(() => {});
  const show = async (value: Value, result: Result, pending: ResultState): Promise<void> => {
    let state: ResultState;
    try {
      const view = new InteractiveView(app, await starting, value, result.host, result.namespace);
      state = { type: 'view', draw: () => view.draw() };
    } catch (error) {
      state = { type: 'failure', failure: plainFailure(messageOf(error)) };
    }
    // A later form of the same code may have given another outcome.
    if (result.state === pending) result.set(state);
  };

  let showing: Promise<void> | undefined;
  const outcome = await evaluate(app, {
    ...submission,
    request: { ...submission.request, lane: 'aside', page: 'whole' },
    present(next, result) {
      if (next.type !== 'value') return next;
      // The trees of its state may fetch from it.
      result.keep(next.value.hold?.retain());
      const pending = { type: 'pending' } as const;
      showing = show(next.value, result, pending);
      return pending;
    },
  });
  await showing;
  return outcome;
}
