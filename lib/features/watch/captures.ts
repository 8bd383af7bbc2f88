// Wraps watched expressions in the code that captures their locals.

import { requestFieldsAt } from '../../app/evaluate';
import type { Evaluation } from '../../app/transforms';
import type { Span } from '../../model/text';
import type { TopBlock, Wrapping } from '../../model/watching';
import type { Definition, WatchPoint } from './watch-point';

/** The code with the captures around their sites, which may lie within one another. */
export function withCaptures(code: string, sites: Iterable<readonly [WatchPoint, Span]>): string {
  const wrapped: (readonly [Wrapping, Span])[] = [];
  const assertions = new Map<number, readonly [Wrapping, Span]>();
  for (const [{ capture, watching }, site] of sites) {
    wrapped.push([capture!, site]);
    if (!capture!.assertion) continue;
    for (const span of watching.assertionsAround?.(code, site) ?? [])
      assertions.set(span.start, [capture!.assertion, span]);
  }
  const insertions = [...wrapped, ...assertions.values()].flatMap(
    ([{ before, after }, { start, end }]) => [
      { at: start, order: start - end, text: before },
      { at: end, order: -Infinity, text: after },
    ],
  );
  let from = 0;
  const pieces = insertions
    .sort((a, b) => a.at - b.at || a.order - b.order || 0)
    .map(({ at, text }) => code.slice(from, (from = at)) + text);
  return pieces.join('') + code.slice(from);
}

/**
 * Where a watch point is in some code that was taken from its document at `origin`. The code may
 * have more before it, as a method has its classes. Undefined unless it holds the whole routine.
 */
function siteIn(code: string, origin: number, watch: WatchPoint): Span | undefined {
  const { offset, routine, watching, document } = watch;
  const source = document.source();
  const site = offset === undefined ? undefined : watching.siteFrom(source, offset);
  if (!site || !routine) return undefined;
  const text = source.text.slice(routine.start, routine.end);
  const expected = routine.start - origin;
  const start = code.startsWith(text, expected) ? expected : code.indexOf(text);
  const shift = start - routine.start;
  return start < 0 ? undefined : { start: site.start + shift, end: site.end + shift };
}

function sitesIn(
  code: string,
  origin: number,
  watches: readonly WatchPoint[],
): Map<WatchPoint, Span> {
  return new Map(
    watches.flatMap((watch) => {
      const site = siteIn(code, origin, watch);
      return site ? [[watch, site] as const] : [];
    }),
  );
}

/** The part of its document that an evaluation's code was taken from. */
export function spanOf({ document, range, request }: Evaluation): Span | undefined {
  if (!document) return undefined;
  const source = document.source();
  return request.isFile ? { start: 0, end: source.text.length } : range && source.spanOf(range);
}

/** The sites of the watch points whose routines an evaluation defines. */
export function sitesOf(
  evaluation: Evaluation,
  watches: readonly WatchPoint[],
): Map<WatchPoint, Span> {
  const span = spanOf(evaluation);
  if (!span) return new Map();
  const within = watches.filter(
    ({ routine }) => routine && span.start <= routine.start && routine.end <= span.end,
  );
  return sitesIn(evaluation.request.code, span.start, within);
}

/** What it takes to evaluate a watch point's top block again, as it stands now. */
export function definitionOf(
  watch: WatchPoint,
  watches: readonly WatchPoint[],
): Definition | undefined {
  const { connection, document, offset } = watch;
  const source = document.source();
  const top = offset === undefined ? undefined : connection.language.topBlock(source, offset);
  if (!top) return undefined;
  const { start, end } = source.spanOf(top.range);
  const within = watches.filter(({ offset: at }) => at !== undefined && start <= at && at < end);
  return {
    request: { code: top.text, ...requestFieldsAt(connection, document, top.range) },
    sites: sitesIn(top.text, start, within),
    uncheckedMath: watch.watching.hasUncheckedMath?.(source, start),
  };
}

/** A definition for the runtime to compile, with the captures of the watch points that remain. */
export function topBlockOf({ request, sites, uncheckedMath }: Definition): TopBlock {
  const { code: plain, namespace, file, start: [row, column] = [0, 0] } = request;
  const left = [...sites].filter(([watch]) => !watch.isRemoved);
  const [code, ids] = [withCaptures(plain, left), left.map(([{ id }]) => id)];
  return { code, ids, plain, namespace, file, line: row + 1, column: column + 1, uncheckedMath };
}
