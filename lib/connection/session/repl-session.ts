// The session that every kind of REPL uses. It owns the lanes, interrupts and the loading of
// namespaces, and is given a transport and a dialect's habits.

import { languageOfDialect } from '../../languages';
import { messageOf } from '../../model/errors';
import { Emitter, type Disposable, type Listener } from '../../model/events';
import { plainFailure } from '../../model/failure';
import type {
  Capability,
  EvalRequest,
  Helper,
  InterruptOutcome,
  Reply,
  Session,
  SessionEvents,
  SessionInfo,
} from '../../model/session';
import { SourceText } from '../../model/text';
import { cutText, MAX_ERROR_LENGTH, MAX_OUTPUT_LENGTH } from '../limits';
import type { Habits } from './habits';
import { RunSender } from './run-sender';
import { stopRun } from './stop-run';
import type { Lane, Run, RunEnd, Transport } from './transport';

interface Evaluation {
  readonly request: EvalRequest;
  readonly lane: Lane;
  readonly onReply: (reply: Reply) => void;
  readonly resolve: () => void;
  readonly ended: Promise<void>;
  run?: Run;
  interrupted?: boolean;
  /** A reply has arrived since it was interrupted. */
  answered?: boolean;
  /** A value, a failure or an interrupt has been delivered. */
  hasOutcome?: boolean;
  over?: boolean;
}

const NO_ANSWER: Reply = {
  type: 'failure',
  failure: plainFailure('The server gave nothing for this code: no value and no error.', {
    hint: 'The code may or may not have run. The console or the output of the server may say more.',
  }),
};

function failureReply(message: string): Reply {
  return { type: 'failure', failure: plainFailure(message) };
}

function withinLimits(reply: Reply): Reply {
  if (reply.type !== 'failure') return reply;
  const causes = reply.failure.causes.map((cause) => ({
    ...cause,
    message: cutText(cause.message, MAX_ERROR_LENGTH),
  }));
  return { ...reply, failure: { ...reply.failure, causes } };
}

/**
 * Each lane sends one evaluation at a time, so that an interrupt can drop the waiting ones, a
 * namespace can be loaded first, and a lost connection ends every one.
 */
export class ReplSession implements Session {
  namespace: string | undefined;
  readonly helper: Helper | undefined;
  readonly compiler: Session['compiler'];
  readonly query: Session['query'];
  readonly findSource: Session['findSource'];
  readonly readSource: Session['readSource'];
  private readonly events = new Emitter<SessionEvents>();
  private readonly sender: RunSender;
  private readonly queues: Record<Lane, Evaluation[]> = { user: [], aside: [] };
  private ending: { reason: string | undefined } | undefined;
  private runCount = 0;
  private isReporting = false;
  /** Namespaces that exist, but whose form failed. */
  private readonly partlyLoaded = new Set<string | undefined>();

  constructor(
    private readonly transport: Transport,
    private readonly habits: Habits,
  ) {
    this.namespace = habits.namespaces?.home;
    this.helper = transport.helper;
    this.compiler = transport.compiler;
    this.query = transport.query?.bind(transport);
    this.findSource = transport.findSource?.bind(transport);
    this.readSource = transport.readSource?.bind(transport);
    this.sender = new RunSender(transport, habits);
    for (const events of [this.events, transport.helper?.events])
      events?.catchErrors((error) => this.reportFault(error));
    transport.events.on('output', (output) => {
      const fits = (output.encoded ?? output.text).length <= MAX_OUTPUT_LENGTH;
      const { stream } = output;
      this.events.emit(
        'output',
        fits ? output : { stream, text: `${cutText(output.text, MAX_OUTPUT_LENGTH)}\n` },
      );
    });
    for (const name of ['tap', 'warning', 'change'] as const)
      transport.events.on(name, (event) => this.events.emit(name, event));
    transport.events.on('lost', (reason) => void this.end(reason ?? 'The connection was closed.'));
  }

  get info(): SessionInfo {
    return this.transport.info;
  }

  get busy(): boolean {
    const { user, aside } = this.queues;
    return user.length + aside.length > 0 || this.transport.helper?.busy === true;
  }

  can(capability: Capability): boolean {
    const suppliers = [this.transport, this.transport.helper, this.habits];
    return suppliers.some((supplier) => supplier?.capabilities?.includes(capability));
  }

  on<Name extends keyof SessionEvents>(
    name: Name,
    listener: Listener<SessionEvents[Name]>,
  ): Disposable {
    return this.events.on(name, listener);
  }

  evaluate(request: EvalRequest, onReply: (reply: Reply) => void): Promise<void> {
    let resolve!: () => void;
    const ended = new Promise<void>((settle) => (resolve = settle));
    const evaluation: Evaluation = {
      request,
      lane: request.lane ?? 'user',
      onReply,
      resolve,
      ended,
    };
    if (this.ending) {
      this.finish(evaluation, this.disconnectedReply());
    } else if (this.queues[evaluation.lane].push(evaluation) === 1) {
      void this.perform(evaluation);
      this.events.emit('change', undefined);
    }
    return ended;
  }

  async interrupt(): Promise<InterruptOutcome> {
    const [outcomes, hadCalls] = await Promise.all([
      Promise.all(Object.values(this.queues).map((queue) => this.interruptLane(queue))),
      this.transport.helper?.interruptCalls?.(),
    ]);
    if (hadCalls) return 'interrupted';
    return (
      (['unsupported', 'interrupted'] as const).find((one) => outcomes.includes(one)) ?? 'idle'
    );
  }

  async close(): Promise<void> {
    if (this.transport.close) await this.end(undefined);
  }

  private async end(reason: string | undefined): Promise<void> {
    if (this.ending) return;
    this.ending = { reason };
    for (const queue of Object.values(this.queues)) {
      for (const evaluation of queue.splice(0)) this.finish(evaluation, this.disconnectedReply());
    }
    const closed = this.transport.close?.(reason === undefined);
    this.events.emit('close', { reason });
    this.events.clear();
    await closed;
  }

  private disconnectedReply(): Reply {
    const reason = this.ending?.reason;
    const message = reason === undefined ? 'Disconnected.' : `The connection was lost. ${reason}`;
    return failureReply(message);
  }

  private async interruptLane(queue: Evaluation[]): Promise<InterruptOutcome> {
    const [running] = queue;
    if (!running?.run) return 'idle';
    for (const waiting of queue.splice(1)) this.finish(waiting, { type: 'interrupted' });
    running.interrupted = true;
    const { run, ended } = running;
    const isAnswered = (): boolean => running.answered === true;
    const outcome = await stopRun(this.transport, { run, ended, isAnswered });
    if (outcome === 'stuck') {
      running.interrupted = false;
      const message = `The code is still running, and ${this.info.runtime} takes no other until it ends. Wait for it, or restart the REPL.`;
      this.finish(running, failureReply(message));
    } else {
      this.finish(
        running,
        isAnswered() && outcome === 'unsupported' ? undefined : { type: 'interrupted' },
      );
    }
    return outcome === 'stuck' || outcome === 'unsupported' ? 'unsupported' : 'interrupted';
  }

  private async perform(evaluation: Evaluation): Promise<void> {
    try {
      const { request } = evaluation;
      const namespace = request.namespace ?? this.namespace;
      const needsLoading = request.namespaceForm !== undefined && this.partlyLoaded.has(namespace);
      if (needsLoading || (await this.send(evaluation, request, namespace)) === 'no-namespace') {
        const loaded = await this.loadNamespace(evaluation, namespace!);
        if (loaded && (await this.send(evaluation, request, namespace)) === 'no-namespace') {
          throw new Error(
            `The namespace ${namespace} is not loaded, and its form did not create it.`,
          );
        }
      }
      // nREPL sends no reply for a thread that was stopped.
      if (evaluation.interrupted && !evaluation.answered)
        this.deliver(evaluation, { type: 'interrupted' });
      const isUnanswered = !evaluation.hasOutcome && !evaluation.over && this.hasValue(request);
      this.finish(evaluation, isUnanswered ? NO_ANSWER : undefined);
    } catch (error) {
      this.finish(evaluation, failureReply(messageOf(error)));
    }
  }

  /** False for blank code, and for forms that the dialect's reader skips. */
  private hasValue({ code }: EvalRequest): boolean {
    const { dialect } = this.info;
    const language = languageOfDialect(dialect);
    return language
      .topLevelForms(new SourceText(code))
      .some(({ start, end }) => !language.maySkip?.(code.slice(start, end), dialect));
  }

  private async loadNamespace(evaluation: Evaluation, namespace: string): Promise<boolean> {
    const { namespaceForm, file, lane } = evaluation.request;
    const { namespaces } = this.habits;
    if (!namespaces) throw new Error(`The namespace ${namespace} is not loaded.`);
    const form = { code: namespaces.creationCode(namespace), ...namespaceForm, file, lane };
    let loaded = true;
    await this.send(evaluation, form, namespaces.home, (reply) => {
      if (reply.type === 'failure' || reply.type === 'interrupted') loaded = false;
      return reply.type !== 'value';
    });
    if (loaded) {
      this.partlyLoaded.delete(namespace);
      this.sender.noteLoaded(namespace);
    } else {
      this.partlyLoaded.add(namespace);
      this.deliver(evaluation, { type: 'note', text: `while loading ${namespace}` });
    }
    return loaded;
  }

  private async send(
    evaluation: Evaluation,
    request: EvalRequest,
    namespace: string | undefined,
    shouldDeliver: (reply: Reply) => boolean = () => true,
  ): Promise<RunEnd> {
    if (evaluation.interrupted) this.finish(evaluation, { type: 'interrupted' });
    if (evaluation.over) return 'done';
    const { lane } = evaluation;
    evaluation.run = {
      id: `run-${++this.runCount}`,
      request,
      lane,
      namespace,
      isCancelled: () => evaluation.interrupted === true || evaluation.over === true,
      reply: (reply) => shouldDeliver(reply) && this.deliver(evaluation, reply),
      enter: (reported) => {
        // Loading a file leaves the server where it was, but the user has moved on to that file.
        const entered = request.fileNamespace ?? reported;
        if (lane !== 'user' || evaluation.over || entered === this.namespace) return;
        this.namespace = entered;
        this.events.emit('change', undefined);
      },
    };
    return this.sender.send(evaluation.run);
  }

  private deliver(evaluation: Evaluation, reply: Reply): void {
    if (evaluation.over) return;
    // An interrupt arrives as whatever exception it caused.
    const wasInterrupt = evaluation.interrupted && reply.type === 'failure' && !this.ending;
    if (evaluation.interrupted && reply.type !== 'note') evaluation.answered = true;
    if (reply.type !== 'note' && reply.type !== 'input') evaluation.hasOutcome = true;
    const delivered: Reply = wasInterrupt ? { type: 'interrupted' } : withinLimits(reply);
    try {
      evaluation.onReply(delivered);
    } catch (error) {
      this.reportFault(error);
    }
  }

  /** Listeners run while a socket is read, where an exception would end the connection. */
  private reportFault(error: unknown): void {
    // The listener for warnings may be the one that throws.
    if (this.isReporting) return;
    this.isReporting = true;
    this.events.emit('warning', `A reply from the REPL could not be shown: ${messageOf(error)}`);
    this.isReporting = false;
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
