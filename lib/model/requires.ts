// The interfaces for supplying a name that code lacks: from its own file, a require or a library.

import type { SourceText, Span } from './text';
import type { CodePlace } from './tooling';

/** A line that a file's namespace form could gain. */
export interface Requirement {
  /** The namespace to require. */
  readonly namespace?: string;
  readonly alias?: string;
  readonly refer?: string;
  /** The full name of the class to import. */
  readonly className?: string;
}

/** What the running program knows about where a name could come from. */
export interface Providers {
  /** Those of the given requirements that it could load, and that may have the name. */
  readonly possible: readonly Requirement[];
  /** Its own suggestions, from its namespaces and classpath. */
  readonly others: readonly Requirement[];
}

export interface RequireTools {
  providers?(name: string, guesses: readonly Requirement[]): Promise<Providers>;
  /**
   * The code that loads a library, given as the user typed it. It rejects with the reason when the
   * program cannot add libraries.
   */
  libraryLoader?(library: string): Promise<string>;
}

/** A name as it is written at some place in a file. */
export interface NameUse {
  readonly name: string;
  readonly source: SourceText;
  readonly offset: number;
  readonly file?: string;
}

export interface ProjectFile {
  readonly path: string;
  readonly text: string;
}

/** Reads and edits the form in which a file says what it requires. */
export interface Requires {
  /** The name at an offset that a requirement could supply. */
  nameAt(source: SourceText, offset: number): string | undefined;
  /** True when the namespace form, as written, already supplies the name. */
  isDeclared(use: NameUse): boolean;
  /** True when the name alone suggests a missing requirement, rather than a slip. */
  looksRequired(use: NameUse): boolean;
  /** True for a file of the project whose habits are to be followed. */
  isPeer(use: NameUse, file: string): boolean;
  /** The best candidates, which are equally likely. It rejects with the reason when there is none. */
  candidates(
    use: NameUse,
    files: AsyncIterable<ProjectFile>,
    tools: RequireTools | undefined,
  ): Promise<Requirement[]>;
  /** As it will be written. */
  label(requirement: Requirement): string;
  /** The one replacement that adds it to the namespace form. */
  edit(use: NameUse, requirement: Requirement): Span & { readonly text: string };
}

/** Recognizes errors about names that are not defined. */
export interface MissingNames {
  /** The name that an error or a compiler's warning says is missing, as `code` writes it. */
  nameIn(message: string, code: string, place: CodePlace): string | undefined;
  /** True when loading the source would define the name. */
  isDefinedIn(source: SourceText, name: string): boolean;
  readonly requires?: Requires;
}
