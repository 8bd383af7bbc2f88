// Reads what the forms of runtime/clojure answer in a REPL that cannot load the helper.

import { jvmFrames, type JvmFrame } from '../../languages/clojure/frames';
import { quote } from '../../languages/clojure/literals';
import { notation } from '../../languages/clojure/notation';
import { formData, readPrinted } from '../../languages/clojure/printed-value';
import { readForms } from '../../languages/clojure/reader';
import { collapseRepeats } from '../../languages/repeats';
import type { Failure, Frame } from '../../model/failure';
import type { EvalRequest } from '../../model/session';
import { fileNameOf } from '../../model/text';
import { Value } from '../../model/value';
import { runtimeForm } from '../helper/clojure-runtime';

/** A call in babashka's interpreter: where it stands, and the function that it calls. */
interface CallSite {
  readonly file: string | null;
  readonly line: number | null;
  readonly column: number | null;
  readonly namespace: string;
  readonly callee: string | null;
}

/** What plain-failure.clj gives. */
export interface FailureAnswer {
  readonly causes: readonly { type: string; message: string; data?: string | null }[];
  readonly phase: string | null;
  readonly file: string | null;
  readonly line: number | null;
  readonly column: number | null;
  /** Innermost first. */
  readonly sites: readonly CallSite[];
  readonly trace: readonly [string, string, string | null, number][] | null;
}

/** The interpreter's names for the phases of clojure.main. */
const PHASES: Readonly<Record<string, string>> = {
  parse: 'read-source',
  analysis: 'compile-syntax-check',
  macroexpand: 'macroexpansion',
};

/** Reads printed data whose keys are keywords. Returns undefined for anything else. */
export function readAnswer<T>(printed: string | undefined = ''): T | undefined {
  const [form] = readForms(printed);
  const data = form && formData(form, printed);
  return data && (new Value(data, notation).toJS() as T);
}

/** The code that answers nREPL's `completions` or `lookup`. */
export function namesCode(op: string, namespace: unknown, text: unknown): string {
  const words = [op, namespace ?? 'user', text ?? ''].map((word) => quote(String(word)));
  return `(${runtimeForm('plain-names')} ${words.join(' ')})`;
}

function isRealFile(file: string | null): file is string {
  return file !== null && !/^(NO_SOURCE_|<)/.test(file);
}

/** A site is inside the function that the site around it calls, unless that is a core function. */
function interpretedFrames(sites: readonly CallSite[]): Frame[] {
  const frames: Frame[] = [];
  let caller: CallSite | undefined;
  // A file is loaded by a call that the user did not write.
  const outermost = sites.findLastIndex(({ callee }) => callee !== 'clojure.core/load-string');
  for (const site of sites.slice(0, outermost + 1).reverse()) {
    const { file, line, column, namespace } = site;
    const isRepeat = line === caller?.line && column === caller.column && file === caller.file;
    const isInCallee = caller?.callee?.startsWith(`${namespace}/`);
    const name = isInCallee ? caller!.callee! : caller ? namespace : `${namespace} (top level)`;
    if (line === null || !isRealFile(file)) continue;
    const isSameLine = !isInCallee && line === caller?.line && file === caller.file;
    caller = site;
    if (isRepeat || isSameLine) continue;
    const origin = /\.jar|[/\\]\.gitlibs[/\\]/.test(file) ? 'library' : 'project';
    const source = { file, line, column: column ?? undefined };
    frames.push({ name, origin, fileName: fileNameOf(file), line, source });
  }
  return collapseRepeats(frames.reverse());
}

export function failureOf(answer: FailureAnswer, { file: evaluated }: EvalRequest): Failure {
  const { file, line, column, sites, trace } = answer;
  const phase = PHASES[answer.phase ?? ''] ?? answer.phase ?? 'execution';
  // Without the helper, the only source that can be found is the one that was evaluated.
  const urlOf = (name: string | null): string | null =>
    evaluated && name === fileNameOf(evaluated) ? evaluated : null;
  const frames = trace
    ? jvmFrames(trace.map((frame): JvmFrame => [...frame, urlOf(frame[2])]))
    : interpretedFrames(sites);
  const hasFrames = phase === 'execution' && frames.length > 0;
  const place = isRealFile(file) ? (urlOf(file) ?? file) : evaluated;
  return {
    causes: answer.causes.map(({ type, message, data }) => ({
      type,
      message,
      data: data ? readPrinted(data) : undefined,
    })),
    phase,
    source:
      !hasFrames && place && line ? { file: place, line, column: column ?? undefined } : undefined,
    frames: hasFrames ? frames : [],
  };
}
