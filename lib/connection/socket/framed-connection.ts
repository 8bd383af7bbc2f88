// One connection to a socket REPL or prepl, on which the helper reads requests and writes frames.

import { toEdn } from '../../languages/clojure/literals';
import { UserError } from '../../model/errors';
import { within } from '../../model/within';
import type { RuntimeFrame } from '../helper/link';
import { HELPER_MS } from '../limits';
import type { Wire } from '../wire';
import { PrintedLines } from './lines';

/** Printed by runtime/clojure/attempt.clj, with the reason. */
const REFUSAL_MARK = '#sodalite-refused';

interface Listeners {
  frame(frame: RuntimeFrame): void;
  closed(reason: string | undefined): void;
}

export class FramedConnection {
  private listeners: Listeners | undefined;

  constructor(
    private readonly wire: Wire,
    private readonly isPrepl: boolean,
  ) {}

  /** Evaluates the code that starts the loop, and returns the Clojure version that it reports. */
  startLoop(code: string, listeners: Listeners): Promise<string | undefined> {
    const ready = new Promise<string | undefined>((resolve, reject) => {
      const onLine = (line: string): void => {
        if (line.startsWith(REFUSAL_MARK))
          reject(new HelperRefused(line.slice(REFUSAL_MARK.length).trim()));
      };
      const onFrame = (frame: RuntimeFrame): void => {
        if (frame.type !== 'ready') return this.listeners?.frame(frame);
        this.listeners = listeners;
        resolve(frame.version);
      };
      const lines = new PrintedLines(this.isPrepl, onLine, onFrame);
      this.wire.read({
        data: (chunk) => {
          lines.push(chunk);
          // The server's next small write would wait 40 ms for this one to be acknowledged.
          // A blank carries that at once, and means nothing between requests.
          if (this.listeners) this.wire.write(' ');
        },
        closed: (reason) => {
          reject(new UserError(reason ?? 'The connection was closed.'));
          this.listeners?.closed(reason);
        },
      });
    });
    this.wire.write(`\n${code}\n`);
    return within(HELPER_MS, ready, 'The helper took too long to load.');
  }

  send(request: object): void {
    this.wire.write(`${toEdn(request)}\n`);
  }

  close(): void {
    this.listeners = undefined;
    this.wire.close();
  }
}

/** The REPL works, but the helper cannot run in it. */
export class HelperRefused extends Error {}
