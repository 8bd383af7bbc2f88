// Decodes the problems that cljs.test reported, and finds the line of each.

import { plainFailure, type SourceRef } from '../../../model/failure';
import type { Helper } from '../../../model/session';
import { SourceText } from '../../../model/text';
import type { TestProblem } from '../../../model/tooling';
import { allForms, itemsOf, textOf } from '../form';
import { formsOf } from '../reader';
import { headOf } from './places';

type Held = 'expected' | 'actual' | 'failure';

export type SentProblem = Omit<TestProblem, Held | 'source'> &
  Partial<Record<Held, unknown>> & {
    /** Where the test is, and where its assertion is, as far as the runtime knows. */
    readonly test?: Partial<SourceRef>;
    readonly at?: Partial<SourceRef>;
    /** The message of an error for which nothing was thrown. */
    readonly fault?: string;
  };

export type Read = (file: string) => Promise<string | undefined>;

/** Code that was typed at a REPL has a file such as `<cljs repl>`. */
function sourceFile(file: string | undefined): string | undefined {
  return file !== undefined && /\.clj[sc]?$/.test(file) ? file : undefined;
}

function isSameFile(one: string, other: string): boolean {
  const [a, b] = [one, other].map((file) => `/${file.replaceAll('\\', '/')}`) as [string, string];
  return a.endsWith(b) || b.endsWith(a) || one === other;
}

/** The lines of the `is` forms in a test whose expression reads like `assertion`. */
function linesOf(source: SourceText, testLine: number, assertion: string): number[] {
  const rowOf = (offset: number): number => source.pointAt(offset)[0] + 1;
  const plain = (text: string): string => text.replace(/[\s,]+/g, ' ');
  const test = formsOf(source).find(({ end }) => rowOf(end) >= testLine);
  return [...allForms(test ? [test] : [])]
    .filter((form) => {
      const expression = headOf(form, source.text) === 'is' && itemsOf(form)[1];
      return expression && plain(textOf(expression, source.text)) === plain(assertion);
    })
    .map(({ start }) => rowOf(start));
}

/**
 * cljs.test takes a line from the asserted form, so `(is x)` has none. This finds it in the text,
 * unless several assertions read the same and not all of them failed.
 */
export async function withLinesFromText(
  problems: readonly SentProblem[],
  read: Read | undefined,
): Promise<SentProblem[]> {
  const sources = new Map<string, SourceText>();
  const placed: SentProblem[] = [];
  for (const problem of problems) {
    const { name, assertion, test, at } = problem;
    const file = sourceFile(test?.file);
    if (at || !read || !file || !test?.line || assertion === undefined) {
      placed.push(problem);
      continue;
    }
    if (!sources.has(file))
      sources.set(file, new SourceText((await read(file).catch(() => undefined)) ?? ''));
    const lines = linesOf(sources.get(file)!, test.line, assertion);
    const alike = problems.filter((one) => one.name === name && one.assertion === assertion);
    const isOneEach = alike.length === lines.length;
    const line = lines.length === 1 ? lines[0] : isOneEach && lines[alike.indexOf(problem)];
    placed.push(line ? { ...problem, at: { line } } : problem);
  }
  return placed;
}

export function decodeProblem(helper: Helper, sent: SentProblem): TestProblem {
  const { expected, actual, failure: thrown, fault, test, at, ...problem } = sent;
  const failure = thrown ? helper.failure(thrown) : fault ? plainFailure(fault) : undefined;
  const file = sourceFile(at?.file) ?? sourceFile(test?.file);
  const frame = failure?.frames.find(
    ({ source }) => file && source?.line && isSameFile(source.file, file),
  );
  const line = at?.line ?? frame?.source?.line ?? test?.line;
  return {
    ...problem,
    source: file === undefined ? undefined : { file, line },
    expected: expected ? helper.value(expected) : undefined,
    actual: actual ? helper.value(actual) : undefined,
    failure,
  };
}
