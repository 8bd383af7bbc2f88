// The editor's end of the helper: calls, events, held values, and the frames of evaluations.

import type { Codec, FailureData, HeldValueData } from '../../model/codec';
import { UserError } from '../../model/errors';
import { Emitter } from '../../model/events';
import type { Failure } from '../../model/failure';
import type { Capability, Helper, Output, Session } from '../../model/session';
import { Value, type Hold } from '../../model/value';
import type { AttachedHelper, Run, RunEnd, TransportEmitter } from '../session/transport';
import { EncodedOutput } from './encoded-output';
import { Holds } from './holds';

/** What a runtime sends, as JSON. docs/architecture.md describes the exchange. */
export type RuntimeFrame =
  | { type: 'ready'; version?: string }
  | { type: 'ping' }
  | ({ type: 'output' } & Output)
  | { type: 'event'; topic: string; data?: unknown }
  | { type: 'answer'; id: string; result?: unknown; error?: string; missing?: boolean }
  | { type: 'value'; id: string; namespace?: string; data: HeldValueData }
  | { type: 'failure'; id: string; data: FailureData }
  | { type: 'note'; id: string; text: string }
  | { type: 'interrupted' | 'input' | 'no-namespace' | 'done'; id: string };

export interface CallRequest {
  readonly id: string;
  readonly operation: string;
  readonly args: object;
}

export interface LinkOptions {
  readonly codec: Codec;
  /** What the runtime at the other end can do. */
  readonly capabilities: readonly Capability[];
  readonly transportEvents: TransportEmitter;
  /** Sends a call. Its answer comes back through `receive`. */
  send(request: CallRequest): void | Promise<void>;
  /** The call that loads a module which the runtime lacks. */
  loading?(module: string): Promise<Omit<CallRequest, 'id'>>;
}

type AnswerFrame = Extract<RuntimeFrame, { type: 'answer' }>;

interface TrackedRun {
  readonly run: Run;
  end: RunEnd;
  readonly onDone: (end: RunEnd) => void;
}

export class HelperLink implements AttachedHelper {
  readonly capabilities: readonly Capability[];
  readonly events = new Emitter<Record<string, unknown>>();
  private readonly holds: Holds;
  private readonly calls = new Map<string, (answer: AnswerFrame) => void>();
  private readonly interruptible = new Set<string>();
  private readonly runs = new Map<string, TrackedRun>();
  private count = 0;
  private closed = false;

  constructor(private readonly options: LinkOptions) {
    this.capabilities = options.capabilities;
    this.holds = new Holds(this.call.bind(this), options.codec.refine, options.codec.failure);
    this.events.on('tap', (data) => options.transportEvents.emit('tap', this.value(data)));
  }

  get busy(): boolean {
    return this.interruptible.size > 0;
  }

  async call<T>(operation: string, args: object = {}, { interruptible = false } = {}): Promise<T> {
    let answer = await this.exchange({ operation, args }, interruptible);
    if (answer.missing && this.options.loading) {
      const loaded = await this.exchange(
        await this.options.loading(operation.split('/')[0]!),
        false,
      );
      answer =
        loaded.error === undefined
          ? await this.exchange({ operation, args }, interruptible)
          : loaded;
    }
    if (answer.missing) throw new UserError(`The helper has no operation ${operation}.`);
    if (answer.error !== undefined) throw new UserError(answer.error);
    return answer.result as T;
  }

  value(data: unknown): Value {
    const { root, hold } = data as HeldValueData;
    const { codec } = this.options;
    return new Value(codec.refine(root), codec.notation, this.hold(hold));
  }

  failure(data: unknown): Failure {
    return this.options.codec.failure(data as FailureData, this.hold((data as FailureData).hold));
  }

  /** Routes a run's frames to it until `done`, or until `forget`. */
  track(run: Run, onDone: (end: RunEnd) => void = () => {}): void {
    this.runs.set(run.id, { run, end: 'done', onDone });
  }

  forget(run: Run): void {
    this.runs.delete(run.id);
  }

  /** Returns false, and warns, when the code is still running. */
  async interrupt(id: string): Promise<boolean> {
    const stopped = await this.call<boolean>('jobs/interrupt', { id });
    if (!stopped) {
      const warning =
        'The code ignored the interrupt and this runtime cannot stop its thread, so it may still be running.';
      this.options.transportEvents.emit('warning', warning);
    }
    return stopped;
  }

  /** Returns false when there was none. */
  async interruptCalls(): Promise<boolean> {
    const ids = [...this.interruptible];
    for (const id of ids) {
      if (!(await this.interrupt(id)))
        this.calls.get(id)?.({ type: 'answer', id, error: 'Interrupted' });
    }
    return ids.length > 0;
  }

  receive(frame: RuntimeFrame): void {
    switch (frame.type) {
      case 'ready':
        // After the first, it means that the helper was loaded again and has lost its state.
        return this.events.emit('ready', undefined);
      case 'ping':
        return;
      case 'output':
        return this.receiveOutput(frame);
      case 'event':
        return this.events.emit(frame.topic, frame.data);
      case 'answer':
        return this.calls.get(frame.id)?.(frame);
      default:
        return this.receiveForRun(frame);
    }
  }

  close(): void {
    this.closed = true;
    this.holds.dispose();
    this.runs.clear();
    this.events.clear();
    for (const [id, settle] of this.calls) settle(disconnectedAnswer(id));
  }

  private receiveOutput(frame: Output): void {
    const events = this.options.transportEvents;
    if (!(frame instanceof EncodedOutput))
      return events.emit('output', { stream: frame.stream, text: frame.text });
    events.emit('output', frame);
    frame.expire();
  }

  private receiveForRun(frame: Exclude<Extract<RuntimeFrame, { id: string }>, AnswerFrame>): void {
    // Decoding comes first, so that the hold of a reply that nobody waits for is released.
    const value = frame.type === 'value' ? this.value(frame.data) : undefined;
    const failure = frame.type === 'failure' ? this.failure(frame.data) : undefined;
    const tracked = this.runs.get(frame.id);
    if (!tracked) return;
    const { run } = tracked;
    if (frame.type === 'value' && frame.namespace) run.enter(frame.namespace);
    if (value) run.reply({ type: 'value', value });
    else if (failure) run.reply({ type: 'failure', failure });
    else if (frame.type === 'interrupted') run.reply({ type: 'interrupted' });
    else if (frame.type === 'note') run.reply({ type: 'note', text: frame.text });
    else if (frame.type === 'no-namespace') tracked.end = 'no-namespace';
    else if (frame.type === 'input')
      run.reply({ type: 'input', answer: (text) => this.sendInput(run, text) });
    else {
      this.forget(run);
      tracked.onDone(tracked.end);
    }
  }

  private sendInput({ id }: Run, text: string): void {
    // When this fails the connection is gone, which the evaluation reports.
    this.call('jobs/answer', { id, text }).catch(() => {});
  }

  private hold(id: number | undefined): Hold | undefined {
    return id === undefined ? undefined : this.holds.open(id);
  }

  private async exchange(
    request: Omit<CallRequest, 'id'>,
    interruptible: boolean,
  ): Promise<AnswerFrame> {
    const id = `call-${++this.count}`;
    if (this.closed) return disconnectedAnswer(id);
    const answered = new Promise<AnswerFrame>((resolve) => this.calls.set(id, resolve));
    if (interruptible) this.setBusy(id, true);
    try {
      // The answer may well come before the server has acknowledged the request.
      const refused = Promise.resolve(this.options.send({ ...request, id })).then(() => answered);
      return await Promise.race([answered, refused]);
    } finally {
      this.calls.delete(id);
      if (interruptible) this.setBusy(id, false);
    }
  }

  private setBusy(id: string, busy: boolean): void {
    if (busy) this.interruptible.add(id);
    else this.interruptible.delete(id);
    this.options.transportEvents.emit('change', undefined);
  }
}

/** Finds and reads sources through a helper that has the `sources` module. */
export function sourceQueries(helper: Helper): Pick<Session, 'findSource' | 'readSource'> {
  return {
    findSource: ({ file, owner }) => helper.call('sources/locate', { file, owner }),
    readSource: (file) => helper.call('sources/read-source', { file }),
  };
}

function disconnectedAnswer(id: string): AnswerFrame {
  return { type: 'answer', id, error: 'That REPL is no longer connected.' };
}
