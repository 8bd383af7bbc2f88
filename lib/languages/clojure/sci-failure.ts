// Parses the errors that the SCI interpreter prints, as in nbb, into Failures.

import {
  plainFailure,
  type Cause,
  type Failure,
  type Frame,
  type SourceRef,
} from '../../model/failure';
import { fileNameOf } from '../../model/text';
import type { Value } from '../../model/value';
import { collapseRepeats } from '../repeats';
import { readPrinted } from './printed-value';

const PHASES: Readonly<Record<string, string>> = {
  parse: 'read-source',
  analysis: 'compile-syntax-check',
};

function sourceIn(map: Value | undefined): SourceRef | undefined {
  const file = map?.get(':file')?.content;
  const [line, column] = [':line', ':column'].map(
    (key) => Number(map?.get(key)?.text) || undefined,
  );
  return file === undefined ? undefined : { file, line, column };
}

function functionName(meta: Value | undefined): string | undefined {
  const name = meta?.get(':name')?.text;
  const namespace = /(\S+)\]$/.exec(meta?.get(':ns')?.text ?? '')?.[1];
  return name && namespace ? `${namespace}/${name}` : name;
}

/** SCI lists call sites from the outside in, each with the function that it calls. */
function framesIn(data: Value | undefined): Frame[] {
  const sites = data?.get(':sci.impl/callstack')?.get(':val')?.children ?? [];
  const frames: Frame[] = [];
  let name = 'top level';
  let isSameFunction = false;
  for (const [index, site] of sites.entries()) {
    const source = sourceIn(site);
    // SCI lists some sites twice.
    if (!source || site.text === sites[index - 1]?.text) continue;
    const fileName = fileNameOf(source.file);
    const origin = source.file.includes('node_modules') ? 'library' : 'project';
    if (isSameFunction && frames.at(-1)!.line === source.line) frames.pop();
    frames.push({ name, origin, fileName, line: source.line, source });
    // A callback from a core function is attributed to the function that called the core one.
    const callee = functionName(site.get(':f-meta'));
    isSameFunction = !callee || /^(clojure|cljs)\./.test(callee);
    if (!isSameFunction) name = callee!;
  }
  return collapseRepeats(frames.reverse());
}

function isInterpreterError(data: Value | undefined): boolean {
  return /^:(sci|edamame)[./]/.test(data?.get(':type')?.text ?? '');
}

/** Outermost first. */
function causesIn(error: Value | undefined): Cause[] {
  if (!error) return [];
  const fields = error.tag === 'error' ? error.children[0] : undefined;
  if (!fields) {
    const [, type = '', message = error.text] =
      /^#object\[(\w+) (?:\w+: )?([^]*)\]$/.exec(error.text) ?? [];
    return [{ type, message }];
  }
  const data = fields.get(':data');
  const message = fields.get(':message')?.content ?? '';
  const inner = causesIn(fields.get(':cause'));
  if (!isInterpreterError(data)) return [{ type: 'ExceptionInfo', message, data }, ...inner];
  return inner.length > 0 ? inner : [{ type: '', message }];
}

/** Reads the `#error {…}` that SCI prints, as nbb sends it. `message` is the fallback. */
export function sciFailure(printed: string, message: string): Failure {
  const error = readPrinted(printed);
  if (error.tag !== 'error') return plainFailure(message || printed);
  const data = error.children[0]?.get(':data');
  const phase = PHASES[data?.get(':phase')?.content ?? ''];
  return {
    causes: causesIn(error).reverse(),
    phase: phase ?? 'execution',
    source: phase ? sourceIn(data) : undefined,
    frames: phase ? [] : framesIn(data),
  };
}
