// What the debugger asks of its runtime, and what it gets back.

/** Offsets into a definition's text. */
export type Extent = readonly [start: number, end: number];

/** The text that recorded code was compiled from. */
export interface Definition {
  readonly name: string;
  readonly namespace: string;
  readonly text: string;
  /** As the server knows it. Absent for code that came from no file. */
  readonly file?: string;
  readonly line: number;
}

/** A function that ran as it is. The reason ends a sentence. */
export interface Skipped {
  readonly name: string;
  readonly reason: string;
}

export interface Opened {
  readonly steps: number;
  /** Where to start. Steps count from 0. */
  readonly step: number;
  /** The limit at which the recording ended while the program ran on. */
  readonly cut?: 'steps' | 'memory';
  readonly skipped: readonly Skipped[];
}

export type Move =
  | { readonly type: 'forward' | 'back' | 'over' | 'out' }
  | { readonly type: 'cursor'; readonly text: string; readonly offset: number }
  /** `depth` is an index into `Step.loops`. */
  | { readonly type: 'iteration'; readonly depth: number; readonly iteration: number };

export interface Step {
  readonly step: number;
  /** Identifies the definition, which is left out when the editor has said that it has it. */
  readonly unit: number;
  readonly definition?: Definition;
  readonly span: Extent;
  /** For `Helper.value`. A step with no value, failure or locals has lost them for lack of memory. */
  readonly value?: unknown;
  /** A preview, when the value was left unopened so as not to realise it. */
  readonly lazy?: string;
  /** The step enters a function, and its value is the arguments. */
  readonly isEntry?: boolean;
  /** For `Helper.failure`. */
  readonly failure?: unknown;
  /** A held map, at a throw or a breakpoint. */
  readonly locals?: unknown;
  /** The names in scope. */
  readonly names?: readonly string[];
  /** Rows count from the definition's first. */
  readonly lines: readonly (readonly [row: number, text: string])[];
  readonly notRun: readonly Extent[];
  /** Those around the step that ran more than once, outermost first. Iterations count from 1. */
  readonly loops: readonly { readonly iteration: number; readonly count: number }[];
  readonly call: { readonly number: number; readonly count: number };
}

export interface TreeCall {
  readonly id: number;
  readonly name: string;
  readonly step: number;
  readonly args: readonly string[];
  /** Absent when the recording ends before the call does. */
  readonly result?: string;
  readonly threw?: boolean;
  readonly children: number;
}

export interface TreePage {
  readonly calls: readonly TreeCall[];
  /** The `from` of the next page. */
  readonly next?: number;
}

/** A top-level form, which must be the text that its function was compiled from. */
export interface Target {
  readonly id: string;
  readonly namespace: string;
  readonly text: string;
}

export interface Armed {
  readonly name: string;
  /** Why nothing was installed, as the end of a sentence. */
  readonly problem?: string;
  /** The expression before which a breakpoint pauses. */
  readonly span?: Extent;
}

export interface PausedThread {
  readonly id: string;
  readonly breakpoint: string;
  readonly thread: string;
  /** What the condition threw. */
  readonly problem?: string;
}

/**
 * The operations of the helper's `debug` modules. A view is an open recording, and the editor
 * chooses all ids but a pause's. An evaluation's `scope` may be `debug:ID` to record it,
 * `debug-steps:VIEW STEP` to see a step's locals, or `debug-pause:ID` to run on a paused thread.
 */
export interface Debugger {
  'debug/prepare'(args: { id: string; test?: string }): void;
  'debug/open'(args: { id: string; view: string }): Opened;
  /** Undefined when there is no such step. */
  'debug-steps/step'(args: {
    view: string;
    from: number;
    move?: Move;
    unit?: number;
  }): Step | undefined;
  'debug-steps/close'(args: { view: string }): void;
  'debug-tree/children'(args: { view: string; call?: number; from?: number }): TreePage;
  'debug-tree/search'(args: { view: string; text: string; from?: number }): TreePage;
  /** Both give undefined when the form defines no function, and may be repeated with the same id. */
  'debug-live/record'(args: Target & { calls: number }): Armed | undefined;
  'debug-live/set-breakpoint'(
    args: Target & { offset: number; condition?: string },
  ): Armed | undefined;
  'debug-live/discard'(args: { ids: readonly string[] }): void;
  'debug-live/open'(args: { id: string; number: number; view: string }): Opened;
  /** Threads stay paused only while the editor goes on answering `debug-paused` events with this. */
  'debug-pause/paused'(args: object): PausedThread[];
  'debug-pause/continue'(args: { id?: string }): PausedThread[];
  /** Lasts while a thread is paused. Interrupting it lets them all go. */
  'debug-pause/wait'(args: object): void;
  'debug-pause/open'(args: { id: string; view: string }): Opened;
}
