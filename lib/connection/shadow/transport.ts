// The transport for a shadow-cljs server, over its relay. It sends code to a build that holds it, and
// outlives the builds' runtimes.

import { UserError } from '../../model/errors';
import { Emitter } from '../../model/events';
import type {
  Capability,
  Compiler,
  CompilerSubject,
  Session,
  SessionInfo,
} from '../../model/session';
import { within } from '../../model/within';
import { PAGE_LIMITS } from '../../page-limits';
import { CompiledRuntime } from '../cljs/compiled-runtime';
import { compilerSources } from '../cljs/compiler';
import { CoreHelper } from '../cljs/core-helper';
import type { SourceMaps } from '../cljs/source-maps';
import { compilerCalls } from '../helper/compiler-calls';
import type { Run, RunEnd, StopOutcome, Transport, TransportEvents } from '../session/transport';
import { ShadowCompiler } from './compiler';
import type { Relay } from './relay';
import { RUNTIME_GONE, ShadowRoute, type Worker } from './route';
import type { Runtime, ServerState } from './server-state';
import { textOf, type Data } from './transit';

const CLOSE_MS = 300;
const NO_BUILD = 'shadow-cljs is watching no build. Start a watch first.';

/** A runtime whose output and taps are subscribed to. */
interface Followed {
  readonly build: string;
  readonly route: ShadowRoute;
  readonly evaluator: CompiledRuntime;
}

export class ShadowTransport implements Transport {
  readonly events = new Emitter<TransportEvents>();
  /** Without the helper, the relay itself has taps. */
  readonly capabilities: readonly Capability[] = ['taps'];
  readonly helper: CoreHelper;
  readonly compiler: Compiler;
  readonly findSource: Session['findSource'];
  readonly readSource: Session['readSource'];
  private readonly jvm: ShadowCompiler;
  private chosenBuild: string | undefined;
  private chosenRuntime: number | undefined;
  /** The build that evaluations last went to, or will go to next. */
  private latestBuild: string | undefined;
  /** The builds that have been used since one was last chosen. */
  private readonly usedBuilds = new Set<string>();
  private readonly followed = new Map<number, Followed>();
  private readonly workers = new Map<number, Worker>();

  constructor(
    private readonly relay: Relay,
    readonly server: ServerState,
    private readonly described: SessionInfo,
    private readonly maps: SourceMaps,
  ) {
    this.jvm = new ShadowCompiler(relay, server);
    const evaluate = async (form: string, about: CompilerSubject = {}): Promise<string> => {
      const build = await this.buildFor(about);
      if (build === undefined) throw new UserError(NO_BUILD);
      return this.jvm.evaluate(build, form);
    };
    this.compiler = compilerCalls(evaluate);
    ({ findSource: this.findSource, readSource: this.readSource } = compilerSources(
      evaluate,
      maps,
    ));
    this.helper = new CoreHelper({
      linkFor: async (about = {}) => this.evaluatorIn(await this.buildFor(about)).requireLink(),
      links: () => [...this.followed.values()].flatMap(({ evaluator }) => evaluator.link ?? []),
      problem: () => this.followed.get(this.runtime?.id ?? 0)?.evaluator.problem,
    });
    relay.events.on('message', (message) => this.receive(message));
    relay.events.on('close', (reason) => this.events.emit('lost', reason));
    server.events.on('clients', () => this.followRuntimes());
  }

  get info(): SessionInfo {
    const helperProblem = this.followed.get(this.runtime?.id ?? 0)?.evaluator.problem;
    return { ...this.described, helperProblem };
  }

  /** The one last used while it is watched. Before that, the chosen one, or one with a runtime. */
  get build(): string | undefined {
    const builds = this.server.builds();
    const isRunning = (build: string): boolean => this.runtimeOf(build) !== undefined;
    return (
      builds.find((build) => build === this.latestBuild) ??
      this.chosenBuild ??
      builds.find(isRunning) ??
      builds[0]
    );
  }

  get runtime(): Runtime | undefined {
    return this.runtimeOf(this.build);
  }

  /** Why nothing can be evaluated now. */
  get obstacle(): string | undefined {
    return this.obstacleIn(this.build);
  }

  select(build: string | undefined, runtime?: number): void {
    this.chosenBuild = this.latestBuild = build;
    this.chosenRuntime = runtime;
    this.usedBuilds.clear();
    this.followRuntimes();
  }

  async evaluate(run: Run): Promise<RunEnd> {
    const { file, fileNamespace } = run.request;
    const build = await this.buildFor({ file, namespace: fileNamespace ?? run.namespace });
    const evaluator = this.evaluatorIn(build);
    if (run.lane === 'user' && build !== this.latestBuild) {
      this.latestBuild = build;
      this.events.emit('change', undefined);
    }
    return evaluator.evaluate(run);
  }

  /** Nothing can stop JavaScript from outside. */
  async stop(run: Run): Promise<StopOutcome> {
    for (const { evaluator } of this.followed.values()) evaluator.link?.cancel(run.id);
    return 'unsupported';
  }

  async close(isConnected: boolean): Promise<void> {
    this.server.events.clear();
    const evaluators = [...this.followed.values()].map(({ evaluator }) => evaluator);
    if (isConnected) {
      const detached = Promise.all(evaluators.map((evaluator) => evaluator.detach()));
      await within(CLOSE_MS, detached, 'It did not answer.').catch(() => {});
    }
    for (const evaluator of evaluators) evaluator.end('That REPL is no longer connected.');
    this.relay.close();
  }

  /** The one that was chosen while it lasts, or else the latest. */
  private runtimeOf(build: string | undefined): Runtime | undefined {
    const runtimes = this.server.runtimes(build);
    return runtimes.find(({ id }) => id === this.chosenRuntime) ?? runtimes.at(-1);
  }

  private obstacleIn(build: string | undefined): string | undefined {
    if (build === undefined) return NO_BUILD;
    if (!this.server.builds().includes(build))
      return `shadow-cljs is not watching the build ${build}. Start its watch, or select another.`;
    if (this.runtimeOf(build)) return undefined;
    return this.server.hasStaleRuntime(build)
      ? `The watch of the build ${build} was restarted. Reload its page, or run its script again.`
      : `The build ${build} has no JavaScript runtime. Open its page in a browser, or run its script in Node.`;
  }

  /** A build that holds the code, the user's choice first. Code that none holds goes to that choice. */
  private async buildFor(about: CompilerSubject): Promise<string | undefined> {
    const { build, chosenBuild = build } = this;
    if (this.server.builds().length < 2) return build;
    const holders = await this.jvm.holders(about);
    if (holders.length === 0) return about.file === undefined ? build : chosenBuild;
    const preferred = [chosenBuild, build, ...holders].filter((one) => holders.includes(one!));
    const running = preferred.find((one) => this.runtimeOf(one));
    // A build of tests often has no runtime, and its files can be required into the chosen one.
    return running ?? (this.runtimeOf(this.chosenBuild) ? this.chosenBuild : preferred[0]);
  }

  private evaluatorIn(build: string | undefined): CompiledRuntime {
    const obstacle = this.obstacleIn(build);
    if (obstacle) throw new UserError(obstacle);
    if (!this.usedBuilds.has(build!)) {
      this.usedBuilds.add(build!);
      this.followRuntimes();
    }
    return this.followed.get(this.runtimeOf(build)!.id)!.evaluator;
  }

  private followRuntimes(): void {
    const { build, server } = this;
    if (build !== undefined && this.runtimeOf(build)) this.usedBuilds.add(build);
    for (const [id, followed] of this.followed) {
      // Without its build's worker, a runtime never answers `cljs-eval`.
      if (!server.builds().includes(followed.build))
        this.relay.abandon(id, `shadow-cljs stopped watching the build ${followed.build}.`);
      if (!this.usedBuilds.has(followed.build)) this.unfollow(id, followed);
    }
    for (const runtime of [...this.usedBuilds].flatMap((used) => server.runtimes(used)))
      if (!this.followed.has(runtime.id)) this.follow(runtime);
    this.events.emit('change', undefined);
  }

  private follow({ id, build, worker }: Runtime): void {
    const { relay, events, maps } = this;
    if (!this.workers.has(worker))
      this.workers.set(worker, { id: worker, compiledModules: new Map() });
    const route = new ShadowRoute(relay, id, this.workers.get(worker)!, maps);
    const evaluator = new CompiledRuntime(route, {
      events,
      maps,
      helperEvents: this.helper.events,
    });
    this.followed.set(id, { build, route, evaluator });
    for (const op of ['runtime-print-sub', 'tap-subscribe']) relay.send(op, { to: id });
    void evaluator.attach().then((link) => link && this.unsubscribe(id));
  }

  private unfollow(id: number, { evaluator }: Followed): void {
    this.followed.delete(id);
    this.unsubscribe(id);
    void evaluator.detach('Another build was selected.');
  }

  private unsubscribe(to: number): void {
    for (const op of ['runtime-print-unsub', 'tap-unsubscribe']) this.relay.send(op, { to });
  }

  private receive(message: Data): void {
    const { op, text } = message;
    const sender = this.followed.get(message.from as number);
    // From its first frame on, the helper sends the output and the taps.
    const isAttached = sender?.evaluator.link?.isAttached;
    if (op === 'notify' && message['event-op'] === 'client-disconnect') {
      const id = message['client-id'] as number;
      this.followed.get(id)?.evaluator.end(RUNTIME_GONE);
      this.followed.delete(id);
      this.relay.abandon(
        id,
        this.workers.delete(id) ? "The build's watch has stopped." : RUNTIME_GONE,
      );
    } else if (op === 'sodalite/frames') {
      sender?.evaluator.link?.receive(textOf(text) ?? '');
    } else if (op === 'runtime-print' && typeof text === 'string' && !isAttached) {
      this.events.emit('output', { stream: message.stream === 'stderr' ? 'err' : 'out', text });
    } else if (op === 'tap' && sender && !isAttached) {
      // The runtime keeps only its latest objects, so this cannot wait until the tap is looked at.
      sender.route.print(message.oid, PAGE_LIMITS.first.relayCharacters).then(
        (reply) => reply.type === 'value' && this.events.emit('tap', reply.value),
        () => {},
      );
    }
  }
}
