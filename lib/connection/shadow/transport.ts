// The transport for one build of a shadow-cljs server, over its websocket relay. It outlives the
// build's runtimes.

import { readCutPrinted } from '../../languages/clojure/cut-text';
import { quote } from '../../languages/clojure/literals';
import { readPrinted } from '../../languages/clojure/printed-value';
import { messageOf, UserError } from '../../model/errors';
import { Emitter } from '../../model/events';
import { plainFailure, type Failure } from '../../model/failure';
import type { Capability, EvalRequest, Reply, SessionInfo } from '../../model/session';
import type { Value } from '../../model/value';
import { PAGE_LIMITS } from '../../page-limits';
import { mappedFrames } from '../cljs/mapped-frames';
import type { SourceMaps } from '../cljs/source-maps';
import { CLJS_HOME, sourceRefIn } from '../dialects/clojurescript';
import { fillTemplate } from '../dialects/templates';
import type { Run, RunEnd, StopOutcome, Transport, TransportEvents } from '../session/transport';
import { errorIn, warningsIn, type Problem } from './problems';
import type { Relay } from './relay';
import type { Runtime, ServerState } from './server-state';
import { symbol, textOf, type Data } from './transit';

/** How many characters of a probe's value the runtime prints. The value may be the user's `*1`. */
const PROBE_CHARACTERS = 100;

const NOT_RUN = 'The form was not evaluated.';
const RUNTIME_GONE = 'The runtime went away, as it does when its page is reloaded or closed.';

function problemFailure(problems: readonly Problem[], request: EvalRequest): Failure {
  const [first] = problems;
  // A problem that names no file of its own is in the code that was sent.
  const isElsewhere =
    first?.file !== undefined &&
    first.file !== request.file &&
    !/^(<eval>|repl-input)/.test(first.file);
  const source = isElsewhere
    ? { file: first.file!, line: first.line, column: first.column }
    : sourceRefIn(request, first?.line, first?.column);
  const message = problems.map((problem) => problem.message).join('\n');
  return plainFailure(message, { phase: 'compile-syntax-check', source });
}

export class ShadowTransport implements Transport {
  readonly events = new Emitter<TransportEvents>();
  readonly capabilities: readonly Capability[] = ['taps'];
  private chosenBuild: string | undefined;
  private chosenRuntime: number | undefined;
  /** The runtime that evaluations last went to, or will go to next. */
  private active: Runtime | undefined;
  /** The runtimes whose output and taps are subscribed to. */
  private readonly subscribed = new Set<number>();

  constructor(
    private readonly relay: Relay,
    readonly server: ServerState,
    readonly info: SessionInfo,
    private readonly maps: SourceMaps,
  ) {
    relay.events.on('message', (message) => this.receive(message));
    relay.events.on('close', (reason) => this.events.emit('lost', reason));
    server.events.on('clients', () => this.followRuntimes());
    this.followRuntimes();
  }

  /** Until one is chosen: a build that has a runtime, or else the first. */
  get build(): string | undefined {
    if (this.chosenBuild) return this.chosenBuild;
    const builds = this.server.builds();
    const isRunning = (build: string): boolean => this.server.runtimes(build).length > 0;
    return (
      builds.find((build) => build === this.active?.build) ?? builds.find(isRunning) ?? builds[0]
    );
  }

  /** The one that was chosen while it lasts, or else the latest. */
  get runtime(): Runtime | undefined {
    const runtimes = this.server.runtimes(this.build);
    return runtimes.find(({ id }) => id === this.chosenRuntime) ?? runtimes.at(-1);
  }

  select(build: string | undefined, runtime?: number): void {
    this.chosenBuild = build;
    this.chosenRuntime = runtime;
    this.followRuntimes();
  }

  /** Why nothing can be evaluated now. */
  get obstacle(): string | undefined {
    const { build } = this;
    if (build === undefined) return 'shadow-cljs is watching no build. Start a watch first.';
    if (!this.server.builds().includes(build))
      return `shadow-cljs is not watching the build ${build}. Start its watch, or select another.`;
    if (this.runtime) return undefined;
    return `The build ${build} has no JavaScript runtime. Open its page in a browser, or run its script in Node.`;
  }

  async evaluate(run: Run): Promise<RunEnd> {
    const { obstacle, runtime } = this;
    if (obstacle || !runtime) throw new UserError(obstacle!);
    const { request, isProbe, namespace = CLJS_HOME } = run;
    const { code, file: filename, page = 'first' } = request;
    const input = { code, filename, ns: symbol(namespace), repl: !isProbe && run.lane === 'user' };
    const answer = await this.relay.call('cljs-eval', runtime.id, { input });
    if (answer.op !== 'eval-result-ref') {
      run.reply({ type: 'failure', failure: await this.failureIn(answer, runtime, request) });
      return 'done';
    }
    for (const { message } of warningsIn(answer.warnings))
      run.reply({ type: 'note', text: message });
    const limit = isProbe ? PROBE_CHARACTERS : PAGE_LIMITS[page].relayCharacters;
    const printed = await this.print(runtime.id, answer['ref-oid'], limit);
    // No form at all is answered with an empty list of results.
    const wasSkipped = code.startsWith('#?') && !/:(cljs|default)\s/.test(code);
    if (wasSkipped && printed.type === 'value' && printed.value.text === '[]') return 'done';
    run.reply(printed);
    if (printed.type === 'value') run.enter(textOf(answer['eval-ns']) ?? namespace);
    return 'done';
  }

  /** Nothing can stop JavaScript from outside. */
  async stop(): Promise<StopOutcome> {
    return 'unsupported';
  }

  async close(): Promise<void> {
    this.server.events.clear();
    this.relay.close();
  }

  private followRuntimes(): void {
    const { relay, runtime, build } = this;
    const present = new Set(this.server.runtimes(build).map(({ id }) => id));
    for (const to of this.subscribed) {
      if (present.has(to)) continue;
      this.subscribed.delete(to);
      for (const op of ['runtime-print-unsub', 'tap-unsubscribe']) relay.send(op, { to });
    }
    for (const to of present) {
      if (this.subscribed.has(to)) continue;
      this.subscribed.add(to);
      for (const op of ['runtime-print-sub', 'tap-subscribe']) relay.send(op, { to });
    }
    // Without its build's worker, a runtime never answers.
    const { active } = this;
    if (active && !this.server.builds().includes(active.build))
      relay.abandon(active.id, `shadow-cljs stopped watching the build ${active.build}.`);
    if (runtime?.id !== active?.id) this.events.emit('reset', undefined);
    this.active = runtime;
    this.events.emit('change', undefined);
  }

  private receive(message: Data): void {
    const { op, from, text } = message;
    if (op === 'notify' && message['event-op'] === 'client-disconnect') {
      this.relay.abandon(message['client-id'] as number, RUNTIME_GONE);
    } else if (op === 'runtime-print' && typeof text === 'string') {
      this.events.emit('output', { stream: message.stream === 'stderr' ? 'err' : 'out', text });
    } else if (op === 'tap') {
      // The runtime keeps only its latest objects, so this cannot wait until the tap is looked at.
      this.print(from as number, message.oid, PAGE_LIMITS.first.relayCharacters).then(
        (reply) => reply.type === 'value' && this.events.emit('tap', reply.value),
        () => {},
      );
    }
  }

  private async print(runtime: number, oid: unknown, limit: number): Promise<Reply> {
    const answer = await this.relay.call('obj-edn-limit', runtime, { oid, limit, original: true });
    const text = textOf(answer.result);
    if (text !== undefined) {
      const read = text.startsWith('1,') ? readCutPrinted : readPrinted;
      return { type: 'value', value: read(text.slice(2)) };
    }
    const failure =
      answer.op === 'obj-request-failed'
        ? await this.thrownFailure(runtime, answer['ex-oid'])
        : plainFailure('The runtime no longer has the value.');
    return { type: 'failure', failure: { ...failure, phase: 'print-eval-result' } };
  }

  private async failureIn(answer: Data, runtime: Runtime, request: EvalRequest): Promise<Failure> {
    switch (answer.op) {
      case 'eval-runtime-error':
        return this.thrownFailure(runtime.id, answer['ex-oid']);
      case 'eval-compile-warnings':
        return problemFailure([...warningsIn(answer.warnings), { message: NOT_RUN }], request);
      case 'eval-compile-error':
        return problemFailure(
          [errorIn(textOf(answer.report) ?? 'Compile error', request.code)],
          request,
        );
      case 'client-not-found':
        return plainFailure(RUNTIME_GONE);
      default:
        return plainFailure(`shadow-cljs answered with ${String(answer.op)}.`);
    }
  }

  private async thrownFailure(runtime: number, oid: unknown): Promise<Failure> {
    const described = await this.describeError(runtime, String(oid)).catch(() => []);
    if (described.length === 0) {
      const message = await this.relay.call('obj-ex-str', runtime, { oid }).then(
        ({ result }) => textOf(result)?.trim(),
        (error: unknown) => messageOf(error),
      );
      return plainFailure(message || 'The code threw.', { phase: 'execution' });
    }
    const field = (cause: Value, key: string): string => cause.get(key)?.content ?? '';
    return {
      phase: 'execution',
      causes: described.map((cause) => ({
        type: field(cause, ':type'),
        message: field(cause, ':message'),
        data: field(cause, ':data') ? readPrinted(field(cause, ':data')) : undefined,
      })),
      frames: await mappedFrames(field(described[0]!, ':stack'), this.maps),
    };
  }

  /** No op gives an error's stack, so code in the runtime reads it. */
  private async describeError(runtime: number, oid: string): Promise<readonly Value[]> {
    const { items, shallowDepth } = PAGE_LIMITS.first;
    const code = fillTemplate('cljs/describe-error.cljs', {
      TARGET: quote(oid),
      ITEMS: items,
      DEPTH: shallowDepth,
    });
    const input = { code, ns: symbol(CLJS_HOME) };
    const { 'ref-oid': ref } = await this.relay.call('cljs-eval', runtime, { input });
    if (ref === undefined) return [];
    const { result } = await this.relay.call('obj-edn', runtime, { oid: ref, original: true });
    return readPrinted(textOf(result) ?? '').children;
  }
}
