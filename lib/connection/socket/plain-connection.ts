// One connection to a socket REPL or prepl, on which runtime/clojure/plain.clj serves requests.

import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { quote, toEdn } from '../../languages/clojure/literals';
import { UserError } from '../../model/errors';
import type { EvalRequest } from '../../model/session';
import { within } from '../../model/within';
import { padded } from '../dialects/pieces';
import { runtimeForm } from '../helper/clojure-runtime';
import { HELPER_MS } from '../limits';
import { readAnswer, type FailureAnswer } from '../plain/answers';
import type { ValueAnswer } from '../plain/plain-values';
import type { TransportEmitter } from '../session/transport';
import type { Wire } from '../wire';
import { PrintedLines } from './lines';

export interface Versions {
  readonly babashka: string | null;
  readonly clojure: string;
}

export type PlainFrame =
  | ({ type: 'ready' } & Versions)
  | ({ type: 'value'; namespace: string } & ValueAnswer)
  | { type: 'failure'; failure: FailureAnswer }
  | { type: 'no-namespace' | 'done' };

export class PlainConnection {
  /** No program prints this by chance. */
  private readonly mark = `#sodalite-${randomUUID()} `;
  /** The REPL answers in order, so frames are for the first of these. */
  private readonly pending: { onFrame(frame: PlainFrame): void; reject(error: Error): void }[] = [];
  private isServing = false;

  constructor(
    private readonly wire: Wire,
    private readonly isPrepl: boolean,
    private readonly events: TransportEmitter,
  ) {}

  start(): Promise<Versions> {
    const ready = new Promise<Versions>((resolve, reject) => {
      const lines = new PrintedLines(this.isPrepl, (line) => {
        const frame = this.receive(line);
        if (frame?.type !== 'ready') return frame && this.pending[0]?.onFrame(frame);
        this.isServing = true;
        resolve(frame);
      });
      this.wire.read({
        data: (chunk) => lines.push(chunk),
        closed: (reason) => {
          if (this.isServing) this.events.emit('lost', reason);
          const error = new UserError(reason ?? 'The connection was closed.');
          for (const waiting of [{ reject }, ...this.pending.splice(0)]) waiting.reject(error);
        },
      });
    });
    const forms = [
      runtimeForm('plain'),
      quote(this.mark),
      ...['plain-value', 'plain-failure'].map(runtimeForm),
    ];
    this.wire.write(`\n(${forms.join(' ')})\n`);
    return within(
      HELPER_MS,
      ready,
      'It greets like a Clojure REPL, but does not evaluate Clojure.',
    );
  }

  /** `options` has the namespace, and how to describe values. Resolves when the request is done. */
  evaluate(
    request: EvalRequest,
    options: { readonly target: string },
    onFrame: (frame: PlainFrame) => void,
  ): Promise<void> {
    const { code, start, file, isFile } = request;
    const fields = {
      ...options,
      code: padded(code, start),
      file,
      'file-name': file && path.basename(file),
      'whole-file': isFile,
    };
    return new Promise((resolve, reject) => {
      const finish = (): void => (this.pending.shift(), resolve());
      this.pending.push({
        onFrame: (frame) => (frame.type === 'done' ? finish() : onFrame(frame)),
        reject,
      });
      this.wire.write(`${toEdn(fields)}\n`);
    });
  }

  close(): void {
    this.isServing = false;
    this.wire.close();
  }

  /** Passes on the output in a line, and returns the frame that ends it, if any. */
  private receive(line: string): PlainFrame | undefined {
    const at = line.indexOf(this.mark);
    const text = at < 0 ? `${line}\n` : line.slice(0, at);
    if (text && this.isServing) this.events.emit('output', { stream: 'out', text });
    return at < 0 ? undefined : readAnswer(line.slice(at + this.mark.length));
  }
}
