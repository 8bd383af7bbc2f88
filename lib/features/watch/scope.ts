// Gives code inside a watched routine the locals of a caught call.

import type { Evaluation } from '../../app/transforms';
import type { EvalRequest } from '../../model/session';
import type { Block, Span } from '../../model/text';
import type { Routine } from '../../model/watching';
import type { WatchPoint } from './watch-point';

/**
 * A routine's watch points, the most fitting for a span first: the nearest that the code has passed
 * when it gets there, then the nearest after it, then the one that tracing made, and last those in
 * blocks that the span is not in.
 */
export function inRoutine(all: readonly WatchPoint[], routine: Routine, span: Span): WatchPoint[] {
  const distance = ({ offset = 0, capture, watching, document }: WatchPoint): number => {
    if (!capture) return routine.end;
    const scope = watching.scopeOf?.(document.source(), offset);
    if (scope && (span.start < scope.start || scope.end < span.end)) return routine.end + offset;
    return offset <= span.start ? span.start - offset : offset;
  };
  return all
    .filter((watch) => watch.routine?.start === routine.start)
    .sort((a, b) => distance(a) - distance(b));
}

function withScope(
  request: EvalRequest,
  watches: readonly WatchPoint[],
  block?: Block,
): EvalRequest {
  const scope = watches.map(({ id }) => id).join(' ');
  return { ...request, scope, ...(block && { code: block.text, start: block.range[0] }) };
}

/** `around` has the routine's watch points, the most fitting first. */
export function scopedRequest(
  { request, document, unit }: Evaluation,
  span: Span,
  around: readonly WatchPoint[],
): EvalRequest {
  const source = document!.source();
  const isAsWritten = unit === 'block' && request.code === source.blockOf(span).text;
  const pipeline = isAsWritten && around[0]!.watching.pipelineTo?.(source, span);
  if (!pipeline) return withScope(request, around);
  // Starting from a caught value spares the earlier steps, and their effects, a second run.
  for (const watch of around) {
    const { offset, report } = watch;
    const rest = report.threaded && offset !== undefined && pipeline.from(offset, report.threaded);
    if (rest) return withScope(request, [watch], rest);
  }
  return withScope(request, around, pipeline.whole);
}

/** Where calls are traced, a block that has had no call borrows from the blocks around it. */
export function tracedRequest(
  { request, result }: Evaluation,
  span: Span,
  routine: Routine,
  all: readonly WatchPoint[],
): EvalRequest {
  const ids = inRoutine(all, routine, span).map(({ id }) => id);
  // Our own server replaces this note with one that says more.
  if (ids.length === 0)
    result?.setNote(
      `no call yet, so this ran ${request.namespace ? 'in the class' : 'at the top level'}`,
    );
  ids.push('outside');
  for (let { outer } = routine; outer; { outer } = outer)
    ids.push(...inRoutine(all, outer, span).map(({ id }) => id));
  return { ...request, scope: ids.join(' ') };
}
