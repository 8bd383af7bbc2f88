// What watch points need from a language's source, and from its runtime.

import type { SourceText, Span } from './text';

/** A function or a method. A watch point's locals are in view inside it, and nowhere else. */
export interface Routine extends Span {
  readonly name: string;
}

/** A method that the runtime saw being called. Its line is from when it was defined. */
export interface CalledMethod {
  /** With its owner, as in `Shop::Cart#total`. */
  readonly label: string;
  readonly name?: string;
  readonly file: string;
  readonly line: number;
}

/** What watch points need to know about a language's source. */
export interface Watching {
  /** The code that a watch point at the cursor goes on. A UserError says why there is none. */
  siteAt(source: SourceText, offset: number): Span;
  /** The code that starts at an offset, if it can still be watched after an edit. */
  siteFrom(source: SourceText, start: number): Span | undefined;
  routineAt(source: SourceText, offset: number): Routine | undefined;
  /** True when evaluating a top block again does nothing but define its routine. */
  onlyDefines(code: string): boolean;
  /** Where a called method's name is now. Only a session that can trace needs it. */
  findMethod?(source: SourceText, method: CalledMethod): Span | undefined;
}

/** The state of a watch point. The helper's `watches` event lists those that have changed. */
export interface WatchReport {
  readonly id: string;
  readonly hits: number;
  /** The names that the call in use has. */
  readonly locals: readonly string[];
  /** The number of the call in use, unless that is simply the latest. */
  readonly chosen?: number;
  /** Present when a traced call made the watch point. */
  readonly method?: CalledMethod;
}

export interface CaughtCall {
  /** Counts from 1. */
  readonly number: number;
  readonly thread?: string;
  /** In milliseconds since 1970. */
  readonly time: number;
  readonly chosen?: boolean;
}

export interface TracedCall extends CalledMethod {
  /** How many traced calls were under way. */
  readonly depth: number;
}

/** The text that goes around watched code. It has no line break. */
export interface Capture {
  readonly before: string;
  readonly after: string;
}

/**
 * The operations of a helper's `watch` module. `EvalRequest.scope` lists ids with spaces between
 * them, and the runtime uses the first that has a call.
 */
export interface Recorder {
  /** Only where calls are traced. */
  configure(args: { tracing: boolean; calls: number; traces: number }): void;
  add(args: { id: string; calls: number }): Capture;
  /** Follows an evaluation of the named routine. False when the capture was not compiled. */
  confirm(args: { id: string; namespace?: string; name: string }): boolean;
  /** Frees the calls. False when the routine was since redefined without the capture. */
  discard(args: { id: string }): boolean;
  /** Newest first. */
  calls(args: { id: string }): CaughtCall[];
  /** A held map, for `Helper.value`. */
  locals(args: { id: string; number: number }): unknown;
  /** Keeps a call in use. Without a number, the latest always is. */
  choose(args: { id: string; number?: number }): void;
  /** Oldest first. */
  trace(args: object): TracedCall[];
}
