// Shows test failures under their assertions.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { resultOf } from '../../app/results';
import type { Document } from '../../model/document';
import { Disposables, type Disposable } from '../../model/events';
import type { Hiccup } from '../../model/hiccup';
import type { Language } from '../../model/language';
import type { Result } from '../../model/result';
import type { Range, SourceText } from '../../model/text';
import type { TestProblem } from '../../model/tooling';
import { problemView } from './view';

/** An assertion in a loop may fail very often. The console has them all. */
const PROBLEMS_PER_LINE = 5;

export function retainHolds(problems: readonly TestProblem[]): Disposable {
  const retainers = new Disposables();
  for (const { expected, actual, failure } of problems) {
    for (const held of [expected, actual, failure])
      if (held?.hold) retainers.add(held.hold.retain());
  }
  return retainers;
}

/** A problem at one of its places. */
interface Mark {
  readonly problem: TestProblem;
  readonly at: 'source' | 'caller';
}

/** The whole assertion, call or row that starts on a row, so that a result does not cut it in two. */
function rangeOf(language: Language, source: SourceText, row: number, mark: Mark): Range {
  const { assertion, rowEnd } = mark.problem;
  const start = Math.max(source.line(row).search(/\S/), 0);
  const upTo = (last: number): Range => [
    [row, start],
    [last, source.line(last).length],
  ];
  if (rowEnd && mark.at === 'source') return upTo(Math.min(rowEnd, source.lineCount) - 1);
  const block = assertion ? language.block(source, source.offsetAt([row, start])) : undefined;
  return block?.range[0][0] === row && start > 0 ? block.range : upTo(row);
}

function resultFor({ host }: Connection, marks: readonly Mark[]): Result {
  const more = marks.length - PROBLEMS_PER_LINE;
  const draw = (): Hiccup => [
    marks.slice(0, PROBLEMS_PER_LINE).map(({ problem, at }) => problemView(problem, at)),
    more > 0 && ['div.sodalite-quiet', `and ${more} more in the console`],
  ];
  const result = resultOf(marks[0]!.problem.name, host, { type: 'view', draw, failed: true });
  result.keep(retainHolds(marks.map(({ problem }) => problem)));
  return result;
}

/**
 * Shows each problem under its assertion and, from a helper, under its caller. Documents that open
 * later get theirs for as long as `report` is on show, which keeps the values alive.
 */
export async function showAtAssertions(
  app: App,
  connection: Connection,
  problems: readonly TestProblem[],
  report: Result,
): Promise<Disposable> {
  const { workspace } = app.editor;
  const life = new Disposables();
  const marks = problems.flatMap((problem) =>
    (['source', 'caller'] as const).filter((at) => problem[at]).map((at) => ({ problem, at })),
  );
  const paths = await Promise.all(
    marks.map(async ({ problem, at }) => (await connection.sources.locate(problem[at]!))?.path),
  );
  const showIn = (document: Document): void => {
    const source = document.source();
    // A row has room for one result, so those that end on the same row share it.
    const rows = new Map<number, { range: Range; own: Mark[] }>();
    marks.forEach((mark, index) => {
      const { line } = mark.problem[mark.at]!;
      if (!line || !document.path || paths[index] !== document.path || line > source.lineCount)
        return;
      const range = rangeOf(connection.language, source, line - 1, mark);
      const shared = rows.get(range[1][0]) ?? { range, own: [] };
      shared.own.push(mark);
      rows.set(range[1][0], shared);
    });
    for (const { range, own } of rows.values()) {
      const result = resultFor(connection, own);
      life.add(document.show(range, result));
      const asserted = own.find(({ at }) => at === 'source');
      if (asserted)
        app.events.emit('testProblem', { connection, problem: asserted.problem, result });
    }
  };
  workspace.documents().forEach(showIn);
  report.keep(life.add(workspace.on('open', showIn)));
  return life;
}
