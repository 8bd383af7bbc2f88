// The transport for a server that sends every reply as one of the helper's frames: a socket REPL or
// prepl with the helper in it, and our Ruby server.

import { succeedsSoon } from '../limits';
import type { Run, Transport } from '../session/transport';
import { sourceQueries, type HelperLink } from './link';

/** How requests reach such a server. Its frames must be passed to `helper.receive`. */
export interface FrameChannel extends Pick<Transport, 'info' | 'capabilities' | 'events'> {
  readonly helper: HelperLink;
  sendEvaluation(run: Run): Promise<void>;
  /** Frees the lane of a run that ignored its interrupt. */
  abandon?(run: Run): Promise<void>;
  disconnect(): void;
}

export function framedTransport(channel: FrameChannel): Transport {
  const { info, capabilities, events, helper } = channel;
  const abandon = async (run: Run): Promise<void> => {
    await channel.abandon?.(run);
    helper.forget(run);
  };
  return {
    info,
    capabilities,
    events,
    helper,
    ...sourceQueries(helper),
    evaluate: (run) =>
      new Promise((resolve, reject) => {
        helper.track(run, resolve);
        channel.sendEvaluation(run).catch((error: unknown) => {
          helper.forget(run);
          reject(error);
        });
      }),
    async stop(run) {
      if (await helper.interrupt(run.id)) return 'stopping';
      await abandon(run);
      return 'abandoned';
    },
    // The lane's next connection is opened through the helper, so that must still answer.
    abandon:
      channel.abandon &&
      (async (run) => {
        await abandon(run);
        return succeedsSoon(helper.call('client/register'));
      }),
    async close() {
      helper.close();
      channel.disconnect();
    },
  };
}
