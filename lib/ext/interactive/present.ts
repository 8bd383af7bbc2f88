// Makes an evaluation show its value as an interactive result.

import type { App } from '../../app/app';
import type { Submission } from '../../app/evaluate';
import { messageOf } from '../../model/errors';
import { plainFailure } from '../../model/failure';
import type { Script } from '../config/script';
import { InteractiveView } from './view';

/** The same submission, with its value shown as an interactive result. */
export function interactively(app: App, submission: Submission, script: () => Script): Submission {
  return {
    ...submission,
    request: { ...submission.request, lane: 'aside', page: 'whole' },
    present(outcome, result) {
      if (outcome.type !== 'value') return outcome;
      try {
        const view = new InteractiveView(
          app,
          script(),
          outcome.value,
          result.host,
          result.namespace,
        );
        // The trees of its state may fetch from it.
        result.keep(outcome.value.hold?.retain());
        return { type: 'view', draw: () => view.draw() };
      } catch (error) {
        return { type: 'failure', failure: plainFailure(messageOf(error)) };
      }
    },
  };
}
