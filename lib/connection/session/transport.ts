// What a session needs from a protocol: a way to send code, stop it, and disconnect.

import type { Emitter, Events } from '../../model/events';
import type {
  Capability,
  EvalRequest,
  Helper,
  Reply,
  Session,
  SessionEvents,
  SessionInfo,
} from '../../model/session';

/** A queue of evaluations. The user's code has one, and tooling has the other. */
export type Lane = 'user' | 'aside';

/** What a server-side session or a connection is kept for. Queries do not wait in a lane. */
export type Purpose = Lane | 'tooling';

/** One request to the server. An evaluation may take several, such as one to load its namespace. */
export interface Run {
  readonly id: string;
  readonly request: EvalRequest;
  readonly lane: Lane;
  /** Undefined only where the language has no current namespace. */
  readonly namespace: string | undefined;
  /** True for code that asks the server about its state. The user did not write it. */
  readonly isProbe?: boolean;
  /** True once the evaluation was interrupted or has ended, so no more of it should be sent. */
  isCancelled(): boolean;
  reply(reply: Reply): void;
  /** Reports the namespace that the server is now in. */
  enter(namespace: string): void;
}

export type RunEnd = 'done' | 'no-namespace';

export type StopOutcome =
  /** The server will end the run. */
  | 'stopping'
  /** The transport gave up on a run that the server will not end, and the next one can start. */
  | 'abandoned'
  /** The server cannot stop code, so the run may go on. */
  | 'unsupported'
  /** The run goes on, and the server takes no other until it ends. */
  | 'stuck';

export interface TransportEvents extends Omit<SessionEvents, 'close'> {
  /** The connection is gone, with the reason if one is known. */
  lost: string | undefined;
  /** The runtime was replaced, so its namespaces must be checked again. */
  reset: undefined;
}

export type TransportEmitter = Emitter<TransportEvents>;

/** A helper, with the members that only its session uses. */
export interface AttachedHelper extends Helper {
  readonly events: Emitter<Record<string, unknown>>;
  readonly capabilities: readonly Capability[];
  /** True while an interruptible call runs. */
  readonly busy?: boolean;
  /** Interrupts those calls. Returns false when there was none. */
  interruptCalls?(): Promise<boolean>;
}

export interface Transport extends Pick<
  Session,
  'compiler' | 'query' | 'findSource' | 'readSource'
> {
  readonly info: SessionInfo;
  /** What the server itself offers. The helper and the dialect declare their own. */
  readonly capabilities: readonly Capability[];
  readonly events: Events<TransportEvents>;
  readonly helper?: AttachedHelper;
  /** Sends a run and passes on its replies. A rejection becomes the evaluation's failure. */
  evaluate(run: Run): Promise<RunEnd>;
  stop(run: Run): Promise<StopOutcome>;
  /** Gives up on a run that did not end when it was stopped. True when its lane is free again. */
  abandon?(run: Run): Promise<boolean>;
  /**
   * Frees sockets and processes. With `isConnected`, the server can still be told first.
   * A transport without it has nothing to disconnect from, and its session never closes.
   */
  close?(isConnected: boolean): Promise<void>;
}
