// Opens an nREPL session that Piggieback or shadow-cljs turns into a ClojureScript REPL.

import pLimit from 'p-limit';
import { UserError } from '../../model/errors';
import { Emitter } from '../../model/events';
import { plainFailure, type Failure } from '../../model/failure';
import type {
  Capability,
  Endpoint,
  EvalRequest,
  Output,
  Reply,
  Session,
  SessionInfo,
} from '../../model/session';
import { PAGE_LIMITS } from '../../page-limits';
import { detect } from '../detect';
import { clojureScript, sourceRefIn } from '../dialects/clojurescript';
import { within } from '../limits';
import { serverCapabilities } from '../nrepl/capabilities';
import { NreplClient } from '../nrepl/client';
import { describeServer } from '../nrepl/describe';
import { hasStatus, textIn, type Message } from '../nrepl/message';
import { printedFailureIn, printedValueIn } from '../nrepl/printed-replies';
import {
  emitOutput,
  forwardClientEvents,
  outputIn,
  positionFields,
  readReplies,
  type ReplyReader,
} from '../nrepl/replies';
import { ReplSession } from '../session/repl-session';
import type { Run, RunEnd, StopOutcome, Transport, TransportEvents } from '../session/transport';
import { Wire } from '../wire';
import { mappedFrames } from './mapped-frames';
import type { SourceMaps } from './source-maps';

/** nREPL's own ops look at the JVM, whatever the session has become. */
const CLOJURE_ONLY_OPS = ['completions', 'lookup'];
const WHICH_DIALECT = '#?(:cljs :cljs :default :clj)';
const CLOSE_MS = 1000;
/** shadow-cljs reports a failure only in its error output, and then answers nil. */
const FAILURE_REPORT = /^(Execution error|-+ (REPL Error|ERROR|WARNING)|No available JS)/m;

class UpgradedTransport implements Transport {
  readonly events = new Emitter<TransportEvents>();
  readonly capabilities: readonly Capability[];
  /** There is one server-side session, so both lanes take turns in it. */
  private readonly oneAtATime = pLimit(1);

  constructor(
    private readonly client: NreplClient,
    private readonly session: string | undefined,
    readonly info: SessionInfo,
    private readonly maps: SourceMaps,
  ) {
    this.capabilities = serverCapabilities(info);
    forwardClientEvents(client, this.events);
  }

  query(op: string, fields: Readonly<Message>): Promise<Message> {
    return this.client.ask({ ...fields, op, session: this.session });
  }

  evaluate(run: Run): Promise<RunEnd> {
    return this.oneAtATime(() => this.evaluateNow(run));
  }

  /** Nothing can stop JavaScript from outside. */
  async stop(): Promise<StopOutcome> {
    return 'unsupported';
  }

  async close(isConnected: boolean): Promise<void> {
    // Quitting lets the REPL's environment end its runtime and free its ports.
    const leave = async (): Promise<void> => {
      await this.query('eval', { code: ':cljs/quit' });
      await this.query('close', {});
    };
    if (isConnected) await within(CLOSE_MS, leave(), 'It did not answer.').catch(() => {});
    this.client.close();
  }

  /** Holds the reply back until `done`, because the error output may show that it is a failure. */
  private async evaluateNow(run: Run): Promise<RunEnd> {
    if (run.isCancelled()) return 'done';
    const { code, page = 'first' } = run.request;
    const request = {
      op: 'eval',
      session: this.session,
      code,
      ns: run.namespace,
      ...positionFields(run.request),
      'nrepl.middleware.print/quota': PAGE_LIMITS[page].printedBytes,
    };
    const reader: ReplyReader = {
      output: (message) => emitOutput(message, this.events),
      namespace: (message) => textIn(message, 'ns'),
      value: printedValueIn,
      failure: (message) => printedFailureIn(message, ''),
    };
    const replies: Reply[] = [];
    let { namespace } = run;
    const collector = {
      reply: (reply: Reply) => replies.push(reply),
      enter: (entered: string) => (namespace = entered),
    };
    const { errorOutput } = await readReplies(this.client, collector, reader, (onMessage) =>
      this.client.send(request, onMessage),
    );
    // From here on the session would evaluate Clojure.
    if (code === ':cljs/quit' || /You are now in CLJ again/.test(errorOutput))
      this.events.emit('lost', 'The ClojureScript REPL has ended.');

    const failed = replies.findLast((reply) => reply.type === 'failure');
    const value = replies.findLast((reply) => reply.type === 'value');
    const hasFailed = failed !== undefined || FAILURE_REPORT.test(errorOutput);
    const described = hasFailed && (await this.failureIn(errorOutput, run.request));
    const reply: Reply | undefined = described
      ? { type: 'failure', failure: described }
      : (failed ?? value);
    if (reply) run.reply(reply);
    if (reply?.type === 'value' && namespace) run.enter(namespace);
    return 'done';
  }

  private async failureIn(errorOutput: string, request: EvalRequest): Promise<Failure | undefined> {
    const lines = errorOutput.trim().split('\n');
    const message = lines.filter((line) => !/^\s+at |@.*:\d+$|^-+$/.test(line)).join('\n');
    if (!message) return undefined;
    const frames = await mappedFrames(errorOutput, this.maps);
    const source = frames.length === 0 ? sourceRefIn(request) : undefined;
    return { causes: [{ type: '', message }], frames, source };
  }
}

export interface Upgrade {
  /** Clojure code that starts the ClojureScript REPL. */
  readonly form: string;
  readonly maps: SourceMaps;
  /** The form may wait for ever, say for a browser. */
  readonly signal: AbortSignal;
  onOutput(output: Output): void;
}

async function upgrade(
  client: NreplClient,
  { form, onOutput }: Upgrade,
): Promise<string | undefined> {
  const session = await client.clone();
  let failed = false;
  const reader: ReplyReader = {
    output: (message) => outputIn(message).forEach((output) => onOutput(output)),
    failure: (message) => (hasStatus(message, 'eval-error') ? plainFailure(form) : undefined),
  };
  const collector = { reply: ({ type }: Reply) => (failed ||= type === 'failure'), enter() {} };
  const { errorOutput } = await readReplies(client, collector, reader, (onMessage) =>
    client.send({ op: 'eval', code: form, session }, onMessage),
  );
  if (failed) throw new UserError('The ClojureScript REPL did not start.', errorOutput.trim());
  // With no runtime yet, shadow-cljs gives no value. Only Clojure's answer shows a failure.
  const answer = await client.ask({ op: 'eval', code: WHICH_DIALECT, session });
  if (textIn(answer, 'value') !== ':clj') return session;
  throw new UserError(
    'The session is still Clojure after the form that should start ClojureScript.',
    `${form}\nDoes the nREPL server have the middleware of Piggieback or shadow-cljs?`,
  );
}

/** Opens a connection of its own to an nREPL server, so that the Clojure one stays as it is. */
export async function openUpgraded(endpoint: Endpoint, options: Upgrade): Promise<Session> {
  const wire = await Wire.open(endpoint);
  const abort = (): void => wire.close();
  options.signal.addEventListener('abort', abort);
  try {
    options.signal.throwIfAborted();
    const client = new NreplClient(wire, (await detect(wire)).greeting);
    const { info: described } = await describeServer(client, {
      host: endpoint.host,
      port: endpoint.port,
    });
    const info: SessionInfo = {
      ...described,
      dialect: 'cljs',
      runtime: 'ClojureScript',
      ops: described.ops.filter((op) => !CLOJURE_ONLY_OPS.includes(op)),
      helperProblem: 'ClojureScript does not run on the JVM.',
    };
    const session = await upgrade(client, options);
    return new ReplSession(
      new UpgradedTransport(client, session, info, options.maps),
      clojureScript,
    );
  } catch (error) {
    wire.close();
    throw error;
  } finally {
    options.signal.removeEventListener('abort', abort);
  }
}
