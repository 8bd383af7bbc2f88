// What a session needs to know about a dialect. Each file in ../dialects describes one.

import type { Failure } from '../../model/failure';
import type { Capability, Dialect, EvalRequest, Reply } from '../../model/session';
import type { Point } from '../../model/text';
import type { PageLimits } from '../../page-limits';
import type { Message } from '../nrepl/message';

/** A part of a request's code that is sent on its own. */
export interface Piece {
  readonly code: string;
  readonly start?: Point;
}

/** Code that checks whether a namespace is loaded. */
export interface NamespaceProbe {
  code(namespace: string): string;
  /** The code's first value, as printed, when the namespace is not loaded. */
  readonly notLoaded: string;
  /** The server may be unable to run the code. Each namespace's form is then evaluated once. */
  readonly mayFail?: boolean;
}

export interface NamespaceHabits {
  /** The namespace that always exists, and in which a session starts. */
  readonly home: string;
  /** Another name that requests may use for `home`. */
  readonly homeAlias?: string;
  /** Returns the code that creates a namespace that has no form of its own. */
  creationCode(namespace: string): string;
  /** For a server that does not report a missing namespace itself. */
  readonly probe?: NamespaceProbe;
  /**
   * The server has one current namespace for all clients. Requests then name none, the probe
   * must also switch to the namespace, and the lanes take turns.
   */
  readonly isGlobal?: boolean;
}

/** What an nREPL server's `describe` says. */
export interface ServerDescription {
  /** The version of each component, by name. */
  readonly versions: Readonly<Record<string, string>>;
  readonly ops: readonly string[];
}

/** Evaluates tooling code. Returns its value as printed, or undefined when it failed. */
export type Ask = (code: string, namespace?: string) => Promise<string | undefined>;

export interface NreplHabits {
  /** Returns the runtime's name for people if the server is of this dialect. */
  recognize?(server: ServerDescription): string | undefined;
  /** Returns the request fields that make the server print values within the limits. */
  printFields?(limits: PageLimits): Message;
  /** Reads the failure in a reply, in place of nREPL's usual fields. */
  readFailure?(message: Message, errorOutput: string): Failure | undefined;
  /** The server's `err` only repeats the message of a failure, so it is not shown as output. */
  readonly hidesErrorOutput?: boolean;
  /** Matches such `err` text, for a server that also sends what the code printed as `err`. */
  readonly failureOutput?: RegExp;
  /** The server has no real sessions: each connection is one, and answers one request at a time. */
  readonly hasSessionPerConnection?: boolean;
  /** Returns a request that evaluates tooling code and leaves `*1` alone. By default it is `eval`. */
  toolingRequest?(code: string): Message;
  /** Returns a fuller value or failure than the server gave, once its request is done. */
  amendReply?(reply: Reply, request: EvalRequest, ask: Ask): Promise<Reply>;
  /** Returns a fuller answer to an op than the server gave. */
  amendAnswer?(answer: Message, question: Message, ask: Ask): Promise<Message>;
}

export interface Habits {
  readonly dialect: Dialect;
  readonly capabilities?: readonly Capability[];
  /** Absent for a language whose sessions neither start in a namespace nor load one. */
  readonly namespaces?: NamespaceHabits;
  /** Splits code, and places it at its line, for a server that cannot take a request as it is. */
  split?(request: EvalRequest): Piece[];
  readonly nrepl?: NreplHabits;
}
