// What a feature gives to the app: its commands, and the functions that the app calls upward.

import type { Document } from '../model/document';
import type { Events } from '../model/events';
import type { Value } from '../model/value';
import type { App } from './app';
import type { Connection } from './connections/connection';

export interface Command {
  /** Without the `sodalite:` prefix. */
  readonly name: string;
  readonly title: string;
  /** One sentence for the manual. */
  readonly summary: string;
  /** It loads its module with `require`, so that the cursor is read before anything can move it. */
  run(app: App): unknown;
  /** When this is false, Enter or Escape goes on to its next binding instead. */
  takesKey?(app: App): boolean;
}

/** A call whose locals were captured. */
export interface Scope {
  /** For `EvalRequest.scope` and `CodePlace.scope`. */
  readonly id: string;
  readonly locals: readonly string[];
  /** Where in the document they were captured. */
  readonly offset?: number;
}

/** Something that keeps a function's calls, such as a watch point. */
export interface CallSource {
  readonly id: string;
  readonly title: string;
  readonly connection: Connection;
  readonly events: Events<{ remove: undefined }>;
  /** The helper's module that has `calls` and `locals` as in `Recorder`. The default is `watch`. */
  readonly module?: string;
  /** Steps through a call. With it, calls are opened instead of chosen. */
  open?(number: number): Promise<void>;
}

/** What app/ needs from features, which it may not import. `features/index.ts` joins those that two supply. */
export interface Hooks {
  /** Tries to get a REPL for a document that has none, asking the user if need be. */
  offerConnection(app: App, document: Document | undefined): Promise<unknown>;
  /** Connects to the REPL that a folder's port file names, if it answers. It asks nothing. */
  connectProject(app: App, document: Document, folder: string): Promise<unknown>;
  defineValue(app: App, connection: Connection, value: Value): Promise<void>;
  inspectValue(app: App, connection: Connection, value: Value): Promise<void>;
  /** The namespace of a document that takes it from another file, as a fiddle does. */
  borrowedNamespace(app: App, document: Document): string | undefined;
  /** The captured call whose locals code at an offset would see. */
  scopeAt(app: App, document: Document, offset: number): Scope | undefined;
  /** The calls of the function at an offset, where something other than a watch point keeps them. */
  callsAt(app: App, document: Document, offset: number): CallSource | undefined;
  /** Resolves when the watch points are back in code that was just reloaded. */
  afterReload(app: App, connection: Connection): Promise<unknown> | undefined;
}

export interface Feature {
  /** The submenu, and the section of the manual, that lists its commands. */
  readonly menu?: string;
  readonly commands?: readonly Command[];
  readonly hooks?: Partial<Hooks>;
  /** Starts what must listen before any command has run. */
  start?(app: App): void;
}
