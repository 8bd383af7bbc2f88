// The interface through which Clojure's tooling queries a REPL.

import type { Failure } from '../../../model/failure';
import type { CompilerSubject } from '../../../model/session';
import type { CodePlace, Completion, Documentation, Tooling } from '../../../model/tooling';
import type { Receiver } from './calls';
import type { Declared } from './declared';

/** A name, or the start of one, with what the editor knows about it. */
export interface NameQuery {
  readonly text: string;
  readonly context: Declared;
  /** The file and namespace that it is written in. */
  readonly about?: CompilerSubject;
  readonly receiver?: Receiver;
  /** It follows `#'`, which reaches private vars. */
  readonly private?: boolean;
}

/** The queries that a REPL answers. Facts from the source text are added to its answers later. */
export interface Server {
  complete(query: NameQuery): Promise<readonly Completion[]>;
  describe(query: NameQuery): Promise<Documentation | undefined>;
  /** A faster `describe` for when only the signatures are needed. */
  signatures?(query: NameQuery): Promise<Documentation | undefined>;
  expand(place: CodePlace, code: string, depth: 'once' | 'fully'): Promise<string | Failure>;
  /** How each file of the project would write a name. */
  spellings?(query: NameQuery): Promise<{ file: string; spellings: string[] }[] | undefined>;
  /** The tools that do not depend on the source text. */
  readonly tools: Pick<
    Tooling,
    | 'search'
    | 'implementations'
    | 'providers'
    | 'libraryLoader'
    | 'namespaces'
    | 'changesOnly'
    | 'reloadTests'
    | 'testsDefinedAt'
    | 'runTests'
    | 'refresh'
  >;
}
