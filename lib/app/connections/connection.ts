// One connected REPL: its session, name, language and project.

import { languageOfDialect } from '../../languages';
import type { Language } from '../../model/language';
import type { ViewHost } from '../../model/result';
import type { Session } from '../../model/session';
import type { App } from '../app';
import type { PathMap } from '../sources/path-map';
import { Sources } from '../sources/sources';
import { viewHost } from '../view-host';
import { patternMatcher } from './routing';

export interface ConnectionOptions {
  readonly name?: string;
  /** The folder of the project that the REPL serves. */
  readonly root?: string;
  /** Globs, relative to the root, for the files that go to it whatever their type. */
  readonly patterns?: readonly string[];
  readonly paths?: PathMap;
  /** The name of the Clojure connection that this ClojureScript one was reached through. */
  readonly parent?: string;
  /** Identifies the recipe that made it, so that running one twice starts one server. */
  readonly recipe?: string;
  /** Connects again in the same way, with these options. */
  reopen?(options: ConnectionOptions): Promise<unknown>;
  /** Ends the process that was started for it. */
  release?(): Promise<void>;
}

/** A session, with what the editor knows about it. */
export class Connection {
  readonly language: Language;
  readonly sources: Sources;
  readonly host: ViewHost;
  /** Undefined when it has no patterns. */
  readonly matches: ((file: string) => boolean) | undefined;
  /** The folders, other than its root, whose port files name it. */
  otherRoots: readonly string[] | undefined;

  constructor(
    app: App,
    readonly session: Session,
    readonly name: string,
    readonly options: ConnectionOptions = {},
  ) {
    this.language = languageOfDialect(session.info.dialect);
    this.sources = new Sources(app, this);
    this.host = viewHost(app, this);
    this.matches = patternMatcher(options);
  }

  /** True when its code runs inside Pulsar, as that of the config file and of init.js does. */
  get isInEditor(): boolean {
    return this.session.info.protocol === 'editor';
  }
}
