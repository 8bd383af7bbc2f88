// The interfaces for completion, docs, search, tests, reloading and formatting.

import type { Failure, SourceRef } from './failure';
import type { NavigationTools, WebLink } from './navigation';
import type { RequireTools } from './requires';
import type { EvalRequest } from './session';
import type { SourceText, Span } from './text';
import type { Value } from './value';

/** The position in a source text that a query is about. */
export interface CodePlace {
  readonly source: SourceText;
  readonly offset: number;
  readonly namespace?: string;
  /** As the server knows it. */
  readonly file?: string;
  /** Names the captured call whose locals are in scope. */
  readonly scope?: string;
}

export type CompletionKind =
  | 'local'
  | 'var'
  | 'function'
  | 'macro'
  | 'special-form'
  | 'namespace'
  | 'keyword'
  | 'class'
  | 'method'
  | 'field';

export interface Completion {
  readonly text: string;
  readonly kind: CompletionKind;
  readonly owner?: string;
  readonly signatures?: readonly string[];
  readonly summary?: string;
}

export interface Completions {
  /** The text before the cursor that a completion replaces. */
  readonly prefix: string;
  readonly items: readonly Completion[];
}

export interface Documentation {
  readonly name: string;
  readonly kind?: CompletionKind | 'spec';
  /** Such as `private` or `deprecated`. */
  readonly remarks?: readonly string[];
  readonly signatures: readonly string[];
  readonly text?: string;
  /** Markup from the server, to be sanitised. */
  readonly html?: string;
  /** Further titled code, such as a spec or a list of members. */
  readonly sections?: readonly { readonly title: string; readonly code: string }[];
  /**
   * Where it is defined. For a definition in the queried text, `file` is that of the CodePlace, or
   * empty if that has none.
   */
  readonly source?: SourceRef;
  readonly links?: readonly WebLink[];
}

/** The signatures of the call around the cursor. */
export interface CallHelp {
  readonly name: string;
  /** `current` is the parameter at the cursor, in each signature that has one there. */
  readonly signatures: readonly { readonly text: string; readonly current?: Span }[];
}

export type Search =
  /** Every public name, or every name that the project defines. */
  | { readonly among: 'public' | 'project' }
  | { readonly among: 'docs'; readonly pattern: string }
  | { readonly among: 'namespace'; readonly namespace: string };

export interface Found {
  /** Fully qualified, so that `describe` finds it from any namespace. */
  readonly name: string;
  readonly summary?: string;
  readonly source?: SourceRef;
}

export interface Usage {
  readonly source: SourceRef;
  /** The line that it is on. */
  readonly text: string;
}

/** Keys of metadata. A test runs if it has none of `exclude`, and one of `include` if there are any. */
export interface TestSelectors {
  readonly include: readonly string[];
  readonly exclude: readonly string[];
}

export type TestSelection = (
  | { readonly type: 'all' }
  /** Names that do not exist, or have no tests, are skipped. */
  | { readonly type: 'namespaces' | 'tests'; readonly names: readonly string[] }
) & { readonly selectors?: TestSelectors };

export interface FileLines {
  readonly namespace: string;
  /** As the server knows it. */
  readonly file?: string;
  readonly from: number;
  readonly to: number;
}

export interface TestCounts {
  readonly tests: number;
  readonly passes: number;
  readonly failures: number;
  readonly errors: number;
}

export interface TestProgress extends TestCounts {
  readonly total: number;
  readonly running: string;
}

/**
 * One place where two values differ. `expected` or `actual` is absent if that value has no item
 * there.
 */
export interface Difference {
  readonly path: string;
  readonly expected?: string;
  readonly actual?: string;
}

/** An assertion that failed, or an error. */
export interface TestProblem {
  /** The test's full name, or the namespace whose fixture or loading failed. */
  readonly name: string;
  /** How it was counted. Without this, a problem with a `failure` is an error. */
  readonly kind?: 'failure' | 'error';
  readonly source?: SourceRef;
  /** The last line of the row that failed, when `source` is a row of a table such as `are`. */
  readonly rowEnd?: number;
  /** Identifies the assertion's code, by which its row is found. */
  readonly digest?: string;
  /** The line of the test that led to `source`, when that is in a helper. */
  readonly caller?: SourceRef;
  /** The descriptions around it, outermost first, and its own message. */
  readonly contexts: readonly string[];
  /** The assertion's code. Absent for an error outside any assertion. */
  readonly assertion?: string;
  readonly expected?: Value;
  readonly actual?: Value;
  readonly differences?: readonly Difference[];
  readonly moreDifferences?: boolean;
  /** What a library's own report printed. */
  readonly printed?: string;
  readonly failure?: Failure;
}

export interface TestReport extends TestCounts {
  /** Truncated when there are very many. The receiver must retain their holds at once. */
  readonly problems: readonly TestProblem[];
  /** Every test that did not pass. */
  readonly failed: readonly string[];
  readonly interrupted?: boolean;
  /** How many tests the selectors left out. Absent from a runner that does not apply them. */
  readonly leftOut?: number;
}

export interface Refresh {
  readonly reloaded: readonly string[];
  readonly failure?: Failure;
  readonly note?: string;
}

/**
 * Queries about the running program. Only `expand`, `runTests` and `refresh` run the user's code. A
 * query that the server cannot answer is absent, or rejects with a UserError that says what is
 * missing.
 */
export interface Tooling extends NavigationTools, RequireTools {
  complete(place: CodePlace): Promise<Completions>;
  /** The docs and the definition of the name at a place. */
  describe(place: CodePlace): Promise<Documentation | undefined>;
  callHelp?(place: CodePlace): Promise<CallHelp | undefined>;
  search?(search: Search): Promise<Found[]>;
  namespaces?(): Promise<Found[]>;
  /** `read` gives a file's text as the editor has it. Undefined when there is no name there. */
  usages?(
    place: CodePlace,
    read: (file: string) => Promise<string | undefined>,
  ): Promise<Usage[] | undefined>;
  /** Expands the macros in some code from a place, and lays it out. */
  expand?(place: CodePlace, code: string, depth: 'once' | 'fully'): Promise<string | Failure>;
  /**
   * The request fields with which a file's load evaluates only what has changed in it, and forgets
   * the tests that it no longer has.
   */
  changesOnly?(): Promise<Partial<EvalRequest>>;
  /**
   * For a runtime that loads files whole: calls `load`, and if that gives true, forgets the tests
   * that the file no longer has.
   */
  reloadTests?(namespace: string, load: () => Promise<boolean>): Promise<boolean>;
  /** The full names of the loaded tests that a file defines on some lines, counted from 1. */
  testsDefinedAt?(lines: FileLines): Promise<string[]>;
  /** `read` gives a file's text, for a runtime that cannot tell the line of an assertion. */
  runTests?(
    selection: TestSelection,
    onProgress: (progress: TestProgress) => void,
    read?: (file: string) => Promise<string | undefined>,
  ): Promise<TestReport>;
  /** Undefined when `simple` finds no file for the namespace. */
  refresh?(mode: 'simple' | 'full', namespace: string | undefined): Promise<Refresh | undefined>;
}

/** A form around a place, as doc providers get it. */
export interface EnclosingForm {
  readonly text: string;
  /** `list`, `vector`, `map`, `set` or `fn`. */
  readonly kind: string;
  /** Its first item, when that is a symbol or a keyword. */
  readonly head?: string;
  /** Which of its items holds the place, from 0. */
  readonly index: number;
}

/** How a language names tests and their files. */
export interface TestConventions {
  isTestFile(file: string): boolean;
  /**
   * The possible paths of a source's test file, or of a test's source. A new file goes at the
   * first.
   */
  counterparts(file: string): string[];
  /** The namespace that holds the tests of another. */
  namespaceFor(namespace: string): string;
  /** The full names that the test for the definition at an offset may have. */
  testsAt(source: SourceText, offset: number): string[];
  /** The tables of assertions, such as `are`, that touch a row of the source, innermost first. */
  tablesAt(source: SourceText, row: number): (Span & { readonly rows: readonly Span[] })[];
  newTestFile(namespace: string): string;
}

export interface Edit extends Span {
  readonly text: string;
  /** Where the cursor is afterwards. */
  readonly cursor: number;
}

/** The tools of a language that need no REPL. */
export interface SourceTools {
  /** Innermost first. */
  enclosingForms(source: SourceText, offset: number): EnclosingForm[];
  /** Undefined when there is no form at the offset. */
  format(source: SourceText, offset: number): Promise<Edit | undefined>;
  /** False for data and build files, which are not loaded when they are saved. */
  isProgram(file: string): boolean;
  readonly tests: TestConventions;
}
