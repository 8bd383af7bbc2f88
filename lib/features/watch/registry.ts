// Keeps all watch points and their marks up to date, and adds them to evaluations.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import type { Cursor } from '../../app/cursor';
import type { Scope } from '../../app/feature';
import type { Evaluation } from '../../app/transforms';
import type { Document } from '../../model/document';
import { UserError } from '../../model/errors';
import { Emitter } from '../../model/events';
import { describeFailure } from '../../model/failure';
import { outcomeOf, type Outcome } from '../../model/session';
import type { Span } from '../../model/text';
import type { Capture, WatchReport } from '../../model/watching';
import { definitionOf, sitesOf, spanOf, topBlockOf, withCaptures } from './captures';
import { inRoutine, scopedRequest, tracedRequest } from './scope';
import { serverPaths } from './server-paths';
import { callWatchModule, WatchPoint } from './watch-point';

export class WatchPoints {
  /** A REPL has reported calls. */
  readonly events = new Emitter<{ hit: Connection }>();
  private readonly watches = new Set<WatchPoint>();
  /** The watch points that tracing made, by id, including those in files that are not open. */
  private readonly traced = new Map<Connection, Map<string, WatchReport>>();
  private readonly armed = new WeakMap<Evaluation, () => void>();
  private readonly known = new WeakSet<Document>();

  constructor(private readonly app: App) {
    const { events, subscriptions, editor } = app;
    subscriptions.add(events.on('connect', (connection) => this.listen(connection)));
    subscriptions.add(events.on('disconnect', ({ connection }) => this.forget(connection)));
    subscriptions.add(events.on('didEvaluate', (event) => this.confirmArmed(event)));
    for (const name of ['open', 'activate'] as const)
      subscriptions.add(
        editor.workspace.on(name, (document) => document && this.markAll(document)),
      );
  }

  all(): WatchPoint[] {
    return [...this.watches];
  }

  /** Those of the routine around a span, the most fitting first. */
  around(
    document: Document,
    span: Span,
    connection = this.app.connections.for(document),
  ): WatchPoint[] {
    this.markAll(document);
    const own = this.in(document, connection);
    const routine = own[0]?.watching.routineAt(document.source(), span.start, span.end);
    return routine && span.end <= routine.end ? inRoutine(own, routine, span) : [];
  }

  add(
    connection: Connection,
    document: Document,
    span: Span,
    report: WatchReport,
    capture?: Capture,
  ): WatchPoint {
    const browse = (): void =>
      this.app.attempt(async () => (await import('./calls-view')).showCalls(this.app, watch));
    const watch: WatchPoint = new WatchPoint(connection, document, span, report, browse, capture);
    this.watches.add(watch);
    if (!this.known.has(document)) document.on('close', () => this.closeDocument(document));
    this.known.add(document);
    return watch;
  }

  /** Frees their calls, and restores their routines as they were last evaluated. */
  async remove(all: readonly WatchPoint[]): Promise<void> {
    for (const watch of all.filter(({ capture }) => capture?.installs)) {
      this.drop(watch);
      const source = watch.definition && topBlockOf(watch.definition);
      await callWatchModule(watch.connection, 'discard', { id: watch.id, source });
    }
    const watches = all.filter(({ capture }) => !capture?.installs);
    const current = await Promise.all(watches.map((watch) => this.discard(watch)));
    const restored = new Set<WatchPoint>();
    for (const [index, watch] of watches.entries()) {
      if (!watch.definition || !current[index] || restored.has(watch)) continue;
      for (const [other] of watch.definition.sites) restored.add(other);
      await this.restore(watch);
    }
  }

  /** Gives false when its routine has since been redefined without it. */
  discard(watch: WatchPoint): Promise<boolean> {
    const { id, connection } = watch;
    for (const twin of this.watches) if (twin.id === id) this.drop(twin);
    this.traced.get(connection)?.delete(id);
    return callWatchModule(connection, 'discard', { id });
  }

  /** Tells the runtime that a routine was evaluated. False when the capture is not part of it. */
  confirm(watch: WatchPoint): Promise<boolean> {
    const { id, title: name, definition, place } = watch;
    return callWatchModule(watch.connection, 'confirm', {
      id,
      name,
      place,
      namespace: definition?.request.namespace,
    });
  }

  dispose(): void {
    for (const watch of this.watches) this.drop(watch);
  }

  private in(document: Document, connection: Connection | undefined): WatchPoint[] {
    return this.all().filter((one) => one.document === document && one.connection === connection);
  }

  private drop(watch: WatchPoint): void {
    if (this.watches.delete(watch)) watch.dispose();
  }

  private async restore({ connection, definition, title, watching }: WatchPoint): Promise<void> {
    const { request, sites } = definition!;
    // Any other top block keeps its captures, which now do nothing.
    if (!watching.onlyDefines(request.code)) return;
    const left = [...sites].filter(([watch]) => this.watches.has(watch));
    const code = withCaptures(request.code, left);
    const outcome = await outcomeOf(connection.session, { ...request, code });
    if (outcome.type === 'failure') {
      const cause = describeFailure(outcome.failure);
      throw new UserError(`The watch point is gone, but ${title} could not be restored.`, cause);
    }
    await Promise.all(left.map(([watch]) => this.confirm(watch)));
  }

  private listen(connection: Connection): void {
    const traced = new Map<string, WatchReport>();
    this.traced.set(connection, traced);
    connection.session.helper?.events.on('watches', (data) => {
      const reports = new Map((data as WatchReport[]).map((report) => [report.id, report]));
      for (const report of reports.values()) if (report.method) traced.set(report.id, report);
      for (const watch of this.watches) {
        const report = watch.connection === connection && reports.get(watch.id);
        if (report) watch.update(report);
      }
      for (const document of this.app.editor.workspace.documents())
        this.mark(connection, document, reports.values());
      this.events.emit('hit', connection);
    });
  }

  private forget(connection: Connection): void {
    this.traced.delete(connection);
    for (const watch of this.watches) if (watch.connection === connection) this.drop(watch);
  }

  private closeDocument(document: Document): void {
    const own = this.all().filter((watch) => watch.document === document);
    const added = own.filter(({ capture }) => capture);
    for (const watch of own) this.drop(watch);
    // Closing a file must run no code. A discarded capture does nothing.
    this.app.attempt(() => Promise.all(added.map((watch) => this.discard(watch))));
  }

  private markAll(document: Document): void {
    for (const [connection, reports] of this.traced)
      if (reports.size > 0) this.mark(connection, document, reports.values());
  }

  /** Marks the traced methods of a document that have no mark yet, or have lost it to an edit. */
  private mark(connection: Connection, document: Document, reports: Iterable<WatchReport>): void {
    const { watching, name } = connection.language;
    if (document.language !== name) return;
    const files = serverPaths(connection, document);
    const marked = new Map(this.in(document, connection).map((watch) => [watch.id, watch]));
    for (const report of reports) {
      const earlier = marked.get(report.id);
      if (!report.method || !files.includes(report.method.file) || earlier?.routine) continue;
      if (earlier) this.drop(earlier);
      const span = watching?.findMethod?.(document.source(), report.method);
      if (!span) continue;
      // A block that was evaluated again on another line has a new id.
      for (const old of report.method.block ? this.in(document, connection) : []) {
        // When this fails the REPL is gone already.
        if (!old.capture && old.offset === span.start) this.discard(old).catch(() => {});
      }
      this.add(connection, document, span, report);
    }
  }

  /** Gives an evaluation the locals of a caught call, or adds the captures of its watch points. */
  transform(evaluation: Evaluation): Promise<unknown> | undefined {
    const { connection, document, request, unit } = evaluation;
    const tracing = connection.session.can('tracing');
    const span = document && (this.watches.size > 0 || tracing) && spanOf(evaluation);
    if (!span) return undefined;
    const added = this.in(document, connection).filter(({ capture }) => capture);
    const lost = added.filter(
      ({ offset, watching }) =>
        offset === undefined || !watching.siteFrom(document.source(), offset),
    );
    // In text that does not parse, a watch point may only seem to be lost.
    const discarding =
      lost.length > 0 && !connection.language.syntaxProblem(document.source().text)
        ? Promise.all(lost.map((watch) => this.discard(watch)))
        : undefined;

    const sites = sitesOf(evaluation, added);
    const routine =
      unit === 'top-block' || unit === 'file'
        ? undefined
        : connection.language.watching?.routineAt(document.source(), span.start, span.end);
    const isInside =
      routine && span.end <= routine.end && (routine.start < span.start || span.end < routine.end);
    const around = isInside ? this.around(document, span, connection) : [];
    if (isInside && (tracing || around.length > 0)) {
      if (!request.scope)
        evaluation.request = tracing
          ? tracedRequest(evaluation, span, routine, this.in(document, connection))
          : scopedRequest(evaluation, span, around);
    } else if (sites.size > 0) {
      evaluation.request = { ...request, code: withCaptures(request.code, sites) };
      const definitions = [...sites.keys()].map((one) => [one, definitionOf(one, added)] as const);
      this.armed.set(evaluation, () => {
        for (const [watch, definition] of definitions) watch.armed(definition);
        for (const [watch] of definitions)
          // When this fails the watch point, or its REPL, is gone already.
          if (this.watches.has(watch)) this.confirm(watch).catch(() => {});
      });
    }
    return discarding;
  }

  private confirmArmed({
    evaluation,
    outcome,
  }: {
    evaluation: Evaluation;
    outcome: Outcome;
  }): void {
    if (outcome.type === 'value') this.armed.get(evaluation)?.();
  }
}

/** The caught call whose locals code at an offset would see. */
export function scopeAt(app: App, document: Document, offset: number): Scope | undefined {
  const around = app.part(WatchPoints).around(document, { start: offset, end: offset });
  const hit = around.find(({ report }) => report.hits > 0);
  return hit && { ...hit.report, offset: hit.offset };
}

/** The watch points of the routine at the cursor: those on its line first, then the nearest. */
export function watchesAt(app: App, { document, source, offset }: Cursor): WatchPoint[] {
  const [row] = source.pointAt(offset);
  const isOnLine = (watch: WatchPoint): boolean => source.pointAt(watch.offset ?? 0)[0] === row;
  const around = app.part(WatchPoints).around(document, { start: offset, end: offset });
  return around.sort((a, b) => Number(isOnLine(b)) - Number(isOnLine(a)));
}
