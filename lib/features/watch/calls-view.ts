// Shows the calls that a watch point caught, with their locals, in the inspector.

import type { App } from '../../app/app';
import type { CallSource } from '../../app/feature';
import { Disposables } from '../../model/events';
import type { Hiccup } from '../../model/hiccup';
import { Result } from '../../model/result';
import type { Value } from '../../model/value';
import type { CaughtCall } from '../../model/watching';
import { click, count } from '../../render/controls';
import { callWatchModule } from './watch-point';

export const CALLS_PER_PAGE = 20;

interface CallWithLocals extends CaughtCall {
  readonly locals?: Value;
}

export function callHeading({ number, time, thread, behind }: CaughtCall): string {
  const clock = new Date(time).toTimeString().slice(0, 8);
  return [`call ${number}`, clock, thread, behind && 'tracing paused after it']
    .filter(Boolean)
    .join(' · ');
}

/** The kept calls, the newest `wanted` with their locals, which stay alive as long as `life`. */
export async function fetchCalls(
  watch: CallSource,
  wanted: number,
  life: Disposables,
): Promise<CallWithLocals[]> {
  const { connection, id, module } = watch;
  const calls = await callWatchModule(connection, 'calls', { id }, { module });
  const withLocals = async (call: CaughtCall): Promise<CallWithLocals> => {
    const args = { id, number: call.number };
    // A busy function may have pushed the call out since it was listed.
    const data = await callWatchModule(connection, 'locals', args, {
      module,
      interruptible: true,
    }).catch(() => {});
    const locals = data ? connection.session.helper!.value(data) : undefined;
    if (locals?.hold) life.add(locals.hold.retain());
    return { ...call, locals };
  };
  return Promise.all(calls.map((call, index) => (index < wanted ? withLocals(call) : call)));
}

/** One watch point's calls in the inspector. It changes only when asked, so open trees stay open. */
class CallsView {
  readonly result: Result;
  private life = new Disposables();
  private calls: readonly CallWithLocals[] = [];
  private shown = CALLS_PER_PAGE;
  private closed = false;

  constructor(
    private readonly app: App,
    private readonly watch: CallSource,
  ) {
    this.result = new Result(`Calls of ${watch.title}`, watch.connection.host);
    this.result.keep(watch.events.on('remove', () => this.close()));
    this.result.events.on('release', () => this.close());
  }

  async load(): Promise<void> {
    const life = new Disposables();
    const calls = await fetchCalls(this.watch, this.shown, life);
    if (this.closed) return life.dispose();
    this.life.dispose();
    [this.life, this.calls] = [life, calls];
    this.result.set({ type: 'view', draw: () => this.draw() });
  }

  private close(): void {
    this.closed = true;
    this.life.dispose();
    this.calls = [];
    this.result.set({
      type: 'view',
      draw: () => ['span.sodalite-quiet', 'The watch point is gone.'],
    });
  }

  private action(label: string, work: () => unknown = () => {}): Hiccup {
    const run = async (): Promise<void> => {
      await work();
      await this.load();
    };
    return ['button.sodalite-watch-action', { onclick: click(() => this.app.attempt(run)) }, label];
  }

  private draw(): Hiccup {
    const { calls, shown, watch } = this;
    const choose = (number?: number) => () =>
      callWatchModule(
        watch.connection,
        'choose',
        { id: watch.id, number },
        { module: watch.module },
      );
    const chosen = calls.find((call) => call.chosen);
    const row = (call: CallWithLocals): Hiccup => [
      'div.sodalite-call',
      { class: { 'sodalite-call-in-use': call === (chosen ?? calls[0]) } },
      [
        'div.sodalite-quiet',
        callHeading(call),
        ' ',
        watch.open
          ? this.action('step through', () => watch.open!(call.number))
          : call.chosen
            ? ['strong', 'chosen']
            : this.action('choose', choose(call.number)),
      ],
      call.locals
        ? ['sodalite/value', { value: call.locals, open: call === (chosen ?? calls[0]) }]
        : ['span.sodalite-quiet', 'no longer kept'],
    ];
    return [
      'div.sodalite-calls',
      [
        'div.sodalite-quiet',
        calls[0] ? `${calls.length} of ${count(calls[0].number, 'call')} ` : 'No call yet ',
        this.action('refresh'),
        chosen && !watch.open && ['<>', ' ', this.action('follow the latest', choose())],
      ],
      calls.slice(0, shown).map(row),
      calls.length > shown && this.action('older calls', () => (this.shown += CALLS_PER_PAGE)),
    ];
  }
}

export async function showCalls(app: App, watch: CallSource): Promise<void> {
  const view = new CallsView(app, watch);
  const retainer = view.result.retain();
  try {
    await view.load();
    app.editor.inspector.add('pinned', view.result, watch.id);
  } finally {
    retainer.dispose();
  }
  await app.editor.inspector.open();
}
