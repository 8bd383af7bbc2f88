// The interfaces for finding implementations, and for links from docs to the web.

import type { SourceRef } from './failure';
import type { CodePlace } from './tooling';

/** A page of documentation on the web. Nothing is fetched until the user clicks. */
export interface WebLink {
  readonly label: string;
  readonly url: string;
}

export interface Implementation {
  /** The type, or the dispatch value. */
  readonly label: string;
  /** Absent when the program has it, but no source shows it. */
  readonly source?: SourceRef;
}

export interface NavigationTools {
  /**
   * Undefined when the name at the place is not one that has implementations. `read` gives a
   * file's text as the editor has it.
   */
  implementations?(
    place: CodePlace,
    read: (file: string) => Promise<string | undefined>,
  ): Promise<Implementation[] | undefined>;
}
