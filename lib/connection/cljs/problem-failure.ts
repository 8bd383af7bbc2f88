// Makes a failure of what the compiler said about some code.

import { plainFailure, type Failure } from '../../model/failure';
import type { Problem, Source } from './route';

/** True for the names that compilers give to the code that was sent. */
export function isSentCode(file: string): boolean {
  return /^(<eval>|<cljs repl>|repl-input)/.test(file);
}

/** The reader starts its messages with their place, which the failure has already. */
const POSITION = /^.*?\[line \d+, col \d+\] /;

/** A problem that names neither a file nor a line is put at the start of the code. */
export function problemFailure(problems: readonly Problem[], { file, start }: Source): Failure {
  const [first] = problems;
  const isElsewhere = first?.file !== undefined && first.file !== file && !isSentCode(first.file);
  const place = first?.line
    ? { line: first.line, column: first.column }
    : start && !isElsewhere && { line: start[0] + 1, column: start[1] + 1 };
  const named = isElsewhere ? first.file : file;
  return plainFailure(problems.map(({ message }) => message.replace(POSITION, '')).join('\n'), {
    phase: first?.unreadable ? 'read-source' : 'compile-syntax-check',
    source: named === undefined ? undefined : { file: named, ...place },
  });
}
