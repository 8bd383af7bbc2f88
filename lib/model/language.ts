// What a programming language gives to the features: blocks, namespaces, quoting and tools.

import type { SourceRef } from './failure';
import type { MissingNames } from './requires';
import type { Dialect, Session } from './session';
import type { Block, SourceText, Span } from './text';
import type { SourceTools, Tooling } from './tooling';
import type { Notation } from './value';
import type { TokenKind } from './value-text';
import type { Watching } from './watching';

/** JavaScript is only ever the user's init.js. */
export type LanguageName = 'clojure' | 'ruby' | 'javascript';

/** A block's text is what gets evaluated, which may be more than its range holds. */
export type BlockFinder = (source: SourceText, offset: number) => Block | undefined;

export interface Namespace {
  readonly name: string;
  /** The form that names it. */
  readonly form: Block;
  /** The form that creates it, where the file has one. */
  readonly declaration?: Block;
}

export interface SyntaxProblem {
  readonly message: string;
  readonly offset: number;
  /** More text could mend it. */
  readonly incomplete: boolean;
}

export interface Token {
  readonly text: string;
  readonly kind: TokenKind;
}

/** The kinds of REPL that evaluate a language, as the dialogs describe them. */
export interface Servers {
  /** What a host and port may speak. */
  readonly protocols: string;
  /** What Jack In starts in a folder with no project file. */
  readonly fallback: string;
  /** Sodalite bundles a REPL for it, so its code can always be evaluated. */
  readonly hasBuiltIn?: boolean;
  /** The runtime that the tools need, where only one of its runtimes has them. */
  readonly toolsRunOn?: string;
}

/** All that features know about a programming language. */
export interface Language {
  readonly name: LanguageName;
  /** For messages: `Clojure`. */
  readonly title: string;
  /** Absent for a language that is evaluated only inside the editor. */
  readonly servers?: Servers;
  readonly hasFiddles?: boolean;
  /** Each form of a selection can be evaluated on its own, and so gets its own result. */
  readonly evaluatesFormByForm?: boolean;
  readonly dialects: readonly Dialect[];
  /** Where code from a file that names no namespace is evaluated. */
  readonly defaultNamespace?: string;
  readonly notation: Notation;
  /** Starts a comment that holds a result. */
  readonly commentPrefix: string;
  /** Loads a parser that cannot load synchronously. Until then there are no blocks. */
  prepare?(): Promise<void>;

  block: BlockFinder;
  topBlock: BlockFinder;
  /** The token at or just before the cursor. */
  varAt: BlockFinder;
  /** The form at or beside the cursor, atoms too. */
  currentForm: BlockFinder;
  /** The top block up to the cursor, with its brackets closed. */
  upToCursor?: BlockFinder;
  namespace(source: SourceText, offset: number): Namespace | undefined;
  /** Every form that loading the file would evaluate. */
  topLevelForms(source: SourceText): Span[];
  /** True for a form that a dialect's reader may skip, so that it gives no value. */
  maySkip?(form: string, dialect: Dialect): boolean;
  /** The first reason why the code cannot be read. */
  syntaxProblem(code: string): SyntaxProblem | undefined;

  /** The code in pieces, for colouring. */
  tokens(code: string): Token[];

  /** The one way to put text into generated code. */
  quote(text: string): string;
  /** True for a name that `definition` can take. */
  isName(name: string): boolean;
  /** Code that binds a name to a value, given as printed. */
  definition(name: string, printed: string): string;
  /** Code that gives the session's last exception. */
  readonly lastException: string;
  /** Loads what answers questions about the running program. */
  tooling?(session: Session): Promise<Tooling>;
  sourceTools?(): SourceTools;
  missingNames?(): MissingNames;
  /** Absent in a language that has no watch points. */
  readonly watching?: Watching;
}

/** A frame that was found in a line of printed text. */
export interface PrintedFrame extends Span {
  readonly source: SourceRef;
}
