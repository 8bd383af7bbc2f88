// Keeps the recorded functions and breakpoints, and puts them back in code that is redefined.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import type { Evaluation } from '../../app/transforms';
import type { Document } from '../../model/document';
import type { Disposable } from '../../model/events';
import type { Span } from '../../model/text';
import { callDebugger } from './helper';
import { Breakpoint, RecordedFunction, type Point } from './point';
import { usedIn } from './usage';

export function contains(outer: Span | undefined, inner: Span | undefined): boolean {
  return !!outer && !!inner && outer.start <= inner.start && inner.end <= outer.end;
}

export class Points implements Disposable {
  private readonly points = new Map<string, Point>();
  private readonly known = new WeakSet<Connection | Document>();
  private rearming: Promise<unknown> | undefined;

  constructor(private readonly app: App) {
    const { events, subscriptions } = app;
    usedIn.add(app);
    subscriptions.add(events.on('disconnect', ({ connection }) => this.drop(this.of(connection))));
    subscriptions.add(events.on('didEvaluate', ({ evaluation }) => this.follow(evaluation)));
  }

  /** Resolves when the points are back in what was last redefined. Undefined if they are. */
  get pending(): Promise<unknown> | undefined {
    return this.rearming;
  }

  get(id: string): Point | undefined {
    return this.points.get(id);
  }

  recorded(): RecordedFunction[] {
    return this.all().filter((point) => point instanceof RecordedFunction);
  }

  breakpoints(): Breakpoint[] {
    return this.all().filter((point) => point instanceof Breakpoint);
  }

  of(connection: Connection): Point[] {
    return this.all().filter((point) => point.connection === connection);
  }

  add(point: Point): void {
    const { connection, document } = point;
    this.points.set(point.id, point);
    if (!this.known.has(connection)) this.listen(connection);
    if (!this.known.has(document)) this.observe(document);
    this.known.add(connection).add(document);
  }

  /** Puts their functions back, and frees their calls. */
  async remove(points: readonly Point[]): Promise<void> {
    this.drop(points);
    for (const connection of new Set(points.map((point) => point.connection))) {
      const ids = points.filter((point) => point.connection === connection).map(({ id }) => id);
      await callDebugger(connection, 'debug-live/discard', { ids });
    }
  }

  rearm(points: readonly Point[]): Promise<unknown> | undefined {
    if (points.length === 0) return this.rearming;
    const work = async (earlier: Promise<unknown> | undefined): Promise<void> => {
      await earlier;
      for (const point of points) {
        if (!this.points.has(point.id)) continue;
        await point.arm();
        // It was removed while the runtime was putting it back.
        if (!this.points.has(point.id)) await this.remove([point]);
      }
    };
    const rearming: Promise<unknown> = work(this.rearming)
      .catch((error: unknown) => this.points.has(points[0]!.id) && this.app.report(error))
      .finally(() => this.rearming === rearming && (this.rearming = undefined));
    return (this.rearming = rearming);
  }

  dispose(): void {
    this.drop(this.all());
  }

  private all(): Point[] {
    return [...this.points.values()];
  }

  private drop(points: readonly Point[]): void {
    for (const point of points) if (this.points.delete(point.id)) point.dispose();
  }

  private follow({ connection, document, range, request }: Evaluation): void {
    const evaluated = range && document?.source().spanOf(range);
    const defined = this.of(connection).filter(
      (point) =>
        point.isUndefined ||
        (point.document === document && (request.isFile || contains(evaluated, point.span))),
    );
    void this.rearm(defined);
  }

  private listen({ session }: Connection): void {
    const { events } = session.helper!;
    events.on('debug-hits', (data) => {
      const { id, hits } = data as { id: string; hits: number };
      (this.points.get(id) as RecordedFunction | undefined)?.setHits(hits);
    });
    events.on('debug-redefined', (id) => {
      const point = this.points.get(id as string);
      if (point) void this.rearm([point]);
    });
  }

  private observe(document: Document): void {
    const removeWhere = (test: (point: Point) => boolean): void => {
      const gone = this.all().filter((point) => point.document === document && test(point));
      if (gone.length > 0) this.app.attempt(() => this.remove(gone));
    };
    document.on('change', () => removeWhere(({ offset }) => offset === undefined));
    document.on('close', () => removeWhere(() => true));
  }
}
