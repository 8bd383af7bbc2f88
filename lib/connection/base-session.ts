import { messageOf } from '../model/errors';
import { Emitter, type Disposable, type Listener } from '../model/events';
import { plainFailure } from '../model/failure';
import type {
  Capability,
  EvalRequest,
  InterruptOutcome,
  Reply,
  Session,
  SessionEvents,
  SessionInfo,
} from '../model/session';

export type Lane = 'user' | 'aside';

/** One trip to the server. */
export interface Run {
  readonly id: string;
  readonly request: EvalRequest;
  readonly lane: Lane;
  /** Undefined only where the language has no namespaces. */
  readonly namespace: string | undefined;
  reply(reply: Reply): void;
  /** Reports the namespace that the server is now in. */
  enter(namespace: string): void;
}

export type RunEnd = 'done' | 'no-namespace';

/** `abandoned` gives up on a run that the server will not end, so that the next one can start. */
export type StopOutcome = 'stopping' | 'abandoned' | 'unsupported';

interface Evaluation {
  readonly request: EvalRequest;
  readonly lane: Lane;
  readonly onReply: (reply: Reply) => void;
  readonly resolve: () => void;
  run?: Run;
  interrupted?: boolean;
  /** Something has come of it since it was interrupted. */
  answered?: boolean;
  over?: boolean;
}

/**
 * What all protocols share. Each lane sends one evaluation at a time, so an interrupt can drop
 * the waiting ones, a namespace can be loaded first, and a lost connection ends every one.
 */
export abstract class BaseSession implements Session {
  abstract readonly info: SessionInfo;
  protected readonly events = new Emitter<SessionEvents>();
  private readonly queues: Record<Lane, Evaluation[]> = { user: [], aside: [] };
  private ending: { reason: string | undefined } | undefined;
  private runs = 0;
  /** Namespaces that exist, but whose form failed. */
  private readonly halfMade = new Set<string | undefined>();

  constructor(public namespace: string | undefined) {}

  protected abstract run(run: Run): Promise<RunEnd>;
  protected abstract stop(run: Run): Promise<StopOutcome>;
  /** Frees sockets and processes. With `politely`, the server is still there to be told. */
  protected abstract release(politely: boolean): Promise<void>;

  /** The code that makes a namespace that has no form of its own. */
  protected creation(namespace: string): string {
    return `(clojure.core/ns ${namespace})`;
  }

  can(capability: Capability): boolean {
    const { dialect, protocol, ops } = this.info;
    const hasHelper = (this as Session).helper !== undefined;
    const others: Partial<Record<Capability, boolean>> = {
      interrupt: hasHelper || ops.includes('interrupt'),
      input: hasHelper || ops.includes('stdin'),
      taps: dialect === 'clj' ? hasHelper : protocol === 'shadow',
      tracing: hasHelper && dialect === 'ruby',
      compiler: dialect === 'clj',
      upgrade: protocol === 'nrepl',
    };
    return others[capability] ?? hasHelper;
  }

  get busy(): boolean {
    return this.queues.user.length + this.queues.aside.length > 0;
  }

  protected get closed(): boolean {
    return this.ending !== undefined;
  }

  on<Name extends keyof SessionEvents>(
    name: Name,
    listener: Listener<SessionEvents[Name]>,
  ): Disposable {
    return this.events.on(name, listener);
  }

  evaluate(request: EvalRequest, onReply: (reply: Reply) => void): Promise<void> {
    return new Promise((resolve) => {
      const evaluation: Evaluation = { request, lane: request.lane ?? 'user', onReply, resolve };
      if (this.ending) return this.finish(evaluation, this.disconnected());
      const queue = this.queues[evaluation.lane];
      if (queue.push(evaluation) > 1) return;
      void this.perform(evaluation);
      this.events.emit('change', undefined);
    });
  }

  async interrupt(): Promise<InterruptOutcome> {
    const outcomes = await Promise.all(
      Object.values(this.queues).map((queue) => this.interruptLane(queue)),
    );
    return (
      (['unsupported', 'interrupted'] as const).find((one) => outcomes.includes(one)) ?? 'idle'
    );
  }

  close(): Promise<void> {
    return this.end(undefined);
  }

  /** The connection is gone. */
  protected lost(reason: string | undefined): void {
    void this.end(reason ?? 'The connection was closed.');
  }

  private async end(reason: string | undefined): Promise<void> {
    if (this.ending) return;
    this.ending = { reason };
    for (const queue of Object.values(this.queues)) {
      for (const evaluation of queue.splice(0)) this.finish(evaluation, this.disconnected());
    }
    const released = this.release(reason === undefined);
    this.events.emit('close', { reason });
    this.events.clear();
    await released;
  }

  private disconnected(): Reply {
    const reason = this.ending?.reason;
    const message = reason === undefined ? 'Disconnected.' : `The connection was lost. ${reason}`;
    return { type: 'failure', failure: plainFailure(message) };
  }

  private async interruptLane(queue: Evaluation[]): Promise<InterruptOutcome> {
    const [running] = queue;
    if (!running?.run) return 'idle';
    for (const waiting of queue.splice(1)) this.finish(waiting, { type: 'interrupted' });
    running.interrupted = true;
    const outcome = await this.stop(running.run).catch((): StopOutcome => 'abandoned');
    if (outcome !== 'stopping') this.finish(running, { type: 'interrupted' });
    return outcome === 'unsupported' ? outcome : 'interrupted';
  }

  private async perform(evaluation: Evaluation): Promise<void> {
    try {
      const { request } = evaluation;
      const namespace = request.namespace ?? this.namespace;
      const isHalfMade = request.namespaceForm !== undefined && this.halfMade.has(namespace);
      if (isHalfMade || (await this.send(evaluation, request, namespace)) === 'no-namespace') {
        const loaded = await this.loadNamespace(evaluation, namespace!);
        if (loaded && (await this.send(evaluation, request, namespace)) === 'no-namespace') {
          throw new Error(
            `The namespace ${namespace} is not loaded, and its form did not create it.`,
          );
        }
      }
      // nREPL says nothing of a thread that was stopped.
      const isUnanswered = evaluation.interrupted && !evaluation.answered;
      this.finish(evaluation, isUnanswered ? { type: 'interrupted' } : undefined);
    } catch (error) {
      this.finish(evaluation, { type: 'failure', failure: plainFailure(messageOf(error)) });
    }
  }

  private async loadNamespace(evaluation: Evaluation, namespace: string): Promise<boolean> {
    const { namespaceForm, file, lane } = evaluation.request;
    const form = { code: this.creation(namespace), ...namespaceForm, file, lane };
    let loaded = true;
    await this.send(evaluation, form, this.homeNamespace, (reply) => {
      if (reply.type === 'failure' || reply.type === 'interrupted') loaded = false;
      return reply.type !== 'value';
    });
    if (loaded) {
      this.halfMade.delete(namespace);
    } else {
      this.halfMade.add(namespace);
      this.deliver(evaluation, { type: 'note', text: `while loading ${namespace}` });
    }
    return loaded;
  }

  /** A namespace that always exists. */
  protected get homeNamespace(): string {
    return 'user';
  }

  private async send(
    evaluation: Evaluation,
    request: EvalRequest,
    namespace: string | undefined,
    passes: (reply: Reply) => boolean = () => true,
  ): Promise<RunEnd> {
    if (evaluation.interrupted) this.finish(evaluation, { type: 'interrupted' });
    if (evaluation.over) return 'done';
    const { lane } = evaluation;
    evaluation.run = {
      id: `run-${++this.runs}`,
      request,
      lane,
      namespace,
      reply: (reply) => passes(reply) && this.deliver(evaluation, reply),
      enter: (reported) => {
        // Loading a file leaves the server where it was, but the user has moved on to that file.
        const entered = request.fileNamespace ?? reported;
        if (lane !== 'user' || evaluation.over || entered === this.namespace) return;
        this.namespace = entered;
        this.events.emit('change', undefined);
      },
    };
    return this.run(evaluation.run);
  }

  private deliver(evaluation: Evaluation, reply: Reply): void {
    if (evaluation.over) return;
    // An interrupt arrives as whatever exception it caused.
    const wasInterrupt = evaluation.interrupted && reply.type === 'failure' && !this.ending;
    if (evaluation.interrupted && reply.type !== 'note') evaluation.answered = true;
    evaluation.onReply(wasInterrupt ? { type: 'interrupted' } : reply);
  }

  private finish(evaluation: Evaluation, last?: Reply): void {
    if (evaluation.over) return;
    if (last) this.deliver(evaluation, last);
    evaluation.over = true;
    evaluation.resolve();
    const queue = this.queues[evaluation.lane];
    if (queue[0] !== evaluation) return;
    queue.shift();
    if (queue[0]) void this.perform(queue[0]);
    else this.events.emit('change', undefined);
  }
}
