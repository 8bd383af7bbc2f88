// The editor's end of the ClojureScript helper in one runtime: its calls, evaluations and held values.

import { isSimpleSymbol, quote } from '../../languages/clojure/literals';
import { cljsCodec } from '../../languages/clojure/runtime-codec';
import type { FailureData, HeldValueData } from '../../model/codec';
import { messageOf, UserError } from '../../model/errors';
import type { Emitter } from '../../model/events';
import type { Failure } from '../../model/failure';
import type { Reply } from '../../model/session';
import { Value, type Hold } from '../../model/value';
import { parseFrame } from '../helper/frames';
import { Holds } from '../helper/holds';
import { MAX_MESSAGE_BYTES } from '../limits';
import type { RunEnd, TransportEmitter } from '../session/transport';
import { logText, type LogPart } from './console-text';
import { coreModules, entryName, type CoreModule } from './core-sources';
import { traceFrames, type JsTrace } from './mapped-frames';
import type { SourceMaps } from './source-maps';

/** What runtime/cljs sends, one to a line, as JSON. */
type Frame =
  | { type: 'ready' }
  | { type: 'output'; stream: 'out' | 'err'; text: string }
  | { type: 'log'; stream: 'out' | 'err'; parts: LogPart[] }
  | { type: 'event'; topic: string; data?: unknown }
  | { type: 'answer'; id: string; result?: unknown; error?: string }
  | { type: 'value'; id: string; namespace?: string; data: HeldValueData }
  | { type: 'failure'; id: string; data: FailureData }
  | { type: 'no-namespace' | 'done'; id: string };

export interface CoreChannel {
  /** The module that attached the editor. It and those that it requires are loaded. */
  readonly entry: string;
  /** The editor's id in the runtime. */
  readonly client: string;
  /** Sends a request. Its frames must be passed to `receive`. */
  send(json: string): Promise<void>;
  load(module: CoreModule): Promise<void>;
  /** Evaluates aside, and rejects if that fails. */
  evaluate(code: string, namespace: string | undefined): Promise<string>;
}

/** What all the links of a session share. */
export interface CoreContext {
  readonly events: TransportEmitter;
  readonly helperEvents: Emitter<Record<string, unknown>>;
  readonly maps: SourceMaps;
}

/** Receives an evaluation's replies. A value comes with the namespace that it left the REPL in. */
export type OnReply = (reply: Reply, namespace?: string) => void;

interface Pending {
  readonly isInterruptible?: boolean;
  readonly onReply?: OnReply;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** The link that sent each piece of held data, because a session may have several runtimes. */
const senders = new WeakMap<object, CoreLink>();

export class CoreLink {
  private readonly holds = new Holds((...args) => this.callHolds(...args), cljsCodec.refine);
  private readonly pending = new Map<string, Pending>();
  private readonly modules = new Map<string, Promise<void>>();
  /** For each hold with a pending promise, what takes its value once that has settled. */
  private readonly settling = new Map<number, (value: Value) => void>();
  /** Frames wait here only while the trace of an earlier one is being mapped. */
  private backlog: Promise<void> | undefined;
  private unfinished = '';
  private count = 0;
  private ending: UserError | undefined;
  /** True from the runtime's first frame on. */
  isAttached = false;

  constructor(
    private readonly channel: CoreChannel,
    private readonly context: CoreContext,
  ) {
    for (const { name } of coreModules(channel.entry)) this.modules.set(name, Promise.resolve());
  }

  static senderOf(data: unknown): CoreLink | undefined {
    return senders.get(data as object);
  }

  get isWaiting(): boolean {
    return this.pending.size > 0;
  }

  get busy(): boolean {
    return [...this.pending.values()].some(({ isInterruptible }) => isInterruptible);
  }

  async call<T>(operation: string, args: object = {}, { interruptible = false } = {}): Promise<T> {
    const module = operation.split('/')[0]!;
    if (!this.modules.has(module)) for (const one of coreModules(module)) await this.load(one);
    await this.modules.get(module);
    const id = `call-${++this.count}`;
    return this.request(id, { type: 'call', operation, args }, { isInterruptible: interruptible });
  }

  evaluate(id: string, fields: object, onReply: OnReply): Promise<RunEnd> {
    return this.request(id, { ...fields, type: 'evaluate' }, { onReply });
  }

  /** Drops the forms of an evaluation that have yet to run. It ends once the runtime is free to say so. */
  cancel(id: string): void {
    if (!this.pending.has(id)) return;
    this.call('evaluation/cancel', { id }).then(
      () => this.settle(id, ({ resolve }) => resolve('done')),
      () => {},
    );
  }

  /** Stops waiting for the interruptible calls. Returns false when there was none. */
  interruptCalls(): boolean {
    const ids = [...this.pending].filter(([, one]) => one.isInterruptible).map(([id]) => id);
    for (const id of ids) this.settle(id, ({ reject }) => reject(new UserError('Interrupted')));
    return ids.length > 0;
  }

  value(data: unknown): Value {
    const { root, hold, pending } = data as HeldValueData & { pending?: boolean };
    const value = new Value(cljsCodec.refine(root), cljsCodec.notation, this.hold(hold));
    if (pending) value.later = new Promise((resolve) => this.settling.set(hold!, resolve));
    return value;
  }

  failure(data: unknown): Failure {
    return cljsCodec.failure(data as FailureData, this.hold((data as FailureData).hold));
  }

  /** A long frame may arrive in parts. */
  receive(text: string): void {
    const lines = text.split('\n');
    lines[0] = this.unfinished + lines[0]!;
    this.unfinished = lines.pop()!.slice(0, MAX_MESSAGE_BYTES);
    for (const line of lines) if (line.startsWith('{')) this.receiveLine(line);
  }

  /** Takes the helper's hooks out of the program, unless another editor uses them. */
  async detach(reason = 'That REPL is no longer connected.'): Promise<void> {
    if (this.ending) return;
    const request = { type: 'call', id: 'detach', operation: 'calls/detach' };
    this.end(new UserError(reason));
    await this.channel.send(JSON.stringify(request)).catch(() => {});
  }

  /** Fails what is under way, after the frames that have arrived. Held values expire. */
  end(reason: UserError): void {
    const ending = (this.ending ??= reason);
    this.holds.dispose();
    this.inOrder(undefined, () => {
      this.settling.clear();
      for (const id of this.pending.keys()) this.settle(id, ({ reject }) => reject(ending));
    });
  }

  private load(module: CoreModule): Promise<void> {
    if (!this.modules.has(module.name)) {
      const loading = this.channel.load(module);
      this.modules.set(module.name, loading);
      loading.catch(() => this.modules.delete(module.name));
    }
    return this.modules.get(module.name)!;
  }

  private request<T>(id: string, fields: object, options: Partial<Pending>): Promise<T> {
    if (this.ending) return Promise.reject(this.ending);
    return new Promise<T>((resolve, reject) => {
      this.pending.set(id, { ...options, resolve: resolve as Pending['resolve'], reject });
      if (options.isInterruptible) this.context.events.emit('change', undefined);
      this.channel
        .send(JSON.stringify({ ...fields, id }))
        .catch((error: Error) =>
          this.inOrder(undefined, () => this.settle(id, () => reject(error))),
        );
    });
  }

  private settle(id: string, settle: (pending: Pending) => void): boolean {
    const pending = this.pending.get(id);
    if (!pending) return false;
    this.pending.delete(id);
    settle(pending);
    if (pending.isInterruptible) this.context.events.emit('change', undefined);
    return true;
  }

  private hold(id: number | undefined): Hold | undefined {
    return id === undefined ? undefined : this.holds.open(id);
  }

  private async callHolds<T>(operation: string, args: object, options?: object): Promise<T> {
    if (this.ending) throw this.expiry();
    if (operation === 'values/define') return (await this.define(args as Definition)) as T;
    for (const hold of (args as { holds?: number[] }).holds ?? []) this.settling.delete(hold);
    return this.call<T>(operation, args, options).catch((error: unknown) => {
      throw error === this.ending ? this.expiry() : error;
    });
  }

  private expiry(): UserError {
    return new UserError(`This value has expired. ${this.ending!.message}`);
  }

  /** Only the compiler can make a var, so this is an evaluation. */
  private async define({ hold, id, name, namespace }: Definition): Promise<string> {
    if (!isSimpleSymbol(name)) throw new UserError(`${name} is not a name that a var can have.`);
    const object = `(.object js/${entryName()} ${quote(this.channel.client)} ${hold} ${id})`;
    return (await this.channel.evaluate(`(def ${name} ${object})`, namespace)).replace(/^#'/, '');
  }

  private receiveLine(line: string): void {
    const mapping: Promise<unknown>[] = [];
    const note = (data: {
      jsTrace?: JsTrace;
      trace?: unknown;
      root?: unknown;
      causes?: unknown;
    }) => {
      if (data.root ?? data.causes) senders.set(data, this);
      if (!data.jsTrace) return;
      mapping.push(traceFrames(data.jsTrace, this.context.maps).then((got) => (data.trace = got)));
    };
    const frame = this.parse(line);
    if (!frame) return;
    forEachMap(frame, note);
    this.isAttached = true;
    const mapped = mapping.length > 0 ? Promise.allSettled(mapping) : undefined;
    this.inOrder(mapped, () => this.handle(frame));
  }

  /** A frame that cannot be read may be any request's answer, so they all fail. */
  private parse(line: string): Frame | undefined {
    let problem = new UserError('The runtime sent something that is not JSON.');
    try {
      const frame = parseFrame(line) as Frame | undefined;
      if (frame) return frame;
    } catch (error) {
      problem = new UserError(messageOf(error));
    }
    for (const id of this.pending.keys()) this.settle(id, ({ reject }) => reject(problem));
    return undefined;
  }

  private inOrder(awaited: Promise<unknown> | undefined, work: () => unknown): void {
    if (!awaited && !this.backlog) return void work();
    const backlog: Promise<void> = Promise.allSettled([this.backlog, awaited]).then(() => {
      if (this.backlog === backlog) this.backlog = undefined;
      work();
    });
    this.backlog = backlog;
  }

  private handle(frame: Frame): void {
    const { events } = this.context;
    switch (frame.type) {
      case 'output':
        return events.emit('output', { stream: frame.stream, text: frame.text });
      case 'log':
        return events.emit('output', { stream: frame.stream, text: logText(frame.parts) });
      case 'event':
        return this.handleEvent(frame.topic, frame.data);
      case 'answer':
        return void this.settle(frame.id, ({ resolve, reject }) =>
          frame.error === undefined ? resolve(frame.result) : reject(new UserError(frame.error)),
        );
      // Decoding comes first, so that the hold of a reply that nobody waits for is released.
      case 'value': {
        const reply: Reply = { type: 'value', value: this.value(frame.data) };
        return this.pending.get(frame.id)?.onReply?.(reply, frame.namespace);
      }
      case 'failure': {
        const reply: Reply = { type: 'failure', failure: this.failure(frame.data) };
        return this.pending.get(frame.id)?.onReply?.(reply);
      }
      case 'no-namespace':
      case 'done':
        return void this.settle(frame.id, ({ resolve }) => resolve(frame.type));
    }
  }

  private handleEvent(topic: string, data: unknown): void {
    if (topic === 'tap') return this.context.events.emit('tap', this.value(data));
    if (topic !== 'settled') return this.context.helperEvents.emit(topic, data);
    const { was, now } = data as { was: number; now: unknown };
    const value = this.value(now);
    this.settling.get(was)?.(value);
    this.settling.delete(was);
  }
}

interface Definition {
  readonly hold: number;
  readonly id: number;
  readonly name: string;
  readonly namespace?: string;
}

/** Visits the maps of a frame, but not the nodes of its values, which are many. */
function forEachMap(data: unknown, visit: (map: object) => void): void {
  if (typeof data !== 'object' || data === null) return;
  visit(data);
  for (const [key, part] of Object.entries(data)) if (key !== 'root') forEachMap(part, visit);
}
