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

/** The whole assertion that starts on a row, so that a result does not cut it in two. */
function rangeOf(language: Language, source: SourceText, row: number, isAssertion: boolean): Range {
  const line = source.line(row);
  const start = Math.max(line.search(/\S/), 0);
  const block = isAssertion ? language.block(source, source.offsetAt([row, start])) : undefined;
  const startsHere = block?.range[0][0] === row && start > 0;
  return startsHere
    ? block.range
    : [
        [row, start],
        [row, line.length],
      ];
}

function resultFor({ host }: Connection, problems: readonly TestProblem[]): Result {
  const more = problems.length - PROBLEMS_PER_LINE;
  const draw = (): Hiccup => [
    problems.slice(0, PROBLEMS_PER_LINE).map((problem) => problemView(problem, { inPlace: true })),
    more > 0 && ['div.sodalite-quiet', `and ${more} more in the console`],
  ];
  const result = resultOf(problems[0]!.name, host, { type: 'view', draw, failed: true });
  result.keep(retainHolds(problems));
  return result;
}

/**
 * Shows each problem under its assertion. Documents that open later get theirs for as long as
 * `report` is on show, which keeps the values alive.
 */
export async function showAtAssertions(
  app: App,
  connection: Connection,
  problems: readonly TestProblem[],
  report: Result,
): Promise<Disposable> {
  const { workspace } = app.editor;
  const life = new Disposables();
  const paths = await Promise.all(
    problems.map(async ({ source }) => source && (await connection.sources.locate(source))?.path),
  );
  const showIn = (document: Document): void => {
    const source = document.source();
    // A row has room for one result, so those that end on the same row share it.
    const rows = new Map<number, { range: Range; own: TestProblem[] }>();
    problems.forEach((problem, index) => {
      const line = problem.source?.line;
      if (!line || !document.path || paths[index] !== document.path || line > source.lineCount)
        return;
      const range = rangeOf(connection.language, source, line - 1, problem.assertion !== undefined);
      const shared = rows.get(range[1][0]) ?? { range, own: [] };
      shared.own.push(problem);
      rows.set(range[1][0], shared);
    });
    for (const { range, own } of rows.values()) {
      const result = resultFor(connection, own);
      life.add(document.show(range, result));
      app.events.emit('testProblem', { connection, problem: own[0]!, result });
    }
  };
  workspace.documents().forEach(showIn);
  report.keep(life.add(workspace.on('open', showIn)));
  return life;
}
