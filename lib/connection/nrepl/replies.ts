// The reply loop of an nREPL evaluation, which every nREPL transport shares.

import type { Failure } from '../../model/failure';
import type { EvalRequest, Output } from '../../model/session';
import type { Value } from '../../model/value';
import type { Run, RunEnd, TransportEmitter } from '../session/transport';
import type { NreplClient } from './client';
import { hasStatus, textIn, type Message } from './message';

/** An evaluation may print errors without end, so no more than about this much is kept. */
const MAX_ERROR_OUTPUT = 8_000_000;

/** Reads the parts of a reply in which servers differ. A part without a function is ignored. */
export interface ReplyReader {
  output?(message: Message): void;
  namespace?(message: Message): string | undefined;
  value?(message: Message): Value | undefined;
  /** `errorOutput` is the latest `err` text of the evaluation. */
  failure?(message: Message, errorOutput: string): Failure | undefined;
}

/**
 * Calls `send`, and passes the replies to `run` until the request is done. Returns how it ended,
 * and its `err` text.
 */
export async function readReplies(
  client: NreplClient,
  run: Pick<Run, 'reply' | 'enter'>,
  reader: ReplyReader,
  send: (onMessage: (message: Message) => void) => Promise<void>,
): Promise<{ end: RunEnd; errorOutput: string }> {
  let end: RunEnd = 'done';
  let latestError = '';
  let errorOutput = '';
  await send((message) => {
    reader.output?.(message);
    const error = textIn(message, 'err');
    latestError = error ?? latestError;
    if (errorOutput.length < MAX_ERROR_OUTPUT) errorOutput += error ?? '';
    const namespace = reader.namespace?.(message);
    if (hasStatus(message, 'namespace-not-found')) end = 'no-namespace';
    else if (namespace) run.enter(namespace);
    const value = reader.value?.(message);
    if (value) run.reply({ type: 'value', value });
    const failure = reader.failure?.(message, latestError);
    if (failure) run.reply({ type: 'failure', failure });
    if (hasStatus(message, 'interrupted')) run.reply({ type: 'interrupted' });
    if (hasStatus(message, 'need-input')) {
      const session = textIn(message, 'session');
      // When this fails the connection is gone, which the evaluation reports.
      const answer = (stdin: string): void =>
        void client.send({ op: 'stdin', session, stdin }).catch(() => {});
      run.reply({ type: 'input', answer });
    }
  });
  return { end, errorOutput };
}

/** The fields that tell nREPL where code stands. Lines and columns count from 1 there. */
export function positionFields({ file, start = [0, 0] }: EvalRequest): Message {
  return { file, line: start[0] + 1, column: start[1] + 1 };
}

export function outputIn(message: Message): Output[] {
  return (['out', 'err'] as const).flatMap((stream) => {
    const text = textIn(message, stream);
    return text ? [{ stream, text }] : [];
  });
}

export function emitOutput(message: Message, events: TransportEmitter): void {
  for (const output of outputIn(message)) events.emit('output', output);
}

/** Passes on output that arrives after its evaluation is done, and the loss of the connection. */
export function forwardClientEvents(client: NreplClient, events: TransportEmitter): void {
  client.events.on('stray', (message) => emitOutput(message, events));
  client.events.on('close', (reason) => events.emit('lost', reason));
}
