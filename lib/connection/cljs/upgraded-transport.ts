// The transport for an nREPL session that middleware has turned into a ClojureScript REPL.

import pLimit from 'p-limit';
import { messageOf } from '../../model/errors';
import { Emitter } from '../../model/events';
import { plainFailure, type Failure } from '../../model/failure';
import type { Capability, Output, Reply, Session, SessionInfo } from '../../model/session';
import { within } from '../../model/within';
import { PAGE_LIMITS } from '../../page-limits';
import { compilerCalls } from '../helper/compiler-calls';
import type { NreplClient } from '../nrepl/client';
import { hasStatus, textIn, type Message } from '../nrepl/message';
import { printedValueIn } from '../nrepl/printed-replies';
import { outputIn } from '../nrepl/replies';
import type { Run, RunEnd, StopOutcome, Transport, TransportEvents } from '../session/transport';
import { CompiledRuntime } from './compiled-runtime';
import { compilerSources } from './compiler';
import { CoreHelper } from './core-helper';
import { mappedFrames } from './mapped-frames';
import { Piggieback } from './piggieback';
import { problemFailure } from './problem-failure';
import type { Route, Source } from './route';
import type { SourceMaps } from './source-maps';

const CLOSE_MS = 1000;
/** How often to ask for frames while a call waits, for a page whose printing does not reach us. */
const POLL_MS = 500;
/** shadow-cljs reports a failure only in its error output, and then answers nil or a keyword. */
const FAILURE_REPORT =
  /^(Execution error|-+ (REPL Error|ERROR|WARNING)|No available JS|Timeout while|The result object failed|.*\[line \d+, col \d+\])/m;
/** Frames, rules, warnings, and a heading that places the error in the REPL's own code. */
const NOT_MESSAGE = /^\s+at |@.*:\d+$|^-+$|^WARNING: |^Unexpected error .* compiling at /;
const FAILURE_VALUE = /^:repl\/(exception|print-error)!$/;

export class UpgradedTransport implements Transport {
  readonly events = new Emitter<TransportEvents>();
  /** The server's `interrupt` and `stdin` are the JVM's, and do not reach JavaScript. */
  readonly capabilities: readonly Capability[] = [];
  helper: CoreHelper | undefined;
  compiler: Session['compiler'];
  findSource: Session['findSource'];
  readSource: Session['readSource'];
  private readonly oneAtATime = pLimit(1);
  private runtime!: CompiledRuntime;
  private piggieback: Piggieback | undefined;
  private problem: string | undefined;
  private poll: ReturnType<typeof setInterval> | undefined;

  constructor(
    private readonly client: NreplClient,
    private readonly session: string | undefined,
    private readonly described: SessionInfo,
    private readonly maps: SourceMaps,
  ) {
    client.events.on('stray', (message) => outputIn(message).forEach((one) => this.print(one)));
    client.events.on('close', (reason) => this.events.emit('lost', reason));
  }

  get info(): SessionInfo {
    return { ...this.described, helperProblem: this.problem ?? this.runtime.problem };
  }

  /** The helper loads in the background, because a page may not be open yet. */
  async start(isPiggieback: boolean): Promise<void> {
    const scripts = isPiggieback ? await this.openPiggieback() : undefined;
    if (!isPiggieback) this.problem = 'The middleware gives no access to its compiler.';
    const helper = new CoreHelper({
      linkFor: () => this.runtime.requireLink(),
      links: () => (this.runtime.link ? [this.runtime.link] : []),
      problem: () => this.runtime.problem,
    });
    const route: Route = {
      scripts,
      evaluatePrinted: (source) => this.oneAtATime(() => this.evaluatePrinted(source)),
    };
    const { events, maps } = this;
    this.runtime = new CompiledRuntime(route, { events, maps, helperEvents: helper.events });
    if (!scripts) return;
    const evaluate = (form: string): Promise<string> => scripts.evaluate(form);
    this.piggieback = scripts;
    this.helper = helper;
    this.compiler = compilerCalls(evaluate);
    ({ findSource: this.findSource, readSource: this.readSource } = compilerSources(
      evaluate,
      maps,
    ));
    void this.runtime.attach();
    this.poll = setInterval(() => {
      const isIdle = this.oneAtATime.activeCount + this.oneAtATime.pendingCount === 0;
      if (isIdle && this.runtime.link?.isWaiting) void this.runtime.fetchFrames();
    }, POLL_MS);
  }

  query(op: string, fields: Readonly<Message>): Promise<Message> {
    return this.client.ask({ ...fields, op, session: this.session });
  }

  evaluate(run: Run): Promise<RunEnd> {
    return this.runtime.evaluate(run);
  }

  /** Nothing can stop JavaScript from outside. */
  async stop(run: Run): Promise<StopOutcome> {
    this.runtime.link?.cancel(run.id);
    return 'unsupported';
  }

  async close(isConnected: boolean): Promise<void> {
    clearInterval(this.poll);
    const patiently = (work: Promise<unknown>): Promise<unknown> =>
      within(CLOSE_MS, work, 'It did not answer.').catch(() => {});
    if (isConnected) {
      await patiently(this.runtime.detach());
      // Quitting lets the REPL's environment end its runtime and free its ports.
      let quitting: Promise<Message> | undefined;
      const quit = (): Promise<Message> =>
        (quitting ??= this.query('eval', { code: ':cljs/quit' }));
      // Node misses that word when it arrives together with a script, so it waits its turn if it can.
      await patiently(this.oneAtATime(quit));
      await patiently(
        quit().then(() => Promise.all([this.query('close', {}), this.piggieback?.close()])),
      );
    }
    this.runtime.end('That REPL is no longer connected.');
    this.client.close();
  }

  private async openPiggieback(): Promise<Piggieback | undefined> {
    const { client, session, oneAtATime } = this;
    const piggieback = new Piggieback(client, session!, oneAtATime, (one) => this.print(one));
    try {
      await piggieback.start();
      return piggieback;
    } catch (error) {
      this.problem = messageOf(error);
      return undefined;
    }
  }

  private print({ stream, text }: Output): void {
    const bell = this.piggieback?.bell;
    const rings = bell !== undefined && text.includes(bell);
    const rest = rings ? text.replaceAll(`${bell}\n`, '').replaceAll(bell, '') : text;
    if (rest) this.events.emit('output', { stream, text: rest });
    if (rings) void this.runtime.fetchFrames();
  }

  /** Error output is held back until `done`, because it may be the report of a failure. */
  private async evaluatePrinted(source: Source): Promise<Reply[]> {
    const { code, file, namespace, page = 'first' } = source;
    const request = {
      op: 'eval',
      session: this.session,
      code,
      file,
      ns: namespace,
      // Piggieback's default printer leaves out the tags of records.
      'nrepl.middleware.print/print': 'nrepl.util.print/pr',
      'nrepl.middleware.print/quota': PAGE_LIMITS[page].printedBytes,
    };
    const values: Reply[] = [];
    let errors = '';
    let hasFailed = false;
    await this.client.send(request, (message) => {
      const [value, out] = [printedValueIn(message), textIn(message, 'out')];
      if (out) this.print({ stream: 'out', text: out });
      if (value) values.push({ type: 'value', value });
      errors += textIn(message, 'err') ?? '';
      hasFailed ||= hasStatus(message, 'eval-error') || hasStatus(message, 'error');
      hasFailed ||= FAILURE_VALUE.test(textIn(message, 'value') ?? '');
    });
    // From here on the session would evaluate Clojure.
    if (code.trim() === ':cljs/quit' || /You are now in CLJ again/.test(errors))
      this.events.emit('lost', 'The ClojureScript REPL has ended.');
    const isNil = values.every((one) => one.type === 'value' && one.value.kind === 'nil');
    if (hasFailed || (isNil && FAILURE_REPORT.test(errors)))
      return [{ type: 'failure', failure: await this.failureIn(errors, source) }];
    if (errors) this.print({ stream: 'err', text: errors });
    if (values.length > 0) return values.slice(-1);
    return [{ type: 'failure', failure: plainFailure('The REPL gave no answer.') }];
  }

  private async failureIn(errors: string, source: Source): Promise<Failure> {
    const lines = errors.trim().split('\n');
    const message =
      lines.filter((line) => !NOT_MESSAGE.test(line)).join('\n') || 'The code failed.';
    const frames = await mappedFrames(errors, this.maps);
    if (frames.length > 0) return plainFailure(message, { frames });
    return { ...problemFailure([{ message }], source), phase: undefined };
  }
}
