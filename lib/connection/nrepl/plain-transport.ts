// The transport for an nREPL server without our helper. The server prints values itself, and gets
// no more than the protocol's own fields unless its dialect's habits add some.

import path from 'node:path';
import { Emitter } from '../../model/events';
import type { Capability, EvalRequest, Reply, SessionInfo } from '../../model/session';
import { PAGE_LIMITS } from '../../page-limits';
import { succeedsSoon } from '../limits';
import type { Ask, Habits, NreplHabits } from '../session/habits';
import type {
  Purpose,
  Run,
  RunEnd,
  StopOutcome,
  Transport,
  TransportEmitter,
} from '../session/transport';
import { Wire } from '../wire';
import { serverCapabilities } from './capabilities';
import { NreplClient } from './client';
import { textIn, type Message } from './message';
import { printedFailureIn, printedValueIn } from './printed-replies';
import { emitOutput, forwardClientEvents, positionFields, readReplies } from './replies';
import { ServerSessions } from './server-sessions';

/** A failure for which the server gave no place is put at the code that was sent. */
function placed(reply: Reply, { file, start }: EvalRequest): Reply {
  if (reply.type !== 'failure' || file === undefined || !start) return reply;
  const { failure } = reply;
  if (failure.source ?? failure.frames[0]) return reply;
  const source = { file, line: start[0] + 1, column: start[1] + 1 };
  return { ...reply, failure: { ...failure, source } };
}

export class PlainNreplTransport implements Transport {
  readonly capabilities: readonly Capability[];
  private readonly nrepl: NreplHabits;
  private readonly sessions: ServerSessions;
  /** The lanes' own connections, on a server that has one session for each. */
  private readonly apart = new Map<Purpose, Promise<ServerSessions>>();

  constructor(
    client: NreplClient,
    readonly info: SessionInfo,
    private readonly habits: Habits,
    readonly events: TransportEmitter = new Emitter(),
  ) {
    this.nrepl = habits.nrepl ?? {};
    this.capabilities = serverCapabilities(info);
    this.sessions = new ServerSessions(client);
    forwardClientEvents(client, events);
  }

  async query(op: string, fields: Readonly<Message>): Promise<Message> {
    const answer = await this.sessions.query(op, fields);
    const ask = this.asker(this.sessions, 'tooling');
    return this.nrepl.amendAnswer?.(answer, { ...fields, op }, ask) ?? answer;
  }

  async evaluate(run: Run): Promise<RunEnd> {
    const sessions = await this.sessionsFor(run.lane);
    const session = await sessions.id(run.lane);
    if (run.isCancelled()) return 'done';
    const { printFields, amendReply, readFailure = printedFailureIn } = this.nrepl;
    const request = {
      ...this.codeFields(run),
      ...printFields?.(PAGE_LIMITS[run.request.page ?? 'first']),
      id: run.id,
      session,
    };
    const held: Reply[] = [];
    const pass = (reply: Reply): void => run.reply(placed(reply, run.request));
    const reply = (received: Reply): unknown =>
      amendReply && !run.isProbe ? held.push(received) : pass(received);
    const reader = {
      output: (message: Message) => run.isProbe || this.emitOutput(message),
      namespace: (message: Message) => textIn(message, 'ns'),
      value: printedValueIn,
      failure: readFailure,
    };
    const { client } = sessions;
    const { end } = await readReplies(client, { ...run, reply }, reader, (onMessage) =>
      client.send(request, onMessage),
    );
    for (const one of held)
      pass(await amendReply!(one, run.request, this.asker(sessions, run.lane)));
    return end;
  }

  async stop(run: Run): Promise<StopOutcome> {
    const sessions = await this.sessionsFor(run.lane);
    if (this.capabilities.includes('interrupt')) {
      await sessions.interrupt(run);
      return 'stopping';
    }
    // The code may only be waiting, as for a promise, or hold up no more than its own connection.
    if (!(await succeedsSoon(this.sessions.client.ask({ op: 'describe' })))) return 'stuck';
    run.reply({ type: 'interrupted' });
    sessions.client.forget(run.id);
    if (this.apart.delete(run.lane)) {
      sessions.client.events.clear();
      sessions.client.close();
    }
    return 'unsupported';
  }

  async abandon(run: Run): Promise<boolean> {
    return (await this.sessionsFor(run.lane)).abandon(run);
  }

  async close(isConnected: boolean): Promise<void> {
    const all = [Promise.resolve(this.sessions), ...this.apart.values()];
    await Promise.allSettled(all.map(async (sessions) => (await sessions).close(isConnected)));
  }

  private async sessionsFor(purpose: Purpose): Promise<ServerSessions> {
    if (!this.nrepl.hasSessionPerConnection) return this.sessions;
    if (!this.apart.has(purpose)) {
      const opening = Wire.open(this.info).then((wire) => {
        const client = new NreplClient(wire, Buffer.alloc(0));
        forwardClientEvents(client, this.events);
        return new ServerSessions(client);
      });
      this.apart.set(purpose, opening);
      opening.catch(() => this.apart.delete(purpose));
    }
    return this.apart.get(purpose)!;
  }

  private asker(sessions: ServerSessions, purpose: Purpose): Ask {
    return async (code, ns) => {
      const request = this.nrepl.toolingRequest?.(code) ?? { op: 'eval', code, ns };
      let printed: string | undefined;
      await sessions.client.send({ ...request, session: await sessions.id(purpose) }, (message) => {
        // Printing a lazy value runs the user's code.
        this.emitOutput(message);
        printed = textIn(message, 'value') ?? printed;
      });
      return printed;
    };
  }

  private emitOutput(message: Message): void {
    const { hidesErrorOutput, failureOutput } = this.nrepl;
    const isRepeated = hidesErrorOutput || failureOutput?.test(textIn(message, 'err') ?? '');
    emitOutput(isRepeated ? { out: message.out } : message, this.events);
  }

  private codeFields({ request, namespace, isProbe }: Run): Message {
    const { code, file, isFile } = request;
    if (isProbe && this.nrepl.toolingRequest) return this.nrepl.toolingRequest(code);
    if (isFile && this.info.ops.includes('load-file'))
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
