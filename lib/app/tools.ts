// Finds the REPL and the place in the code that a tool, such as completion, asks about.

import type { Document } from '../model/document';
import { UserError } from '../model/errors';
import type { Session } from '../model/session';
import { SourceText } from '../model/text';
import type { CodePlace, Tooling } from '../model/tooling';
import type { App } from './app';
import type { Connection } from './connections/connection';
import { ensureConnection } from './connections/ensure';
import { cursorIn, type Cursor } from './cursor';
import { withKnownSettings } from './settings/lookup';

/** A place in some code, and the REPL to ask about it. */
export interface ToolContext {
  readonly connection: Connection;
  readonly tooling: Tooling;
  readonly place: CodePlace;
}

const toolings = new WeakMap<Session, Promise<Tooling>>();

export function toolingOf({ session, language }: Connection): Promise<Tooling> {
  if (!language.tooling) throw new UserError(`Sodalite has no tools for ${session.info.runtime}.`);
  if (!toolings.has(session)) toolings.set(session, language.tooling(session));
  return toolings.get(session)!;
}

/** The error for a tool that a connection lacks. `what` starts a sentence. */
export function unsupported({ session, language }: Connection, what: string): UserError {
  const { runtime, helperProblem } = session.info;
  const helperRuntime = language.servers?.toolsRunOn;
  return helperRuntime && !session.can('tools')
    ? new UserError(
        `${what} needs Sodalite's helper for ${helperRuntime}, which this ${runtime} REPL does not run.`,
        helperProblem,
      )
    : new UserError(`${what} is not available for ${runtime}.`);
}

function namespaceAt(
  app: App,
  cursor: Cursor,
  { session, language }: Connection,
): string | undefined {
  const { document } = cursor;
  if (document.isPrompt) return session.namespace;
  const own = cursor.namespace()?.name ?? app.hooks.borrowedNamespace?.(app, document);
  return own ?? language.defaultNamespace;
}

async function contextOn(
  app: App,
  cursor: Cursor,
  connection: Connection,
  offset = cursor.offset,
): Promise<ToolContext> {
  const { document, source } = cursor;
  const [tooling] = await Promise.all([toolingOf(connection), cursor.language.prepare?.()]);
  const place = withKnownSettings(app, () => ({
    source,
    offset,
    namespace: namespaceAt(app, cursor, connection),
    file: document.path && connection.sources.serverPath(document.path),
    scope: app.hooks.scopeAt?.(app, document, offset)?.id,
  }));
  return { connection, tooling, place };
}

export function toolConnectionFor(app: App, document: Document): Connection | undefined {
  const connection = withKnownSettings(app, () =>
    document.isPrompt ? app.connections.current() : app.connections.for(document),
  );
  return connection?.language.tooling && connection;
}

/** For automatic tools, such as completion. It never offers to connect. */
export async function toolContextIn(
  app: App,
  document: Document,
  offset?: number,
): Promise<ToolContext | undefined> {
  const cursor = cursorIn(document);
  const connection = cursor && toolConnectionFor(app, document);
  return cursor && connection && contextOn(app, cursor, connection, offset);
}

/** For a command. Undefined when the user declines to connect. */
export async function toolContextAt(app: App, cursor: Cursor): Promise<ToolContext | undefined> {
  const connection = await ensureConnection(app, cursor.document);
  return connection && contextOn(app, cursor, connection);
}

/** A place whose whole text is one name, for asking about a name that is in no document. */
export function placeOfName(name: string, namespace?: string): CodePlace {
  return { source: new SourceText(name), offset: name.length, namespace };
}

/** Automatic tools ignore "unsupported" errors. Any other error is thrown again. */
export function ignoreUnsupported(error: unknown): undefined {
  if (!(error instanceof UserError)) throw error;
}
