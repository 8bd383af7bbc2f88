// Turns a JavaScript stack trace into ClojureScript frames, using source maps.

import { jsFrames, type JsFrame } from '../../languages/clojure/js-trace';
import { sciFrames, type CallSite } from '../../languages/clojure/sci-failure';
import { collapseRepeats } from '../../languages/repeats';
import type { Frame, SourceRef } from '../../model/failure';
import { fileNameOf } from '../../model/text';
import { EVALUATED_SCRIPT, type SourceMaps } from './source-maps';

/** The name of the helper's own JavaScript in a trace. */
export const HELPER_SCRIPT = 'sodalite-helper.js';

/** Where something was thrown, as the helper sends it. */
export interface JsTrace {
  readonly stack?: string;
  readonly sites?: readonly CallSite[];
}

const REPL_CODE =
  /shadow[./\\](cljs[./\\]devtools|remote)|figwheel[./\\]|clojure[./\\]browser[./\\]repl/;

const CORE_FILE = /^(cljs\.)?core\.(cljs|js)$/;

/** The second name is the one that the Node REPL gives to the editor's requests. */
function isHelper(file: string | undefined): boolean {
  return file === HELPER_SCRIPT || file === 'repl';
}

/** Code that was evaluated at the REPL. It has a place only if it came from a file. */
function evaluatedFrame(name: string, source: SourceRef | undefined): Frame {
  if (source) {
    const place = { fileName: fileNameOf(source.file), line: source.line, source };
    return { name: name || 'fn', origin: 'project', ...place };
  }
  const isUsers = name.includes('/') && !REPL_CODE.test(name) && !name.startsWith('sodalite.');
  return { name: name || 'top level', origin: isUsers ? 'project' : 'repl', fileName: 'REPL' };
}

async function frameOf({ name, file, line, column }: JsFrame, maps: SourceMaps): Promise<Frame> {
  if (!file) return evaluatedFrame(name, undefined);
  if (file.startsWith(EVALUATED_SCRIPT))
    return evaluatedFrame(name, maps.evaluatedAt({ file, line, column }));
  if (isHelper(file)) return { name: name || 'fn', origin: 'repl' };
  const compiled = { file, line, column };
  const original = /\.[cm]?js$/.test(file) ? await maps.original(compiled) : undefined;
  const common = { name: name || 'fn', fileName: fileNameOf(file), line, source: compiled };
  if (REPL_CODE.test(file)) return { ...common, origin: 'repl' };
  if (file.startsWith('node:')) return { ...common, origin: 'host', source: undefined };
  if (/\.clj[sc]$/.test(file)) {
    // A runtime that applies source maps itself names the source already.
    const { inProject, ...source } = await maps.sourceNamed(file);
    return {
      ...common,
      origin: inProject ? 'project' : 'library',
      source: { ...compiled, ...source },
    };
  }
  if (!original) return { ...common, origin: 'host' };
  const { path, contents, ...place } = original.location;
  return {
    ...common,
    origin: original.inProject ? 'project' : 'library',
    fileName: fileNameOf(path),
    line: place.line,
    // A source that only the map holds is found again from the compiled place.
    source: contents === undefined ? { file: path, ...place } : compiled,
  };
}

/** A frame that no source map covers keeps its JavaScript position. */
export async function mappedFrames(stack: string, maps: SourceMaps): Promise<Frame[]> {
  const all = jsFrames(stack);
  const frames = await Promise.all(all.map((one) => frameOf(one, maps)));
  const helper = all.findIndex(({ file }) => isHelper(file));
  // The helper calls a form through `eval`, which may have a frame of its own between them.
  const form = all.slice(0, Math.max(helper, 0)).findLastIndex(({ file }) => file !== undefined);
  const isTopLevel = all[form]?.name === '' && all[form].file!.startsWith(EVALUATED_SCRIPT);
  const placed = frames.map((frame, index): Frame => {
    if (helper >= 0 && index >= helper) return { ...frame, origin: 'repl' };
    return index === form && isTopLevel ? { ...frame, name: 'top level' } : frame;
  });
  return collapseRepeats(withoutMaking(placed));
}

/** The trace of an ExceptionInfo starts inside `ex-info`, which only made it. */
function withoutMaking(frames: Frame[]): Frame[] {
  if (frames[0]?.name !== 'cljs.core/ExceptionInfo') return frames;
  const isCore = ({ origin, fileName = '' }: Frame): boolean =>
    origin !== 'project' && CORE_FILE.test(fileName);
  return frames.slice(
    Math.max(
      frames.findIndex((frame) => !isCore(frame)),
      0,
    ),
  );
}

export async function traceFrames(
  { stack = '', sites }: JsTrace,
  maps: SourceMaps,
): Promise<Frame[]> {
  return sites ? sciFrames(sites) : mappedFrames(stack, maps);
}
