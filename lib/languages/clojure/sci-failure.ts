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

/** A call that the interpreter was in, with the name of the function that it calls. */
export interface CallSite extends Partial<SourceRef> {
  readonly callee?: string;
}

function isSameSite(a: CallSite, b: CallSite | undefined): boolean {
  return (
    a.file === b?.file && a.line === b?.line && a.column === b?.column && a.callee === b?.callee
  );
}

/** SCI lists call sites from the outside in. */
export function sciFrames(sites: readonly CallSite[]): Frame[] {
  const frames: Frame[] = [];
  let name = 'top level';
  let isSameFunction = false;
  for (const [index, site] of sites.entries()) {
    const { file, line, column, callee } = site;
    // SCI lists some sites twice.
    if (isSameSite(site, sites[index - 1])) continue;
    if (file !== undefined) {
      const origin = file.includes('node_modules') ? 'library' : 'project';
      if (isSameFunction && frames.at(-1)?.line === line) frames.pop();
      frames.push({
        name,
        origin,
        fileName: fileNameOf(file),
        line,
        source: { file, line, column },
      });
    }
    // A callback from a core function is attributed to the function that called the core one.
    isSameFunction = !callee || /^(clojure|cljs|sci|nbb|sodalite)\./.test(callee);
    if (!isSameFunction) name = callee!;
  }
  return collapseRepeats(frames.reverse());
}

function sitesIn(data: Value | undefined): CallSite[] {
  const sites = data?.get(':sci.impl/callstack')?.get(':val')?.children ?? [];
  return sites.map((site) => ({ ...sourceIn(site), callee: functionName(site.get(':f-meta')) }));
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
    frames: phase ? [] : sciFrames(sitesIn(data)),
  };
}
