// A failed evaluation as data: its causes, stack frames and spec problems.

import type { Hold, Value } from './value';

/** A place in a source as a server names it. `ViewHost.locate` finds it on this machine. */
export interface SourceRef {
  /** A path, a `file:` or `jar:file:` URL, a classpath resource, or a bare file name. */
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
  /** The host's name for the code, such as a JVM class. It distinguishes files of the same name. */
  readonly owner?: string;
}

export interface Frame {
  /** As the user wrote it, demunged. */
  readonly name: string;
  /** Only `project` frames show before the trace is unfolded. */
  readonly origin: 'project' | 'library' | 'host' | 'repl';
  /** The file name and line to show, also for a frame whose source cannot be opened. */
  readonly fileName?: string;
  readonly line?: number;
  /** Absent when the frame has no known source. */
  readonly source?: SourceRef;
  /** How many times in a row this frame, or the cycle that it is part of, occurs. */
  readonly repeats?: number;
  /** A map of the call's locals, where a watch point caught them. */
  readonly locals?: Value;
}

export interface Cause {
  /** The exception's class, in full; empty when the server did not say. */
  readonly type: string;
  readonly message: string;
  readonly data?: Value;
}

/** One part of a value that does not conform to its spec. */
export interface SpecProblem {
  /** The value around the bad part, pretty-printed, with what does not matter left out. */
  readonly context: string;
  /** The bad part, as offsets into `context`. */
  readonly mark: { readonly start: number; readonly end: number };
  /** Each is a lead, such as "should satisfy", and its alternatives. */
  readonly expectations: readonly { readonly lead: string; readonly items: readonly string[] }[];
}

export interface Failure {
  /** The root cause first. Never empty. */
  readonly causes: readonly Cause[];
  /** As `clojure.main/ex-triage` names it, such as `execution` or `read-source`. */
  readonly phase?: string;
  /** An explanation of a confusing message. It is shown beside the message, never instead of it. */
  readonly hint?: string;
  /** Where a read or compile error points. Otherwise the first project frame is the place. */
  readonly source?: SourceRef;
  /** The root cause's frames, innermost first. */
  readonly frames: readonly Frame[];
  readonly specProblems?: readonly SpecProblem[];
  /** Keeps the causes' data and the frames' locals alive. */
  readonly hold?: Hold;
}

/** A failure that has only a message. */
export function plainFailure(message: string, details: Partial<Failure> = {}): Failure {
  return { causes: [{ type: '', message }], frames: [], ...details };
}

/** A cause on one line, such as `ArithmeticException: Divide by zero`. */
export function headline({ type, message }: Cause): string {
  return [type.slice(type.lastIndexOf('.') + 1), message].filter(Boolean).join(': ');
}

export function describeFailure(failure: Failure): string {
  return headline(failure.causes[0]!);
}
