// Opens a session at an address, whichever protocol the server speaks.

import { setTimeout as pause } from 'node:timers/promises';
import { messageOf, UserError } from '../model/errors';
import type { Endpoint, Session } from '../model/session';
import { detect } from './detect';
import { endpointOf, formatEndpoint } from './endpoint';
import { Wire } from './wire';

export interface OpenOptions {
  /** Where the port came from, for the message when it fails. */
  readonly portFile?: string;
  /** How long a silent server gets. */
  readonly patience?: number;
  /** Gives up on the connection. */
  readonly signal?: AbortSignal;
  /** The caller shows what the server's process prints, so the server must not send it again. */
  readonly showsProcessOutput?: boolean;
}

/** A new JVM takes a while over its first answer, which is time to get its helper ready. */
async function prepareUntil(answer: Promise<unknown>): Promise<void> {
  const runtime = (): Promise<typeof import('./helper/clojure-runtime')> =>
    import('./helper/clojure-runtime');
  const steps = [
    () => import('./session/repl-session'),
    () => import('./dialects'),
    runtime,
    async () => (await runtime()).prepareLoading(),
  ];
  const answered = answer.then(
    () => true,
    () => true,
  );
  for (const step of steps) {
    if (await Promise.race([answered, pause(0, false)])) return;
    // What fails here fails again when it is needed, and is reported then.
    await step().catch(() => {});
  }
}

/** Connects, detects the protocol, and resolves when evaluation can begin. */
export async function openSession(
  address: Endpoint,
  { portFile, patience, signal, showsProcessOutput }: OpenOptions = {},
): Promise<Session> {
  const endpoint = endpointOf(address);
  let wire: Wire | undefined;
  const abort = (): void => wire?.close();
  signal?.addEventListener('abort', abort);
  try {
    wire = await Wire.open(endpoint);
    if (signal?.aborted) abort();
    const detecting = detect(wire, patience);
    void prepareUntil(detecting);
    const { protocol, greeting } = await detecting;
    if (protocol === 'nrepl')
      return await (
        await import('./nrepl/open')
      ).openNrepl(wire, greeting, endpoint, showsProcessOutput);
    return await (await import('./socket/open')).openSocket(wire, endpoint, protocol);
  } catch (error) {
    wire?.close();
    const origin = portFile
      ? ` The ${endpoint.socket ? 'address' : 'port'} is from ${portFile}, which may be left over from a REPL that has stopped.`
      : '';
    throw new UserError(
      `Cannot connect to ${formatEndpoint(endpoint)}. ${messageOf(error)}${origin}`,
    );
  } finally {
    signal?.removeEventListener('abort', abort);
  }
}
