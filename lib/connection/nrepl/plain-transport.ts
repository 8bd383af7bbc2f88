// The transport for an nREPL server without our helper. The server prints values itself, within
// the limits that each request asks for.

import path from 'node:path';
import { Emitter } from '../../model/events';
import type { Capability, SessionInfo } from '../../model/session';
import { PAGE_LIMITS } from '../../page-limits';
import type { Habits } from '../session/habits';
import type { Run, RunEnd, StopOutcome, Transport, TransportEmitter } from '../session/transport';
import { serverCapabilities } from './capabilities';
import type { NreplClient } from './client';
import { textIn, type Message } from './message';
import { printedFailureIn, printedValueIn } from './printed-replies';
import {
  emitOutput,
  forwardClientEvents,
  positionFields,
  readReplies,
  type ReplyReader,
} from './replies';
import { ServerSessions } from './server-sessions';

export class PlainNreplTransport implements Transport {
  readonly capabilities: readonly Capability[];
  private readonly sessions: ServerSessions;
  private readonly reader: ReplyReader;

  constructor(
    private readonly client: NreplClient,
    readonly info: SessionInfo,
    private readonly habits: Habits,
    readonly events: TransportEmitter = new Emitter(),
  ) {
    const { hidesErrorOutput, readFailure = printedFailureIn } = habits.nrepl ?? {};
    this.capabilities = serverCapabilities(info);
    this.sessions = new ServerSessions(client);
    this.reader = {
      output: (message) => emitOutput(hidesErrorOutput ? { out: message.out } : message, events),
      namespace: (message) => textIn(message, 'ns'),
      value: printedValueIn,
      failure: readFailure,
    };
    forwardClientEvents(client, events);
  }

  query(op: string, fields: Readonly<Message>): Promise<Message> {
    return this.sessions.query(op, fields);
  }

  async evaluate(run: Run): Promise<RunEnd> {
    const session = await this.sessions.id(run.lane);
    if (run.isCancelled()) return 'done';
    const limits = PAGE_LIMITS[run.request.page ?? 'first'];
    const request = {
      ...this.codeFields(run),
      ...this.habits.nrepl?.printFields?.(limits),
      'nrepl.middleware.print/quota': limits.printedBytes,
      'content-type': 'true',
      id: run.id,
      session,
    };
    const { end } = await readReplies(this.client, run, this.reader, (onMessage) =>
      this.client.send(request, onMessage),
    );
    return end;
  }

  async stop(run: Run): Promise<StopOutcome> {
    if (this.capabilities.includes('interrupt')) {
      await this.sessions.interrupt(run);
      return 'stopping';
    }
    this.client.forget(run.id);
    run.reply({ type: 'interrupted' });
    return 'unsupported';
  }

  close(isConnected: boolean): Promise<void> {
    return this.sessions.close(isConnected);
  }

  private codeFields({ request, namespace }: Run): Message {
    const { code, file, isFile } = request;
    if (isFile)
      return {
        op: 'load-file',
        file: code,
        'file-path': file,
        'file-name': file && path.basename(file),
      };
    const ns = this.habits.namespaces?.isGlobal ? undefined : namespace;
    return { op: 'eval', code, ns, ...positionFields(request) };
  }
}
