// The transport for nREPL on the JVM, with the helper's functions as its eval, print and caught hooks.

import { randomUUID } from 'node:crypto';
import { toEdn } from '../../languages/clojure/literals';
import { UserError } from '../../model/errors';
import { Emitter } from '../../model/events';
import { describeFailure } from '../../model/failure';
import type { Capability, Reply, SessionInfo } from '../../model/session';
import { within } from '../../model/within';
import { PAGE_LIMITS } from '../../page-limits';
import { evaluationFields, linkToJvm, loadingCode, runtimeName } from '../helper/clojure-runtime';
import { sourceQueries, type HelperLink } from '../helper/link';
import { HELPER_MS } from '../limits';
import type {
  Purpose,
  Run,
  RunEnd,
  StopOutcome,
  Transport,
  TransportEvents,
} from '../session/transport';
import { serverCapabilities } from './capabilities';
import type { NreplClient } from './client';
import { frameIn, hasStatus, merge, textIn, type Message } from './message';
import { printedFailureIn, printedValueIn } from './printed-replies';
import { emitOutput, readReplies, type ReplyReader } from './replies';
import { ServerSessions } from './server-sessions';

/** Middleware that evaluates by itself, such as a ClojureScript REPL, goes around the hooks. */
const UNHOOKED_REPLIES: ReplyReader = {
  value: (message) => (message.value === '' ? undefined : printedValueIn(message)),
  failure: (message, errorOutput) =>
    errorOutput || hasStatus(message, 'error') ? printedFailureIn(message, errorOutput) : undefined,
};

export class HookedNreplTransport implements Transport {
  readonly events = new Emitter<TransportEvents>();
  readonly capabilities: readonly Capability[];
  readonly helper: HelperLink = linkToJvm(this.events, (call) => this.invoke('call', call));
  readonly findSource = sourceQueries(this.helper).findSource;
  readonly readSource = sourceQueries(this.helper).readSource;
  private readonly sessions: ServerSessions;
  private readonly clientId = randomUUID();
  private reloading: Promise<void> | undefined;
  private isClosed = false;
  private hasWarnedOfBypass = false;

  constructor(
    private readonly client: NreplClient,
    readonly info: SessionInfo,
  ) {
    this.capabilities = serverCapabilities(info);
    this.sessions = new ServerSessions(client);
  }

  /** Rejects when the helper cannot load, and leaves the client usable by a plain transport. */
  async start(): Promise<void> {
    const { events } = this.client;
    const listening = events.on('stray', (message) => this.receive(message));
    try {
      await this.attach();
      await this.checkHooks();
    } catch (error) {
      listening.dispose();
      this.isClosed = true;
      this.helper.close();
      await this.sessions.leave(() => this.invoke('detach', {}));
      throw error;
    }
    events.on('close', (reason) => this.events.emit('lost', reason));
  }

  query(op: string, fields: Readonly<Message>): Promise<Message> {
    return this.sessions.query(op, fields);
  }

  async evaluate(run: Run): Promise<RunEnd> {
    const { code, ...request } = evaluationFields(run);
    const { file, line, column } = request;
    const hooks = this.hooks('evaluate', request);
    const fields = { code, file, line, column, ns: run.namespace, id: run.id, ...hooks };
    this.helper.track(run);
    try {
      const { end } = await readReplies(this.client, run, UNHOOKED_REPLIES, (onMessage) =>
        this.sendWithHooks(run.lane, fields, onMessage),
      );
      return end;
    } finally {
      this.helper.forget(run);
    }
  }

  async stop(run: Run): Promise<StopOutcome> {
    if (await this.helper.interrupt(run.id)) return 'stopping';
    // nREPL leaves the stuck thread behind and goes on with a new one.
    await this.sessions.interrupt(run);
    return 'stopping';
  }

  abandon(run: Run): Promise<boolean> {
    return this.sessions.abandon(run);
  }

  close(isConnected: boolean): Promise<void> {
    this.isClosed = true;
    this.helper.close();
    return this.sessions.close(isConnected, () => this.invoke('detach', {}));
  }

  private async attach(): Promise<void> {
    const loaded = await within(HELPER_MS, this.load(), 'The helper took too long to load.');
    const problem = printedFailureIn(loaded, textIn(loaded, 'err') ?? '');
    if (problem) throw new UserError(problem.causes[0]!.message);
    await this.sessions.query('eval', { code: 'nil', ...this.hooks('attach', {}) });
  }

  /** Does not wait for the `done` after a value, which TCP holds back for 40 ms until `attach`. */
  private async load(): Promise<Message> {
    // Loading needs no session, so the server can make them meanwhile.
    for (const purpose of ['tooling', 'user'] as const) this.sessions.id(purpose).catch(() => {});
    const request = { op: 'eval', code: loadingCode('nrepl') };
    let replies: Message = {};
    await new Promise<void>((resolve, reject) => {
      const onMessage = (message: Message): void => {
        replies = merge(replies, message);
        if ('value' in message) resolve();
      };
      this.client.send(request, onMessage).then(resolve, reject);
    });
    return replies;
  }

  /** Middleware can drop a request's hooks without a word, and then no result would ever show. */
  private async checkHooks(): Promise<void> {
    const replies: Reply[] = [];
    // Only the helper's own frames report a namespace.
    let isHooked = false;
    const evaluating = this.evaluate({
      id: 'check-hooks',
      request: { code: 'nil' },
      lane: 'user',
      namespace: 'clojure.core',
      isCancelled: () => false,
      reply: (reply) => replies.push(reply),
      enter: () => (isHooked = true),
    });
    await within(
      HELPER_MS,
      evaluating,
      'The server did not answer an evaluation through the helper.',
    );
    if (isHooked) return;
    const failed = replies.find((reply) => reply.type === 'failure');
    throw new UserError(
      `The server does not run the eval and print functions that a request names, so some of its middleware must be replacing them.${failed ? ` It said: ${describeFailure(failed.failure)}` : ''}`,
    );
  }

  private hooks(evaluator: string, request: object): Message {
    const evaluates = evaluator === 'evaluate';
    return {
      // cider-nrepl 0.58 to 0.62.1 would replace the eval hook with its debugger's.
      'inhibit-cider-middleware': 'true',
      eval: runtimeName(`nrepl/${evaluator}`),
      'nrepl.middleware.print/print': runtimeName(
        evaluates ? 'nrepl/send-value' : 'nrepl/print-nothing',
      ),
      'nrepl.middleware.print/quota': PAGE_LIMITS.first.printedBytes,
      'nrepl.middleware.caught/caught': evaluates ? runtimeName('nrepl/send-failure') : undefined,
      'sodalite/request': toEdn({ ...request, client: this.clientId }),
    };
  }

  /** Calls a function of the helper's nrepl module. As an eval hook, it needs no compiling. */
  private async invoke(name: string, request: object): Promise<void> {
    let errorOutput: string | undefined;
    await this.sendWithHooks(
      'tooling',
      { code: 'nil', ...this.hooks(name, request) },
      (message) => {
        errorOutput ??= textIn(message, 'err');
      },
    );
    if (errorOutput) throw new UserError(errorOutput.trim());
  }

  /**
   * When the helper's namespaces have been removed, nREPL says that it cannot find the printer.
   * The missing eval hook then ends the session's thread before any code has run, so it is safe
   * to load the helper again and repeat the request, on a copy of the session.
   */
  private async sendWithHooks(
    lane: Purpose,
    fields: Message,
    onMessage: (message: Message) => void,
  ): Promise<void> {
    for (let attempt = 0; attempt < 2; attempt++) {
      let missing = false;
      const session = await this.sessions.id(lane);
      await this.client.send({ ...fields, op: 'eval', session }, (message) => {
        // A late reply from the session that was given up.
        if (message.session !== session) return;
        if (missing || hasStatus(message, 'nrepl.middleware.print/error')) {
          missing = true;
          return this.client.forget(textIn(message, 'id')!);
        }
        if (lane === 'user' && textIn(message, 'value')) this.warnOfBypass();
        this.receive(message);
        onMessage(message);
      });
      if (!missing || this.isClosed) return;
      await this.sessions.renew(lane);
      await (this.reloading ??= this.attach().finally(() => (this.reloading = undefined)));
    }
    throw new UserError(
      "Sodalite's helper was removed from this REPL, and cannot be loaded again.",
    );
  }

  /** The print hook leaves `value` empty, so text there means that something else evaluated the code. */
  private warnOfBypass(): void {
    if (this.hasWarnedOfBypass) return;
    this.hasWarnedOfBypass = true;
    this.events.emit(
      'warning',
      'Middleware has taken over this Clojure connection, as a ClojureScript REPL does, so Clojure files are now evaluated there too. Evaluate :cljs/quit to go back, and use Connect Embedded ClojureScript to have both.',
    );
  }

  private receive(message: Message): void {
    const frame = frameIn(message);
    if (frame) this.helper.receive(frame);
    else emitOutput(message, this.events);
  }
}
