// Provides the helper's watch and tooling operations on top of the nrepl-lazuli gem's own ops.

import fs from 'node:fs';
import path from 'node:path';
import { inspectedData } from '../../languages/ruby/inspected';
import { notation, quote } from '../../languages/ruby/notation';
import { rubyCodec } from '../../languages/ruby/runtime-codec';
import type { FailureData } from '../../model/codec';
import { UserError } from '../../model/errors';
import { Emitter } from '../../model/events';
import type { Failure } from '../../model/failure';
import type { Capability } from '../../model/session';
import { Value } from '../../model/value';
import type { CalledMethod, Recorder, TracedCall } from '../../model/watching';
import { PACKAGE_ROOT } from '../../package-root';
import type { NreplClient } from '../nrepl/client';
import { textIn, type Message } from '../nrepl/message';
import type { AttachedHelper } from '../session/transport';

/** In runtime/ruby/sodalite, each after those that it requires. */
const GUEST_FILES = ['reflect', 'docs', 'evaluator', 'tooling', 'guest'];
const REPORT_MS = 50;

interface WatchPoint {
  readonly id: string;
  /** The gem finds the bindings that its tracing saved by file and line, not by name. */
  readonly isNamed: boolean;
  readonly method?: CalledMethod;
  hits: number;
  time: number;
}

function guestCode(): string {
  return GUEST_FILES.map((name) =>
    fs
      .readFileSync(path.join(PACKAGE_ROOT, `runtime/ruby/sodalite/${name}.rb`), 'utf8')
      .replace(/^require_relative .*/gm, ''),
  ).join('\n');
}

/** The gem keeps only the latest call of each watch point. */
export class LazuliHelper implements AttachedHelper {
  readonly capabilities: readonly Capability[] = ['tools', 'watch', 'tracing', 'load-in-namespace'];
  readonly events = new Emitter<Record<string, unknown>>();
  private readonly points = new Map<string, WatchPoint>();
  private readonly changed = new Set<WatchPoint>();
  private trace: TracedCall[] = [];
  private maxTrace = 2000;
  private tracing = true;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private guest: Promise<unknown> | undefined;

  private readonly recorder: Recorder = {
    configure: ({ tracing, traces }) => {
      if (tracing !== this.tracing)
        this.sendWithoutWaiting({ op: 'set_trace', trace: Number(tracing) });
      [this.tracing, this.maxTrace] = [tracing, traces];
    },
    add: ({ id }) => {
      this.points.set(id, { id, isNamed: true, hits: 0, time: 0 });
      return { before: `(::NREPL.watch!(binding, ${quote(id)}); `, after: ')' };
    },
    confirm: () => true,
    discard: ({ id }) => {
      if (this.points.get(id)?.isNamed) this.sendWithoutWaiting({ op: 'unwatch', watch_id: id });
      return this.points.delete(id);
    },
    calls: ({ id }) => {
      const point = this.points.get(id);
      return point?.hits ? [{ number: point.hits, time: point.time }] : [];
    },
    locals: ({ id }) => this.inGuest('::Sodalite::Guest.locals(binding)', id),
    choose() {},
    trace: () => this.trace.slice(-this.maxTrace),
  };

  constructor(private readonly client: NreplClient) {}

  async call<T>(operation: string, args: object = {}): Promise<T> {
    const [module, name = ''] = operation.split('/');
    if (module === 'watch') return this.recorder[name as keyof Recorder](args as never) as T;
    if (module !== 'tooling') throw new UserError(`The nrepl-lazuli gem cannot do ${operation}.`);
    const { scope, namespace, ...subject } = args as { scope?: string; namespace?: string };
    const question = JSON.stringify({ ...subject, namespace: scope ? undefined : namespace });
    const code = `::Sodalite::Guest.ask(binding, ${quote(name)}, ${quote(question)})`;
    return JSON.parse(Buffer.from(await this.inGuest(code, scope), 'base64').toString()) as T;
  }

  value(printed: unknown): Value {
    return new Value(inspectedData(String(printed)), notation);
  }

  failure(data: unknown): Failure {
    return rubyCodec.failure(data as FailureData, undefined);
  }

  /** The first of a scope's watch points that has been hit. */
  pointIn(scope: string | undefined): WatchPoint | undefined {
    return scope
      ?.split(' ')
      .map((id) => this.points.get(id))
      .find((point) => point?.hits);
  }

  /** Without a `watch_id`, the gem takes the nearest binding above a line, even another method's. */
  bindingOf(point: WatchPoint | undefined): Message {
    return point && !point.isNamed ? {} : { watch_id: point?.id ?? '' };
  }

  /** Handles the hits that the gem pushes. Their lines count from 0. */
  receive(message: Message): void {
    const isNamed = message.op === 'hit_watch';
    if (!isNamed && (message.op !== 'hit_auto_watch' || !this.tracing)) return;
    const [file, line] = [textIn(message, 'file') ?? '', Number(message.line) + 1];
    const method = { label: path.basename(file), file, line };
    const id = isNamed ? (textIn(message, 'id') ?? '') : encodeURI(`${file}:${line}`);
    const point = this.points.get(id) ?? { id, isNamed, method, hits: 0, time: 0 };
    this.points.set(id, Object.assign(point, { hits: point.hits + 1, time: Date.now() }));
    if (!isNamed && this.trace.push({ ...method, label: '', depth: 0 }) > 2 * this.maxTrace)
      this.trace = this.trace.slice(-this.maxTrace);
    this.changed.add(point);
    this.timer ??= setTimeout(() => this.report(), REPORT_MS);
  }

  report(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const reports = [...this.changed].map(({ id, hits, method }) => ({
      id,
      hits,
      method,
      locals: [],
    }));
    this.changed.clear();
    if (reports.length > 0) this.events.emit('watches', reports);
  }

  close(): void {
    clearTimeout(this.timer);
    this.events.clear();
  }

  /** Some releases of the gem never answer these requests. */
  private sendWithoutWaiting(request: Message): void {
    this.client.send(request).catch(() => {});
  }

  private async inGuest(code: string, scope: string | undefined): Promise<string> {
    await (this.guest ??= this.evaluate(guestCode(), undefined));
    return this.evaluate(code, this.pointIn(scope));
  }

  private async evaluate(code: string, point: WatchPoint | undefined): Promise<string> {
    const { file, line } = point?.method ?? {};
    const reply = await this.client.ask({ op: 'eval', code, file, line, ...this.bindingOf(point) });
    const value = textIn(reply, 'value');
    if (value === undefined) throw new UserError(textIn(reply, 'ex') ?? 'The gem gave no answer.');
    return value;
  }
}
