// Evaluates a form for a transport's own purposes, outside its session's lanes.

import { UserError } from '../../model/errors';
import { describeFailure } from '../../model/failure';
import type { Reply } from '../../model/session';
import type { Run, RunEnd } from '../session/transport';

let count = 0;

/** Gives the value as printed, and rejects if there is none. */
export async function evaluateAside(
  evaluate: (run: Run) => Promise<RunEnd>,
  code: string,
  namespace: string,
): Promise<string> {
  let last: Reply | undefined;
  await evaluate({
    id: `aside-${++count}`,
    request: { code },
    lane: 'aside',
    namespace,
    isCancelled: () => false,
    reply: (reply) => (last = reply),
    enter() {},
  });
  if (last?.type === 'value') return last.value.text;
  throw new UserError(
    last?.type === 'failure' ? describeFailure(last.failure) : `${namespace} is not loaded.`,
  );
}
