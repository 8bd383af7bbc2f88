// What evaluating compiled ClojureScript needs from shadow-cljs or Piggieback, for one runtime.

import type { SourceRef } from '../../model/failure';
import type { EvalRequest, Reply } from '../../model/session';
import type { Point } from '../../model/text';

/** A warning or an error of the compiler's. */
export interface Problem extends Partial<SourceRef> {
  readonly message: string;
  readonly unreadable?: boolean;
}

export interface Source extends Pick<EvalRequest, 'file' | 'page'> {
  /** Padded, so that its lines and columns are those of the file. */
  readonly code: string;
  readonly namespace: string;
  /** Where the first form stands. */
  readonly start?: Point;
  /** True when it should set `*1` and `*e`. */
  readonly remembers?: boolean;
}

/** One compiled form, with its source map as JSON. */
export interface Script {
  readonly js: string;
  readonly map?: string;
  readonly warnings: readonly Problem[];
}

export interface Compiled {
  readonly scripts: readonly Script[];
  /** What stopped the compiler after those scripts. */
  readonly error?: Problem;
}

/** Separate access to the compiler and the runtime, without which the helper cannot be used. */
export interface ScriptRoute {
  /** The helper's module for this kind of runtime. */
  readonly entry: string;
  /** The editor's id in the runtime. */
  readonly client: string;
  /** Text that the runtime prints when it has frames to be fetched. */
  readonly bell?: string;
  /** The JavaScript of the helper's modules, which lasts as long as the compiler's state. */
  readonly compiledModules: Map<string, string>;
  compile(source: Source): Promise<Compiled>;
  /** Evaluates a JavaScript expression whose value is a string. */
  runScript(js: string): Promise<string>;
  runsDespiteWarnings(): Promise<boolean>;
}

export interface Route {
  readonly scripts?: ScriptRoute;
  /** Has the REPL itself evaluate one form, and print its value. */
  evaluatePrinted(source: Source): Promise<Reply[]>;
}
