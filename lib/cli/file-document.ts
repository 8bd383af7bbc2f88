// The Document that the command line and most specs use in place of a Pulsar editor.

import { languageOfPath } from '../languages';
import type { Document, DocumentEvents, Mark, MarkStyle, ShowOptions } from '../model/document';
import { disposable, Disposables, Emitter, type Disposable } from '../model/events';
import type { Hiccup } from '../model/hiccup';
import type { LanguageName } from '../model/language';
import type { Result } from '../model/result';
import { comparePoints, SourceText, type Point, type Range, type Span } from '../model/text';

interface Tracked {
  span: Span;
  style?: MarkStyle;
  result?: Result;
  options?: ShowOptions;
  /** Disposed on any edit inside a result's range, or when all of a mark's text is deleted. */
  readonly life: Disposables;
}

/** A file's text in memory. Edits never reach the disk. */
export class FileDocument extends Emitter<DocumentEvents> implements Document {
  readonly hints = new Set<Hiccup>();
  /** The bar of each mode that it is in, by the mode's class. */
  readonly modes = new Map<string, Hiccup>();
  private text: SourceText;
  private selected: Range = [
    [0, 0],
    [0, 0],
  ];
  private earlierSelections: readonly Range[] = [];
  private readonly tracked = new Set<Tracked>();

  constructor(
    readonly path: string | undefined,
    text: string,
    readonly language: LanguageName | undefined = languageOfPath(path ?? '')?.name,
  ) {
    super();
    this.text = new SourceText(text);
  }

  source(): SourceText {
    return this.text;
  }

  selection(): Range {
    return this.selected;
  }

  selections(): Range[] {
    return [...this.earlierSelections, this.selected].sort((a, b) => comparePoints(a[0], b[0]));
  }

  addSelection(range: Range): void {
    const earlier = this.selections();
    this.select(range);
    this.earlierSelections = earlier;
  }

  select(range: Range): void {
    this.earlierSelections = [];
    this.selected = range;
    this.emit('move', undefined);
  }

  replace(range: Range, inserted: string, cursor?: Point): void {
    const { start, end } = this.text.spanOf(range);
    const growth = inserted.length - (end - start);
    this.text = new SourceText(
      this.text.text.slice(0, start) + inserted + this.text.text.slice(end),
    );
    for (const one of this.tracked) {
      const { span } = one;
      if (start >= span.end) continue;
      if (end <= span.start) one.span = { start: span.start + growth, end: span.end + growth };
      else if (one.result || (start <= span.start && end >= span.end)) one.life.dispose();
      else one.span = { start: Math.min(span.start, start), end: Math.max(span.end, end) + growth };
    }
    const at = cursor ?? this.text.pointAt(start + inserted.length);
    this.emit('change', undefined);
    this.select([at, at]);
  }

  mark(range: Range, style?: MarkStyle): Mark {
    const one = this.track(range, { style });
    const rangeNow = (): Range | undefined =>
      one.life.disposed ? undefined : this.text.blockOf(one.span).range;
    return {
      get range() {
        return rangeNow();
      },
      restyle: (next) => void (one.style = next),
      dispose: () => one.life.dispose(),
    };
  }

  /** The marks that have a style. */
  marks(): { range: Range; style: MarkStyle }[] {
    return [...this.tracked].flatMap(({ span, style }) =>
      style ? [{ range: this.text.blockOf(span).range, style }] : [],
    );
  }

  show(
    range: Range,
    result: Result,
    onGone: () => void = () => {},
    options?: ShowOptions,
  ): Disposable {
    const retainer = result.retain();
    if (!options?.apart && !options?.joins)
      for (const other of this.shown(range[1][0])) if (!other.options?.apart) other.life.dispose();
    const { life } = this.track(range, { result, options });
    life.add(retainer);
    life.add(disposable(onGone));
    return life;
  }

  results(row?: number): Result[] {
    return this.shown(row).map(({ result }) => result!);
  }

  clearResults(row?: number): void {
    for (const { life } of this.shown(row)) life.dispose();
  }

  focusResult(): void {
    // A terminal has no focus to move.
  }

  hint(_row: number, view: Hiccup): Disposable {
    this.hints.add(view);
    return disposable(() => this.hints.delete(view));
  }

  enterMode(className: string, bar?: Hiccup): Disposable {
    this.modes.set(className, bar);
    return disposable(() => this.modes.get(className) === bar && this.modes.delete(className));
  }

  close(): void {
    for (const { life } of this.tracked) life.dispose();
    this.emit('close', undefined);
  }

  private shown(row: number | undefined): Tracked[] {
    return [...this.tracked].filter(
      ({ result, span }) => result && (row === undefined || this.text.pointAt(span.end)[0] === row),
    );
  }

  private track(range: Range, what: Pick<Tracked, 'style' | 'result' | 'options'>): Tracked {
    const one = { ...what, span: this.text.spanOf(range), life: new Disposables() };
    this.tracked.add(one);
    one.life.add(disposable(() => this.tracked.delete(one)));
    return one;
  }
}
