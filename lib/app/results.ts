// Makes results, and shows them under code in a document.

import type { Document, ShowOptions } from '../model/document';
import { Disposables, type Disposable } from '../model/events';
import type { Failure } from '../model/failure';
import type { Hiccup } from '../model/hiccup';
import { Result, type ResultState, type ViewHost } from '../model/result';
import type { Location, Range } from '../model/text';
import type { App } from './app';
import { lineRange } from './cursor';

export function resultOf(label: string, host: Result['host'], state: ResultState): Result {
  const result = new Result(label, host);
  result.set(state);
  return result;
}

export function viewOf(label: string, host: Result['host'], view: Hiccup): Result {
  return resultOf(label, host, { type: 'view', draw: () => view });
}

const MAX_MARKS = 50;

/** Marks the project's lines in a trace, in the documents that are open now or open later. */
function markTrace(app: App, failure: Failure, host: ViewHost): Disposable {
  const { workspace } = app.editor;
  const marks = new Disposables();
  const own = failure.frames.filter(({ origin }) => origin === 'project');
  const sources = [failure.source, ...own.map(({ source }) => source)].slice(0, MAX_MARKS);
  const markIn = (document: Document, locations: readonly (Location | undefined)[]): void => {
    const lines = locations.flatMap((at) =>
      at && at.path === document.path && at.line ? [at.line] : [],
    );
    for (const line of new Set(lines)) {
      if (line > document.source().lineCount) continue;
      const range = lineRange(document.source(), line - 1);
      marks.add(document.mark(range, { className: 'sodalite-trace-line', place: 'line' }));
    }
  };
  app.attempt(async () => {
    const locations = await Promise.all(sources.map((source) => source && host.locate(source)));
    for (const document of workspace.documents()) markIn(document, locations);
    marks.add(workspace.on('open', (document) => markIn(document, locations)));
  });
  return marks;
}

/** Shows a result under a range, and marks the lines of its trace for as long as it stays. */
export function showInline(
  app: App,
  document: Document,
  range: Range,
  result: Result,
  options?: ShowOptions,
): Disposable {
  const whileShown = new Disposables();
  let marked: Failure | undefined;
  const update = (): void => {
    const { state } = result;
    if (state.type !== 'failure' || state.failure === marked) return;
    marked = state.failure;
    whileShown.add(markTrace(app, marked, result.host));
  };
  whileShown.add(result.events.on('change', update));
  update();
  return document.show(range, result, () => whileShown.dispose(), options);
}

/** The place for a result that the REPL has yet to give. It follows edits made meanwhile. */
export class PendingResult {
  private static readonly latest = new WeakMap<Document, PendingResult>();
  private readonly mark;

  constructor(
    private readonly app: App,
    private readonly document: Document,
    range: Range,
  ) {
    this.mark = document.mark(range);
    PendingResult.latest.set(document, this);
  }

  /** Shows the result of `work`, unless the range was deleted or a later question was asked. */
  async show(work: () => Promise<Result | undefined>): Promise<void> {
    try {
      const result = await work();
      const { range } = this.mark;
      if (result && range && PendingResult.latest.get(this.document) === this)
        showInline(this.app, this.document, range, result);
    } finally {
      this.mark.dispose();
    }
  }
}
