// The functions of `ext` that evaluate code.

import type { Outcome as PublicOutcome } from '../../sodalite';
import type { App } from '../app/app';
import type { Connection } from '../app/connections/connection';
import { ownConnection } from '../app/connections/ensure';
import { evaluate, type Submission } from '../app/evaluate';
import { connectFromPortFiles } from '../features/connect/from-port-files';
import { UserError } from '../model/errors';
import { optional, required } from './arguments';
import { publicOutcome } from './public-data';
import { fromInclusive } from './ranges';
import { heldForScript } from './script-holds';

/** A script's code is for a REPL, also while the script itself is the active document. */
function currentRepl(app: App): Connection | undefined {
  const current = app.connections.current();
  return current?.isInEditor ? app.connections.for(undefined) : current;
}

/** With no connection, tries the port files, because a script must get no dialogs. */
export async function replForScript(app: App): Promise<Connection | undefined> {
  const document = app.editor.workspace.activeDocument();
  await ownConnection(app, document);
  return currentRepl(app) ?? (await connectFromPortFiles(app, document)).connection;
}

export async function evaluateQuietly(
  app: App,
  code: unknown,
  options: unknown,
): Promise<PublicOutcome> {
  const text = required('evaluate: code', 'string', code);
  const given = optional('evaluate: options', 'object', options) ?? {};
  const name = optional('evaluate: options.session', 'string', given.session);
  const request = {
    namespace: optional('evaluate: options.namespace', 'string', given.namespace),
    lane: optional('evaluate: options.aside', 'boolean', given.aside) ? 'aside' : 'user',
    page: 'whole',
  } as const;
  const own = name === undefined && ownConnection(app, app.editor.workspace.activeDocument());
  if (own instanceof Promise) await own;
  const connection =
    name === undefined
      ? (currentRepl(app) ?? (await replForScript(app)))
      : app.connections.named(name);
  return publicOutcome(
    connection &&
      heldForScript(await evaluate(app, { code: text, connection, request, show: 'nowhere' })),
  );
}

/** Code that a script places in the active editor. With no range, it goes at the selection. */
export function placedCode(app: App, caller: string, code: unknown, range: unknown): Submission {
  const document = app.editor.workspace.activeDocument();
  const place =
    document &&
    (range === null || range === undefined
      ? document.selection()
      : fromInclusive(`${caller}: range`, range, document.source()));
  const placed = { code: required(`${caller}: code`, 'string', code), document, range: place };
  if (!app.connections.for(document)?.isInEditor)
    return { ...placed, connection: document?.language ? undefined : currentRepl(app) };
  const connection = currentRepl(app);
  if (!connection) throw new UserError(`${caller}: no REPL is connected.`);
  // The script's own namespace and file mean nothing there.
  const request = { namespace: undefined, namespaceForm: undefined, file: undefined };
  return { ...placed, connection, request };
}

export async function evaluateAndPresent(
  app: App,
  code: unknown,
  range: unknown,
): Promise<PublicOutcome> {
  return publicOutcome(
    heldForScript(await evaluate(app, placedCode(app, 'evaluate_and_present', code, range))),
  );
}
