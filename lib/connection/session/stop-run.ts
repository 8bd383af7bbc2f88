// Stops a run, and finds out whether its lane can take the next one.

import { within } from '../../model/within';
import { succeedsSoon } from '../limits';
import type { Run, StopOutcome, Transport } from './transport';

/** Long enough for a transport that has to restart its server. */
const STOP_MS = 20_000;

export interface Stopping {
  readonly run: Run;
  /** Resolves when the run's evaluation is over. */
  readonly ended: Promise<void>;
  /** True once the transport has reported the interrupt itself. */
  isAnswered(): boolean;
}

function takesAnotherRun(transport: Transport, run: Run): Promise<boolean> {
  return succeedsSoon(
    transport.evaluate({
      ...run,
      id: `${run.id}-after`,
      request: { code: 'nil' },
      isProbe: true,
      isCancelled: () => false,
      reply() {},
      enter() {},
    }),
  );
}

export async function stopRun(
  transport: Transport,
  { run, ended, isAnswered }: Stopping,
): Promise<Exclude<StopOutcome, 'stopping'> | 'ended'> {
  const asking = within(STOP_MS, transport.stop(run), 'It did not answer.');
  const outcome = await asking.catch(() => undefined);
  if (outcome === 'abandoned' || outcome === 'stuck') return outcome;
  if (outcome === 'unsupported')
    return isAnswered() || (await takesAnotherRun(transport, run)) ? outcome : 'stuck';
  if (outcome === 'stopping' && (await succeedsSoon(ended))) return 'ended';
  // The server's thread is held up outside the code that was stopped, such as in its reader.
  const isFree = await (transport.abandon?.(run) ?? takesAnotherRun(transport, run));
  return isFree ? 'abandoned' : 'stuck';
}
