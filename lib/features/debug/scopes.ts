// Gives evaluations and tools in a function the locals of its step, or its paused thread.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import type { CallSource, Scope } from '../../app/feature';
import type { Evaluation } from '../../app/transforms';
import type { Document } from '../../model/document';
import type { Span } from '../../model/text';
import { Pauses } from './pauses';
import { contains, Points } from './points';
import { Stepper } from './stepper';

/** The scope of code at a span. Evaluating a whole definition defines it, and has none. */
function scopeOf(
  app: App,
  document: Document,
  span: Span,
  connection?: Connection,
): Scope | undefined {
  const isPartOf = (whole: Span | undefined): boolean =>
    contains(whole, span) && !contains(span, whole);
  const open = app.part(Stepper).current;
  if (
    open?.step &&
    open.display?.document === document &&
    open.connection === connection &&
    isPartOf(open.display.span)
  ) {
    const id = open.isAtPause
      ? `debug-pause:${open.pause!.id}`
      : `debug-steps:${open.view} ${open.step.step}`;
    return { id, locals: open.step.names ?? [] };
  }
  // A thread stays paused when its display has ended, as it does on an edit.
  const { chosen, all } = app.part(Pauses);
  const pause = [...(chosen ? [chosen] : []), ...all].find(({ breakpoint }) => {
    const point = app.part(Points).get(breakpoint);
    return point?.document === document && point.connection === connection && isPartOf(point.span);
  });
  return pause && { id: `debug-pause:${pause.id}`, locals: [] };
}

export function transform(app: App, evaluation: Evaluation): Promise<unknown> | undefined {
  const { connection, document, range, request, unit } = evaluation;
  const isInside = document && range && unit !== 'file' && unit !== 'top-block';
  const scope = isInside && scopeOf(app, document, document.source().spanOf(range), connection);
  if (scope) {
    // The paused thread may be that of the user's lane.
    const lane = app.part(Pauses).all.length > 0 ? 'aside' : request.lane;
    evaluation.request = { ...request, scope: scope.id, lane };
  }
  return app.part(Points).pending;
}

export function scopeAt(app: App, document: Document, offset: number): Scope | undefined {
  return scopeOf(app, document, { start: offset, end: offset }, app.connections.for(document));
}

export function callsAt(app: App, document: Document, offset: number): CallSource | undefined {
  return app
    .part(Points)
    .recorded()
    .find((one) => one.document === document && contains(one.span, { start: offset, end: offset }));
}

export function afterReload(app: App, connection: Connection): Promise<unknown> | undefined {
  const points = app.part(Points);
  return points.rearm(points.of(connection));
}
