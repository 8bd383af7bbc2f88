// Draws an interactive result, and runs its functions in the REPL.

import pLimit from 'p-limit';
import type { App } from '../../app/app';
import { evaluate } from '../../app/evaluate';
import { messageOf, UserError } from '../../model/errors';
import { plainFailure, type Failure } from '../../model/failure';
import type { Hiccup } from '../../model/hiccup';
import type { ViewHost } from '../../model/result';
import type { Value } from '../../model/value';
import { element } from '../../render/hiccup';
import { Patcher } from '../../render/patch';
import type { Script, Show } from '../config/script';

/** What `start` in runtime/editor/interactive.cljs gives. */
interface Running {
  state(): unknown;
  setState(state: unknown): void;
  draw: (show: Show) => Hiccup;
}

function contractOf(value: Value): Value {
  const map = value.kind === 'tagged' ? value.children[0] : value;
  if (!map?.get(':html'))
    throw new UserError(
      `An interactive result must be a map with :html, not ${value.text.slice(0, 80)}.`,
    );
  if (!map.isWhole)
    throw new UserError('This interactive result is too large for the REPL to send whole.');
  const fns = map.get(':fns');
  const isForm = ([key, form]: readonly [Value, Value]): boolean =>
    key.kind === 'keyword' && (form.kind === 'list' || form.kind === 'symbol');
  if (fns && fns.kind !== 'nil' && (fns.kind !== 'map' || !fns.entries.every(isForm)))
    throw new UserError("An interactive result's :fns must map keywords to quoted function forms.");
  return map;
}

/** A result whose :html runs in the editor, and whose :fns run in the REPL that it came from. */
export class InteractiveView {
  private readonly running: Running;
  private readonly fns: readonly (readonly [name: Value, form: Value])[];
  private readonly patcher: Patcher;
  /** The console makes and drops elements as it scrolls, with no event to say so. */
  private readonly shown = new Set<WeakRef<HTMLElement>>();
  /** The state as the REPL last printed it, which is exact where ClojureScript's data is not. */
  private received: { data: unknown; text: string };
  private failure: Failure | undefined;
  private readonly calls = pLimit(1);
  private unanswered = 0;

  constructor(
    private readonly app: App,
    private readonly script: Script,
    value: Value,
    private readonly host: ViewHost,
    private readonly namespace?: string,
  ) {
    const map = contractOf(value);
    this.fns = map.get(':fns')?.entries ?? [];
    this.patcher = new Patcher({ renderers: app.renderers, host });
    this.received = this.read(map.get(':state'));
    const { interpreter } = this.script;
    try {
      this.running = interpreter.call(
        interpreter.evaluate('sodalite.interactive/start'),
        interpreter.evaluate(`(quote ${map.get(':html')!.text})`),
        this.received.data,
        this.fns.map(([name]) => name.text.replace(/^:(.*\/)?/, '')),
        (index: number, target: string, extra: string[]) => this.enqueue(index, target, extra),
        () => this.redraw(),
      ) as Running;
    } catch (error) {
      throw new UserError(`The :html cannot run: ${this.script.explain(error).message}`);
    }
  }

  /** Each place that shows the result gets its own elements, and all follow the one state. */
  draw(): HTMLElement {
    const container = element(['div.sodalite-layout.sodalite-interactive']);
    this.shown.add(new WeakRef(container));
    this.fill(container);
    return container;
  }

  private read(state: Value | undefined): { data: unknown; text: string } {
    return {
      data: state ? this.script.interpreter.data.of(state) : null,
      text: state?.text ?? 'nil',
    };
  }

  private redraw(): void {
    for (const reference of this.shown) {
      const container = reference.deref();
      if (container) this.fill(container);
      else this.shown.delete(reference);
    }
  }

  private fill(container: HTMLElement): void {
    const { script, failure } = this;
    const options = { keepTyping: this.unanswered > 0 };
    try {
      const hiccup = script.interpreter.call(this.running.draw, script.show) as Hiccup;
      this.patcher.draw(
        container,
        ['<>', {}, hiccup, failure && ['sodalite/failure', { failure }]],
        options,
      );
    } catch (error) {
      this.patcher.draw(container, ['div.error', script.explain(error).message]);
    }
  }

  /** One at a time, so that each function gets the state that the one before it gave. */
  private enqueue(index: number, target: string, extra: string[]): void {
    this.unanswered++;
    void this.calls(async () => {
      const answer = await this.call(index, target, extra).catch((error: unknown) =>
        plainFailure(messageOf(error)),
      );
      this.unanswered--;
      this.failure = 'causes' in answer ? answer : undefined;
      if ('causes' in answer) return this.redraw();
      this.received = this.read(answer);
      this.running.setState(this.received.data);
    });
  }

  private async call(index: number, target: string, extra: string[]): Promise<Value | Failure> {
    const { app, namespace, received } = this;
    const [name, form] = this.fns[index]!;
    const connection = app.connections.all().find(({ host }) => host === this.host);
    if (!connection) throw new Error(`The REPL that ${name.text} runs in is not connected.`);
    const data = this.running.state();
    const state =
      data === received.data
        ? received.text
        : this.script.interpreter.bridge.print(data, null, null);
    const outcome = await evaluate(app, {
      code: `(${[form.text, target, `(quote ${state})`, ...extra].join(' ')})`,
      connection,
      show: 'nowhere',
      request: { namespace, lane: 'aside', page: 'whole' },
    });
    if (outcome?.type === 'failure') return outcome.failure;
    if (outcome?.type !== 'value') throw new Error(`${name.text} was interrupted.`);
    if (!outcome.value.isWhole) throw new Error(`The state that ${name.text} gave is too large.`);
    return outcome.value;
  }
}
