// Reaches the debugger's operations in a REPL.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { ensureConnection } from '../../app/connections/ensure';
import type { Debugger } from '../../model/debugging';
import type { Document } from '../../model/document';
import { UserError } from '../../model/errors';

export function callDebugger<Name extends keyof Debugger>(
  { session }: Connection,
  operation: Name,
  args: Parameters<Debugger[Name]>[0],
  options?: { interruptible?: boolean },
): Promise<ReturnType<Debugger[Name]>> {
  return session.helper!.call(operation, args, options);
}

/** The document's REPL, which must be able to debug. Undefined when the user declines to connect. */
export async function debuggerFor(app: App, document: Document): Promise<Connection | undefined> {
  const connection = await ensureConnection(app, document);
  if (!connection || connection.session.can('debug')) return connection;
  const { runtime, helperProblem } = connection.session.info;
  throw new UserError(
    `The debugger needs Sodalite's helper for Clojure on the JVM, which this ${runtime} REPL does not run.`,
    helperProblem,
  );
}
