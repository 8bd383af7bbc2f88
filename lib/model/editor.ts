// The interface through which features use the editor. Pulsar and the command line implement it.

import type { Document } from './document';
import type { Disposable, Events } from './events';
import type { Result, ViewHost } from './result';
import type { Output } from './session';
import type { Settings } from './settings';
import type { Location } from './text';

export interface WorkspaceEvents {
  /** The active document changed. */
  activate: Document | undefined;
  open: Document;
  save: Document;
}

export interface Workspace extends Events<WorkspaceEvents> {
  activeDocument(): Document | undefined;
  documents(): readonly Document[];
  projectRoots(): readonly string[];
  /** Opens a location. A jar entry, or a location with `contents`, opens read-only. */
  open(location: Location): Promise<Document>;
  copy(text: string): void;
}

export interface Notice {
  readonly level: 'info' | 'success' | 'warning' | 'error';
  /** Plain text, not markup, as are the other fields. */
  readonly message: string;
  readonly detail?: string;
  readonly actions?: readonly { readonly label: string; run(): void }[];
}

export interface Question {
  readonly prompt: string;
  readonly initial?: string;
  /** Returns an error message for an invalid answer, which keeps the question open. */
  validate?(answer: string): string | undefined;
  /** Withdraws the question. */
  readonly signal?: AbortSignal;
}

/** The answer that ends a program's standard input. */
export const END_OF_INPUT = ':repl/eof';

export interface Choice<T> {
  readonly label: string;
  readonly detail?: string;
  /** The detail is shown whole, over as many lines as it takes. */
  readonly wraps?: boolean;
  readonly value: T;
}

/** `ask` and `pick` return undefined when they are cancelled or there is no user to answer. */
export interface Dialogs {
  notify(notice: Notice): Disposable;
  ask(question: Question): Promise<string | undefined>;
  /** Lets the user choose from a searchable list. */
  pick<T>(prompt: string, choices: readonly Choice<T>[]): Promise<T | undefined>;
}

/** The REPL console. It stores output and results even while it is closed. */
export interface Console {
  /** The `info` stream is for Sodalite's own messages. */
  print(output: Output | { readonly stream: 'info'; readonly text: string }, host: ViewHost): void;
  add(result: Result): void;
  clear(): void;
  /** Without `focus`, the cursor stays where it is. */
  open(options?: { focus?: boolean }): Promise<void>;
  /** Puts code in the prompt and focuses it. */
  setPrompt(code: string): Promise<void>;
}

export interface Inspector {
  /** A result with the `key` of an earlier one replaces it. */
  add(section: 'pinned' | 'taps', result: Result, key?: string): void;
  open(options?: { focus?: boolean }): Promise<void>;
}

export interface StatusItem {
  readonly text: string;
  readonly tooltip?: string;
  readonly tone?: 'quiet' | 'good' | 'busy' | 'warning' | 'bad';
  onClick?(): void;
}

export interface StatusBar {
  /** Undefined removes the item. */
  set(key: string, item: StatusItem | undefined): void;
}

export interface Preferences {
  /** The folder of the user's init.js, where the config file and stored data live too. */
  readonly directory: string;
  get<Key extends keyof Settings>(key: Key): Settings[Key];
  set<Key extends keyof Settings>(key: Key, value: Settings[Key]): void;
  onDidChange(key: keyof Settings, listener: () => void): Disposable;
}

export interface Palette {
  /** Adds `sodalite:<name>`. */
  add(name: string, title: string, run: () => void): Disposable;
}

export interface Page {
  readonly title: string;
  readonly content: { readonly html: string } | { readonly url: string };
  /** A page replaces an open page that has the same key. */
  readonly key?: string;
  /** Nothing is fetched until the user clicks. */
  readonly waits: boolean;
  /** Loads again even when the pane already shows this content. */
  readonly reload: boolean;
  /** Brings the pane to the front. The cursor stays where it is. */
  readonly reveal: boolean;
}

/** Shows web pages. They run their own scripts, but cannot access Node or the editor. */
export interface Pages {
  show(page: Page): Promise<void>;
}

/** What features need from Pulsar or a terminal, by role. */
export interface Editor {
  readonly workspace: Workspace;
  readonly dialogs: Dialogs;
  readonly console: Console;
  readonly inspector: Inspector;
  readonly status: StatusBar;
  readonly preferences: Preferences;
  readonly palette: Palette;
  readonly pages: Pages;
}
