// Reads the warnings and errors that the shadow-cljs compiler reports.

import type { Problem } from '../cljs/route';
import { mapsIn, numberOf, textOf, type Data } from './transit';

export function warningsIn(warnings: unknown, source: Data = {}): Problem[] {
  return mapsIn(warnings).map((warning) => {
    const { file, 'resource-name': resource, line, column, msg } = { ...source, ...warning };
    return {
      message: textOf(msg) ?? 'Warning',
      file: textOf(file) ?? textOf(resource),
      line: numberOf(line),
      column: numberOf(column),
    };
  });
}

const FILE_HEADER = /^ ?(?:File|Resource): (.+?)(?::(\d+)(?::(\d+))?)?\s*$/m;
/** How the reader and the analyzer say where they were. */
const POSITION_IN_MESSAGE = /\[line (\d+), col (\d+)\]|\bat line (\d+)/;
/** Rules, the excerpt of the source, and the compiler's own stack trace. */
const DECORATION =
  /^(-{3,}.*|\s*\d+ \|.*| ?(File|Resource): .*|\t.*|null|Error in phase :\S+|\s*)$/;
/** The rest of a report on a malformed form lists the specs of its syntax. */
const SPEC_LISTING = /^-- Relevant specs -+$[^]*/m;

/** Reads the text in which shadow-cljs reports an error. `echo` is code that it repeats there. */
export function errorIn(report: string, echo?: string): Problem {
  const text = echo === undefined ? report : report.replace(`\n${echo}\n`, '\n');
  const [, file, ...inHeader] = FILE_HEADER.exec(text) ?? [];
  const [, ...inMessage] = POSITION_IN_MESSAGE.exec(text) ?? [];
  const lines = text
    .replace(SPEC_LISTING, '')
    .split(/\r?\n/)
    .filter((line) => !DECORATION.test(line));
  return {
    message:
      lines
        .join('\n')
        .replace(/^null\s*/, '')
        .trim() || report.trim(),
    unreadable: inMessage[0] !== undefined,
    file,
    line: Number(inHeader[0] ?? inMessage[0] ?? inMessage[2]) || undefined,
    column: Number(inHeader[1] ?? inMessage[1]) || undefined,
  };
}
