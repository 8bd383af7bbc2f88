// A recorded function or a breakpoint: its place in a document, and its badge in the gutter.

import { randomUUID } from 'node:crypto';
import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import type { CallSource } from '../../app/feature';
import type { Armed, Target } from '../../model/debugging';
import type { Document, Mark, MarkStyle } from '../../model/document';
import { Emitter } from '../../model/events';
import type { Span } from '../../model/text';
import { count } from '../../render/controls';
import { callDebugger } from './helper';
import { Stepper } from './stepper';

type Source = Omit<Target, 'id'> & { readonly offset: number };

export abstract class Point {
  readonly id = randomUUID();
  readonly events = new Emitter<{ remove: undefined }>();
  title = '';
  /** Why it is not in the running code. */
  problem: string | undefined;
  /** Its function is not in the REPL, as in the middle of a refresh. */
  isUndefined = false;
  private mark: Mark | undefined;
  private armedWith: Source | undefined;

  constructor(
    protected readonly app: App,
    readonly connection: Connection,
    readonly document: Document,
    offset: number,
  ) {
    this.moveTo(offset);
  }

  protected abstract send(source: Source): Promise<Armed | undefined>;
  protected abstract style(): Omit<MarkStyle, 'place'>;

  /** Undefined once its text has been deleted. */
  get offset(): number | undefined {
    const range = this.mark?.range;
    return range && this.document.source().offsetAt(range[0]);
  }

  /** The top block that it is in. */
  get span(): Span | undefined {
    const { offset } = this;
    const source = this.document.source();
    const block =
      offset === undefined ? undefined : this.connection.language.topBlock(source, offset);
    return block && source.spanOf(block.range);
  }

  /** Puts it in the running function. Gives false if its top block defines none. */
  async arm(): Promise<boolean> {
    const { document, armedWith } = this;
    const text = document.source();
    const { span, offset } = this;
    const now = span && this.sourceAt(span, offset!);
    let armed = now && (await this.send(now));
    if (armed && !armed.problem) {
      this.armedWith = now;
      if (armed.span && this.mark && text === document.source())
        this.moveTo(span!.start + armed.span[0]);
    } else if (armedWith && armedWith.text !== now?.text) {
      // The edited text may not have been evaluated yet.
      armed = await this.send(armedWith);
    }
    this.title = armed?.name ?? this.title;
    this.problem = armed ? armed.problem : 'it is no longer defined';
    this.isUndefined = !armed;
    this.restyle();
    return armed !== undefined;
  }

  dispose(): void {
    this.mark?.dispose();
    this.mark = undefined;
    this.events.emit('remove', undefined);
  }

  protected restyle(): void {
    const style = this.style();
    const idle = this.problem && {
      className: `${style.className} sodalite-debug-idle`,
      tooltip: `This has no effect on ${this.title} at present: ${this.problem}.`,
    };
    this.mark?.restyle({ ...style, ...idle, place: 'gutter' });
  }

  private sourceAt({ start, end }: Span, offset: number): Source {
    const { language } = this.connection;
    const source = this.document.source();
    const namespace =
      language.namespace(source, start)?.name ??
      this.app.hooks.borrowedNamespace?.(this.app, this.document) ??
      language.defaultNamespace!;
    return { namespace, text: source.text.slice(start, end), offset: offset - start };
  }

  private moveTo(start: number): void {
    const source = this.document.source();
    const end = Math.min(start + 1, source.text.length);
    this.mark?.dispose();
    this.mark = this.document.mark(source.blockOf({ start, end }).range);
  }
}

export class RecordedFunction extends Point implements CallSource {
  readonly module = 'debug-live';
  private hits = 0;

  setHits(hits: number): void {
    this.hits = hits;
    this.restyle();
  }

  async open(number: number): Promise<void> {
    const { app, connection, id } = this;
    const stepper = app.part(Stepper);
    const earlier = stepper.current;
    await stepper.open(connection, (view) =>
      callDebugger(connection, 'debug-live/open', { id, number, view }),
    );
    const opened = stepper.current;
    if (opened !== earlier) opened?.life.add(this.events.on('remove', () => opened.dispose()));
  }

  protected send({ namespace, text }: Source): Promise<Armed | undefined> {
    const calls = this.app.editor.preferences.get('watch-calls');
    return callDebugger(this.connection, 'debug-live/record', {
      id: this.id,
      namespace,
      text,
      calls,
    });
  }

  protected style(): Omit<MarkStyle, 'place'> {
    const { app, hits } = this;
    return {
      className: `sodalite-watch sodalite-watch-${hits > 0 ? 'hit' : 'waiting'} sodalite-recorded`,
      label: hits > 999 ? '1k+' : String(hits),
      tooltip: `Recording ${this.title}: ${count(hits, 'call')}`,
      onClick: () =>
        app.attempt(async () => (await import('../watch/calls-view')).showCalls(app, this)),
    };
  }
}

export class Breakpoint extends Point {
  condition: string | undefined;

  protected send(source: Source): Promise<Armed | undefined> {
    const { connection, id, condition } = this;
    return callDebugger(connection, 'debug-live/set-breakpoint', { id, ...source, condition });
  }

  protected style(): Omit<MarkStyle, 'place'> {
    const { condition } = this;
    return {
      className: 'sodalite-breakpoint',
      label: condition ? '?' : '',
      tooltip: condition ? `Pauses when ${condition}` : 'Breakpoint',
    };
  }
}
