// Evaluates tooling code on a server that has no op for the job.

import { UserError } from '../../../model/errors';
import { describeFailure } from '../../../model/failure';
import { outcomeOf, type EvalRequest, type Session } from '../../../model/session';

/** Evaluates code that returns a string. Throws a UserError if it fails or the string is cut. */
export async function evaluateToString(session: Session, request: EvalRequest): Promise<string> {
  const outcome = await outcomeOf(session, { ...request, page: 'whole', lane: 'aside' });
  if (outcome.type === 'failure') throw new UserError(describeFailure(outcome.failure));
  if (outcome.type === 'interrupted') throw new UserError('Interrupted');
  const text = outcome.type === 'value' && !outcome.value.cut ? outcome.value.content : undefined;
  if (text === undefined) throw new UserError(`${session.info.runtime} gave no whole answer.`);
  return text;
}
