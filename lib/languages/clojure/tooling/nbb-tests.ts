// Runs cljs.test tests in nbb and decodes the report.

import fs from 'node:fs/promises';
import path from 'node:path';
import { UserError } from '../../../model/errors';
import { plainFailure } from '../../../model/failure';
import type { Session } from '../../../model/session';
import type { TestProblem, TestReport, TestSelection } from '../../../model/tooling';
import { PACKAGE_ROOT } from '../../../package-root';
import { toEdn } from '../literals';
import { readPrinted } from '../printed-value';
import { evaluateToString } from './evaluated';

type Printed = Partial<Record<'expected' | 'actual' | 'error', string>>;

interface SentReport extends Omit<TestReport, 'problems'> {
  readonly problems: (Omit<TestProblem, 'expected' | 'actual'> & Printed)[];
  /** What a fixture threw. */
  readonly fault?: string;
}

export async function runNbbTests(session: Session, selection: TestSelection): Promise<TestReport> {
  const runner = await fs.readFile(path.join(PACKAGE_ROOT, 'runtime/nbb/tests.cljs'), 'utf8');
  const names = 'names' in selection ? [...new Set(selection.names)] : [];
  const call = `(${runner} ${toEdn(selection.type)} ${toEdn(names)})`;
  const code = `(require 'cljs.test 'nbb.core) (nbb.core/await ${call})`;
  // In `user`, no definition of the project hides a name that the runner uses.
  const sent = JSON.parse(
    await evaluateToString(session, { code, namespace: 'user' }),
  ) as SentReport;
  if (sent.fault !== undefined) throw new UserError(`A fixture failed: ${sent.fault}`);
  const problems = sent.problems.map(({ expected, actual, error, ...problem }) => ({
    ...problem,
    expected: expected === undefined ? undefined : readPrinted(expected),
    actual: actual === undefined ? undefined : readPrinted(actual),
    failure: error === undefined ? undefined : plainFailure(error),
  }));
  return { ...sent, problems };
}
