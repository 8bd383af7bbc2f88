// The contract of a REPL session: requests, replies, events and capabilities.

import type { Events } from './events';
import type { Failure, SourceRef } from './failure';
import type { Point } from './text';
import type { Value } from './value';

export interface Endpoint {
  readonly host: string;
  readonly port: number;
  /** The path of a Unix socket. With it, `host` is `localhost` and `port` is 0. */
  readonly socket?: string;
}

/** What a session evaluates. It is also the default name of its connection. */
export type Dialect = 'clj' | 'cljs' | 'bb' | 'ruby' | 'js';

export interface SessionInfo extends Endpoint {
  /** `editor` is code that runs inside Pulsar itself. */
  readonly protocol: 'nrepl' | 'socket' | 'prepl' | 'shadow' | 'editor';
  readonly dialect: Dialect;
  /** For people: `Clojure 1.11.1`, `nbb`. */
  readonly runtime: string;
  /** The nREPL ops that `describe` lists. */
  readonly ops: readonly string[];
  /** Why the session has no helper. */
  readonly helperProblem?: string;
}

export interface EvalRequest {
  readonly code: string;
  /** Without it, the session's current namespace, which the code may then change. */
  readonly namespace?: string;
  /** Evaluated first when `namespace` is not loaded. */
  readonly namespaceForm?: { readonly code: string; readonly start: Point };
  /** As the server knows it. */
  readonly file?: string;
  readonly start?: Point;
  /** The code is a whole file: it stops at its first error, and gives one value. */
  readonly isFile?: boolean;
  /** The namespace that such a file declares. */
  readonly fileNamespace?: string;
  /** `first` (the default) suits a view; `whole` has the far larger limits that scripts get. */
  readonly page?: 'first' | 'whole';
  /** The `aside` lane has its own `*1` and `*e`, and answers while the user's lane is busy. */
  readonly lane?: 'user' | 'aside';
  /** Names the captured call whose locals the code sees. */
  readonly scope?: string;
}

export type Reply =
  /** One for each form. The receiver retains its hold at once, or it is released. */
  | { readonly type: 'value'; readonly value: Value }
  | { readonly type: 'failure'; readonly failure: Failure }
  | { readonly type: 'interrupted' }
  /** The code reads standard input. `answer` takes a line with its newline, or nothing to end it. */
  | { readonly type: 'input'; answer(text: string): void }
  /** A remark to show beside the result. */
  | { readonly type: 'note'; readonly text: string };

/** Text that can be stored without becoming a string. */
export interface EncodedText {
  /** In UTF-16 code units, as a string's. */
  readonly length: number;
  copyTo(units: Uint16Array, start: number): void;
  toString(): string;
}

export interface Output {
  readonly stream: 'out' | 'err';
  /** Where there is `encoded`, this is a getter that decodes it. Read either during the event. */
  readonly text: string;
  readonly encoded?: EncodedText;
}

export interface SessionEvents {
  /** All output, also what arrives after its evaluation is done. */
  output: Output;
  tap: Value;
  /** Something to tell the user, such as that an interrupted loop may still run. */
  warning: string;
  /** `info`, `namespace` or `busy` changed. */
  change: undefined;
  /** Sent once, after the pending evaluations have failed. No reason means `close()` did it. */
  close: { readonly reason?: string };
}

/** Our own code in the user's process: `runtime/clojure` or `runtime/ruby`. */
export interface Helper {
  /**
   * Calls `module/function` with JSON data, beside any running evaluation, loading the module if
   * need be. An `interruptible` call makes the session busy, and `interrupt` ends it.
   */
  call<T>(operation: string, args?: object, options?: { interruptible?: boolean }): Promise<T>;
  /** Decodes a value or a failure that the runtime put in an answer or an event. */
  value(data: unknown): Value;
  failure(data: unknown): Failure;
  /** What the runtime pushes, by topic. */
  readonly events: Events<Record<string, unknown>>;
}

/** The code that a question is about. It decides which build's compiler answers. */
export interface CompilerSubject {
  readonly file?: string;
  readonly namespace?: string;
}

/** Our own code in the JVM that compiles a session's ClojureScript. It needs no runtime. */
export interface Compiler {
  /** Calls `module/function` with the compiler's state and JSON data, loading the module if need be. */
  call<T>(operation: string, args: object, about?: CompilerSubject): Promise<T>;
}

/**
 * What a session can do beyond evaluating. Features ask for these, never for its kind. Each is
 * declared by what supplies it: the helper, the server, or the dialect.
 */
export type Capability =
  /** Values arrive as held pages, so more of one can be fetched. */
  | 'paging'
  | 'interrupt'
  /** Code can read standard input. */
  | 'input'
  | 'taps'
  /** The helper answers the questions of `Tooling`. */
  | 'tools'
  /** The helper is ClojureScript, in a JavaScript runtime. It runs cljs.test and lists members. */
  | 'cljs-runtime'
  /** The helper can copy what the whole process prints, and its uncaught exceptions. */
  | 'program-output'
  /** The helper can call functions around a refresh, and remove definitions. */
  | 'reloading'
  /** The helper has a `watch` module. */
  | 'watch'
  /** The helper has the `debug` modules. */
  | 'debug'
  /** Calls make watch points by themselves, and enter a trace. */
  | 'tracing'
  /** A request with `isFile` is evaluated in its `namespace`. */
  | 'load-in-namespace'
  /** Its helper has the `ahead` module, which makes the first use of each tool quick. */
  | 'load-ahead'
  /** Its process can run a ClojureScript compiler, as Clojure on the JVM can. */
  | 'compiler'
  /** Its server can open another session, and turn that into a ClojureScript REPL. */
  | 'upgrade';

export type InterruptOutcome = 'interrupted' | 'idle' | 'unsupported';

/** A REPL that is ready to evaluate. Every protocol keeps this one contract. */
export interface Session extends Events<SessionEvents> {
  readonly info: SessionInfo;
  readonly namespace: string | undefined;
  readonly busy: boolean;
  readonly helper?: Helper;
  readonly compiler?: Compiler;

  can(capability: Capability): boolean;

  /** Resolves when the evaluation is over. It never rejects: a fault is a `failure` reply. */
  evaluate(request: EvalRequest, onReply: (reply: Reply) => void): Promise<void>;
  /** Stops what is running, and drops what waits behind it. */
  interrupt(): Promise<InterruptOutcome>;
  /** Sends an nREPL op on the tooling session, and merges its replies. */
  query?(op: string, fields: Readonly<Record<string, unknown>>): Promise<Record<string, unknown>>;
  /** Asks the server where a source is, as a path or URL of its own. */
  findSource?(source: SourceRef): Promise<string | undefined>;
  /** Asks the server for the text at such a path or URL. */
  readSource?(file: string): Promise<string | undefined>;
  close(): Promise<void>;
}

export type Outcome =
  | { readonly type: 'value'; readonly value: Value }
  | { readonly type: 'failure'; readonly failure: Failure }
  | { readonly type: 'interrupted' }
  /** The code held no form. */
  | { readonly type: 'nothing' };

/** The outcome of several forms is the last value, unless one failed or was interrupted. */
export function nextOutcome(outcome: Outcome | undefined, reply: Reply): Outcome | undefined {
  if (reply.type === 'input' || reply.type === 'note') return outcome;
  const settled = outcome?.type === 'failure' || outcome?.type === 'interrupted';
  return settled && reply.type !== 'interrupted' ? outcome : reply;
}

/** Evaluates for tooling that wants only the outcome. The value is not retained. */
export async function outcomeOf(session: Session, request: EvalRequest): Promise<Outcome> {
  let outcome: Outcome | undefined;
  await session.evaluate(request, (reply) => (outcome = nextOutcome(outcome, reply)));
  return outcome ?? { type: 'nothing' };
}
