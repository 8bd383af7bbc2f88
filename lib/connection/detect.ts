// Finds out whether a server speaks nREPL, or is a socket REPL or a prepl.

import { UserError } from '../model/errors';
import { within } from '../model/within';
import { CONNECT_MS } from './limits';
import type { Wire } from './wire';

export type Protocol = 'nrepl' | 'socket' | 'prepl';

/**
 * To nREPL this is a `describe` whose id is " ;". To a Clojure reader it is an invalid token and
 * then a comment, so a prepl, which never greets, answers at once too, and nothing is evaluated.
 */
const PROBE = 'd2:id2: ;2:op8:describee';

/** More than any REPL's banner. */
const MAX_GREETING = 16_384;

function protocolOf(greeting: string): Protocol | undefined {
  if (/^d\d+:/.test(greeting)) return 'nrepl';
  if (/^\{:tag :/m.test(greeting)) return 'prepl';
  return /(^|\n)[\w.*+!?<>=-]+=> /.test(greeting) ? 'socket' : undefined;
}

/** A TLS server answers the probe with an alert: the record type 21, then the major version 3. */
function isTlsAlert(greeting: Buffer): boolean {
  return greeting[0] === 21 && greeting[1] === 3;
}

/** Returns the protocol and the bytes read so far, and leaves the wire suspended. */
export async function detect(
  wire: Wire,
  timeout = CONNECT_MS,
): Promise<{ protocol: Protocol; greeting: Buffer }> {
  let greeting = Buffer.alloc(0);
  const answered = new Promise<Protocol>((resolve, reject) => {
    wire.read({
      data(chunk) {
        greeting = Buffer.concat([greeting, chunk]);
        if (isTlsAlert(greeting)) throw new UserError('It speaks TLS.');
        const protocol = protocolOf(greeting.toString('latin1'));
        if (!protocol && greeting.length > MAX_GREETING) throw new UserError('It is no REPL.');
        if (!protocol) return;
        wire.suspend();
        resolve(protocol);
      },
      closed: (reason) => reject(new UserError(reason ?? 'The connection was closed.')),
    });
  });
  wire.write(PROBE);
  try {
    const silent =
      'It accepted the connection but never answered, so it may be no REPL, or a stuck one.';
    return { protocol: await within(timeout, answered, silent), greeting };
  } catch (error) {
    if (greeting.length === 0) throw error;
    if (isTlsAlert(greeting)) {
      throw new UserError(
        'It asks for TLS, which Sodalite does not speak. Reach it through a TLS proxy on this machine, or use an SSH tunnel to a server without TLS.',
      );
    }
    const firstLine = greeting
      .toString('latin1')
      .trim()
      .split(/[\r\n]/)[0]!;
    const shown = firstLine.slice(0, 60).replace(/[^ -~]/g, '?');
    throw new UserError(`It is not an nREPL server, a socket REPL or a prepl: it said "${shown}".`);
  }
}
