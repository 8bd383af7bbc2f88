// What watch points need from a language's source, and from its runtime.

import type { Block, SourceText, Span } from './text';

/** A function, a method or a Ruby block. A watch point's locals are in view inside it, and nowhere else. */
export interface Routine extends Span {
  readonly name: string;
  /** The routine whose locals this one closes over. */
  readonly outer?: Routine;
}

/** A method or a block that the runtime saw being called. Its line is from when it was defined. */
export interface CalledMethod {
  /** With its owner, as in `Shop::Cart#total`. */
  readonly label: string;
  readonly name?: string;
  readonly file: string;
  readonly line: number;
  /** A block has no name, so it is known by what precedes it on its line, and by how it starts. */
  readonly block?: { readonly head?: string; readonly sample?: string };
}

/** How an `Attacher` recognizes a site in the running code. */
export interface Place {
  /** The innermost method or block around the site, and the line where that starts. */
  readonly text: string;
  readonly line: number;
  /** For a block, what precedes it on its line. */
  readonly head?: string;
  /** The name of the method that it is, or is in. */
  readonly method?: string;
  /** The site's first and last row in `text`, from 0. Absent when the body starts with the site. */
  readonly rows?: readonly [number, number];
}

/** What watch points need to know about a language's source. */
export interface Watching {
  /** The code that a watch point at the cursor goes on. A UserError says why there is none. */
  siteAt(source: SourceText, offset: number): Span;
  /** The code that starts at an offset, if it can still be watched after an edit. */
  siteFrom(source: SourceText, start: number): Span | undefined;
  /** With `end`, the routine reaches at least that far. */
  routineAt(source: SourceText, offset: number, end?: number): Routine | undefined;
  /** True when evaluating a top block again does nothing but define its routine. */
  onlyDefines(code: string): boolean;
  /** Where a called method's name is now. Only a session that can trace needs it. */
  findMethod?(source: SourceText, method: CalledMethod): Span | undefined;
  /** The innermost method or block around a site, beyond which its locals are not in view. */
  scopeOf?(source: SourceText, start: number): Span | undefined;
  /** Describes the site that starts at an offset. Only an `Attacher` needs it. */
  placeOf?(source: SourceText, start: number): Place | undefined;
  /** The assertions around a site that would quote its capture in their messages. */
  assertionsAround?(code: string, site: Span): Span[];
  /** True when the file has turned overflow checks off by an offset. */
  hasUncheckedMath?(source: SourceText, offset: number): boolean;
  /** Undefined unless the span is a step of a pipeline, which means nothing on its own. */
  pipelineTo?(source: SourceText, step: Span): Pipeline | undefined;
  /**
   * Inside a definition, the code that has run by the cursor, without the definition around it. It
   * starts within the bindings that a watch point at `site` has caught. Undefined anywhere else.
   */
  bodyUpTo?(source: SourceText, offset: number, site?: number): Block | undefined;
}

/** A pipeline as far as one of its steps. */
export interface Pipeline {
  readonly whole: Block;
  /** Only the steps from the one at an offset on, if there is one, applied to a local. */
  from(offset: number, local: string): Block | undefined;
}

/** The state of a watch point. The helper's `watches` event lists those that have changed. */
export interface WatchReport {
  readonly id: string;
  readonly hits: number;
  /** The names that the call in use has. */
  readonly locals: readonly string[];
  /** The number of the call in use, unless that is simply the latest. */
  readonly chosen?: number;
  /** For a step of a pipeline, the local that holds the value that went into it. */
  readonly threaded?: string;
  /** Present when a traced call made the watch point. */
  readonly method?: CalledMethod;
  /** Tracing has paused here at some time, so there may have been more calls than `hits`. */
  readonly skips?: boolean;
  /** It paused after the newest call that was caught, which therefore may not be the latest. */
  readonly behind?: boolean;
}

export interface CaughtCall {
  /** Counts from 1. */
  readonly number: number;
  readonly thread?: string;
  /** In milliseconds since 1970. */
  readonly time: number;
  readonly chosen?: boolean;
  /** Tracing paused after this call. */
  readonly behind?: boolean;
}

export interface TracedCall extends CalledMethod {
  /** How many traced calls were under way. */
  readonly depth: number;
  /** The tracing of its method paused after this call. */
  readonly behind?: boolean;
}

/** Text that goes around code. It has no line break. */
export interface Wrapping {
  readonly before: string;
  readonly after: string;
}

/** What goes around watched code. */
export interface Capture extends Wrapping {
  /** What goes around an assertion that holds the watched code. */
  readonly assertion?: Wrapping;
  /** The runtime is an `Installer`. Otherwise the editor evaluates the top block. */
  readonly installs?: boolean;
  /** The runtime is an `Attacher`. */
  readonly attaches?: boolean;
}

/** A top block for a runtime to compile. Lines and columns count from 1. */
export interface TopBlock {
  /** With the captures of the watch points in `ids`. */
  readonly code: string;
  readonly ids: readonly string[];
  readonly plain: string;
  readonly namespace?: string;
  readonly file?: string;
  readonly line: number;
  readonly column: number;
  readonly uncheckedMath?: boolean;
}

/** What running a top block again does, besides replacing a function. */
export type Effect = 'type' | 'extension' | 'wrapper' | 'other';

export type Trial =
  | { readonly type: 'ready'; readonly effect?: Effect }
  /** `broken` does not compile even without the capture. */
  | { readonly type: 'broken' | 'unwatchable'; readonly message?: string }
  | { readonly type: 'no-namespace' };

/** The operations of a `watch` module that can swap a definition, and put the original back. */
export interface Installer {
  /** Compiles the top block, and leaves no trace of that. */
  'try-out'(args: { id: string; source: TopBlock }): Trial;
  /**
   * Gives the vars that still hold the earlier function. An `edited` top block is the user's new
   * version, so the earlier one will not be put back.
   */
  install(args: { source: TopBlock; edited: boolean }): string[];
  /** The watch points whose code was replaced. The `redefined` event says when to ask. */
  stale(args: object): string[];
  /** Installs the top block only if it is what replaced the watch point's code. */
  rearm(args: { id: string; source: TopBlock }): string[] | null | undefined;
}

/** The operations of a `watch` module that can hook running code, and follow it through reloads. */
export interface Attacher extends Pick<Installer, 'stale'> {
  /** False when the running code differs from the place's. A later reload may still bring it. */
  attach(args: { id: string; name: string; place: Place & { file: string } }): boolean;
}

/**
 * The operations of a helper's `watch` module. `EvalRequest.scope` lists ids with spaces between
 * them, and the runtime uses the first that has a call. Where calls are traced, the word `outside`
 * follows the ids of the code's own routine, and then come those of the routines around that.
 */
export interface Recorder {
  /** Only where calls are traced. */
  configure(args: { tracing: boolean; calls: number; traces: number }): void;
  add(args: { id: string; calls: number }): Capture;
  /** Follows an evaluation of the named routine. False when the capture was not compiled. */
  confirm(args: { id: string; namespace?: string; name: string; place?: Place }): boolean;
  /**
   * Frees the calls. False when the routine was since redefined without the capture. An `Installer`
   * also restores the routine, from `source` where it has no original to put back.
   */
  discard(args: { id: string; source?: TopBlock }): boolean;
  /** Newest first. */
  calls(args: { id: string }): CaughtCall[];
  /** A held map, for `Helper.value`. */
  locals(args: { id: string; number: number }): unknown;
  /** Keeps a call in use. Without a number, the latest always is. */
  choose(args: { id: string; number?: number }): void;
  /** Oldest first. */
  trace(args: object): TracedCall[];
}
