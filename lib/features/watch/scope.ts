// Gives code inside a watched routine the locals of a caught call.

import type { Evaluation } from '../../app/transforms';
import type { EvalRequest } from '../../model/session';
import type { Block, Span } from '../../model/text';
import type { WatchPoint } from './watch-point';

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
