// Turns a JavaScript stack trace into ClojureScript frames, using source maps.

import { jsFrames, type JsFrame } from '../../languages/clojure/js-trace';
import { collapseRepeats } from '../../languages/repeats';
import type { Frame } from '../../model/failure';
import { fileNameOf } from '../../model/text';
import type { SourceMaps } from './source-maps';

const REPL_CODE =
  /shadow[./\\](cljs[./\\]devtools|remote)|figwheel[./\\]|clojure[./\\]browser[./\\]repl/;

async function frameOf({ name, file, line, column }: JsFrame, maps: SourceMaps): Promise<Frame> {
  // A named function without a file was defined at the REPL.
  if (!file) {
    const isUsers = name.includes('/') && !REPL_CODE.test(name);
    return { name: name || 'top level', origin: isUsers ? 'project' : 'repl', fileName: 'REPL' };
  }
  const compiled = { file, line, column };
  const original = /\.[cm]?js$/.test(file) ? await maps.original(compiled) : undefined;
  const common = { name: name || 'fn', fileName: fileNameOf(file), line, source: compiled };
  if (REPL_CODE.test(file)) return { ...common, origin: 'repl' };
  if (file.startsWith('node:')) return { ...common, origin: 'host', source: undefined };
  if (!original) {
    // A runtime that applies source maps itself names the source already.
    const isOwn = /\.clj[sc]$/.test(file) && !/(^|[/\\])(cljs|clojure)[/\\]/.test(file);
    return { ...common, origin: isOwn ? 'project' : 'host' };
  }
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
  return collapseRepeats(await Promise.all(jsFrames(stack).map((one) => frameOf(one, maps))));
}
