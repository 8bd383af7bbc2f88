// Shows the steps of one definition in its document: the expression, its value, and each line's.

import type { Connection } from '../../app/connections/connection';
import type { Definition, Extent, Step } from '../../model/debugging';
import type { Document, Mark, MarkStyle } from '../../model/document';
import { Disposables, type Disposable } from '../../model/events';
import type { Hiccup } from '../../model/hiccup';
import { Result, type ResultState } from '../../model/result';
import type { Range, SourceText, Span } from '../../model/text';
import type { Placement } from './definitions';

/** The result of a step. It holds the step's values for as long as it is retained. */
export function stepResult({ session, host }: Connection, step: Step, note: string): Result {
  const helper = session.helper!;
  const result = new Result('Step', host);
  const [value, locals] = [step.value, step.locals].map((data) =>
    data === undefined ? undefined : helper.value(data),
  );
  const failure = step.failure === undefined ? undefined : helper.failure(step.failure);
  const view = (hiccup: Hiccup, failed = false): ResultState => ({
    type: 'view',
    draw: () => hiccup,
    failed,
  });
  if (failure) {
    for (const { hold } of [failure, locals!]) result.keep(hold?.retain());
    const localsRow = [
      'div.sodalite-step-locals',
      ['span.sodalite-quiet', 'locals '],
      ['sodalite/value', { value: locals }],
    ];
    result.set(view([localsRow, ['sodalite/failure', { failure }]], true));
  } else if (value ?? locals) {
    result.set({ type: 'value', value: (value ?? locals)! });
  } else {
    result.set(view(['span.sodalite-quiet', 'This value was dropped to free memory.']));
  }
  const kind = step.isEntry ? 'arguments' : step.lazy && `not yet realised: ${step.lazy}`;
  result.setNote([kind, note].filter(Boolean).join(' · '));
  return result;
}

export class Display implements Disposable {
  readonly document: Document;
  private readonly life = new Disposables();
  private readonly whole: Mark;
  private readonly drawn = new Map<string, Disposable>();
  private drawnOn: SourceText | undefined;

  /** `onLost` is called when the definition is edited, or its document closed. */
  constructor(
    readonly unit: number,
    readonly definition: Definition,
    { document, start }: Placement,
    onLost: () => void,
  ) {
    this.document = document;
    const end = start + definition.text.length;
    this.whole = this.life.add(document.mark(document.source().blockOf({ start, end }).range));
    this.life.add(document.on('change', () => this.span ?? onLost()));
    this.life.add(document.on('close', onLost));
  }

  /** Where the definition is now. Undefined once its text has changed. */
  get span(): Span | undefined {
    const source = this.document.source();
    const span = this.whole.range && source.spanOf(this.whole.range);
    return span && source.text.slice(span.start, span.end) === this.definition.text
      ? span
      : undefined;
  }

  rangeOf([start, end]: Extent): Range {
    const base = this.span!.start;
    return this.document.source().blockOf({ start: base + start, end: base + end }).range;
  }

  show(step: Step, result: Result, bar: Hiccup): void {
    const { document } = this;
    const range = this.rangeOf(step.span);
    const [[firstRow]] = this.rangeOf([0, 0]);
    const wanted = new Map<string, () => Disposable>();
    const mark = (where: Range, style: MarkStyle): unknown =>
      wanted.set(JSON.stringify([where, style]), () => document.mark(where, style));

    const className = step.failure
      ? 'sodalite-step-form sodalite-step-threw'
      : 'sodalite-step-form';
    mark(range, { className, place: 'text' });
    for (const extent of step.notRun)
      mark(this.rangeOf(extent), { className: 'sodalite-step-not-run', place: 'text' });
    const source = document.source();
    for (const [index, label] of step.lines) {
      const row = firstRow + index;
      const { length } = source.line(row);
      const last: Range = [
        [row, Math.max(length - 1, 0)],
        [row, length],
      ];
      mark(last, { className: 'sodalite-step-line', place: 'line-end', label });
    }
    wanted.set(JSON.stringify(bar), () => document.enterMode('sodalite-stepping', bar));

    // Most of it stays from one step to the next, unless an edit has moved it.
    this.keepOnly(source === this.drawnOn ? wanted : undefined);
    this.drawnOn = source;
    for (const [key, draw] of wanted) if (!this.drawn.has(key)) this.drawn.set(key, draw());
    const options = { className: 'sodalite-step', apart: true };
    this.drawn.set('result', document.show(range, result, undefined, options));
    document.select([range[0], range[0]]);
  }

  dispose(): void {
    this.keepOnly(undefined);
    this.life.dispose();
  }

  private keepOnly(wanted: ReadonlyMap<string, unknown> | undefined): void {
    for (const [key, part] of this.drawn) {
      if (wanted?.has(key)) continue;
      this.drawn.delete(key);
      part.dispose();
    }
  }
}
