// Moves each failure of an `are` from the form's first line to the row that failed.

import type { Connection } from '../../app/connections/connection';
import { SourceText, type Span } from '../../model/text';
import type { TestProblem } from '../../model/tooling';

/** The helper gives, for each row of a table, the digest that its assertion would have. */
type Digests = readonly string[];

export async function placedAtRows(
  { session, sources, language }: Connection,
  problems: readonly TestProblem[],
): Promise<TestProblem[]> {
  const texts = new Map<string, SourceText>();
  const digests = new Map<string, Digests>();
  /** Rows that are alike fail alike, one after another. */
  const turns = new Map<string, number>();

  const rowOf = async (problem: TestProblem): Promise<Span | undefined> => {
    const { file, line } = problem.source!;
    if (!texts.has(file)) texts.set(file, new SourceText((await sources.read({ file })) ?? ''));
    const text = texts.get(file)!;
    for (const table of language.sourceTools!().tests.tablesAt(text, line! - 1)) {
      const key = `${file}:${table.start}`;
      if (!digests.has(key)) {
        const code = text.text.slice(table.start, table.end);
        const namespace = language.namespace(text, table.start)?.name;
        digests.set(key, await session.helper!.call('test-rows/digests', { code, namespace }));
      }
      const rows = table.rows.filter((_, index) => digests.get(key)![index] === problem.digest);
      const turn = turns.get(key + problem.digest) ?? 0;
      turns.set(key + problem.digest, turn + 1);
      if (rows.length > 0) return rows[turn % rows.length];
    }
    return undefined;
  };

  const placed: TestProblem[] = [];
  for (const problem of problems) {
    const { source, digest } = problem;
    // A row that cannot be found costs only the exact place.
    const row = digest && source?.line ? await rowOf(problem).catch(() => undefined) : undefined;
    const lineAt = (offset: number): number => texts.get(source!.file)!.pointAt(offset)[0] + 1;
    placed.push(
      row
        ? { ...problem, source: { ...source!, line: lineAt(row.start) }, rowEnd: lineAt(row.end) }
        : problem,
    );
  }
  return placed;
}
