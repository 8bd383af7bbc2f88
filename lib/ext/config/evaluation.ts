// Evaluates code in a REPL on behalf of a config file.

import type { App } from '../../app/app';
import { evaluate } from '../../app/evaluate';
import type { Outcome } from '../../model/session';
import { placedCode, replForScript } from '../evaluation';
import { evaluateAndRun } from '../interactive/present';
import { heldForScript } from '../script-holds';
import type { Script } from './script';

/** As `submit` in runtime/editor/editor.cljs makes it. */
export interface ScriptRequest {
  readonly code: unknown;
  readonly show: 'inline' | 'interactive' | 'nowhere';
  readonly range: unknown;
  readonly namespace: string | null;
  readonly file: string | null;
  readonly session: string | null;
  readonly aside: boolean;
  /** In Clojure, even from a ClojureScript file. */
  readonly onJvm: boolean;
  /** Code that is not shown takes its file and namespace from the editor only with this. */
  readonly atCursor: boolean;
}

/** The outcome has its value whole, for the script to read. Undefined when there is no REPL. */
export async function evaluateForScript(
  app: App,
  interactiveScript: () => Promise<Script>,
  caller: string,
  { code, show, range, namespace, file, session, aside, onJvm, atCursor }: ScriptRequest,
): Promise<Outcome | undefined> {
  const placed = placedCode(app, caller, code, range);
  const isQuiet = show === 'nowhere';
  const jvm = app.connections.all().findLast((one) => one.session.can('compiler'));
  const chosen = session ? app.connections.named(session) : onJvm ? jvm : undefined;
  const connection = chosen ?? (isQuiet ? await replForScript(app) : placed.connection);
  if (isQuiet && !connection) return undefined;

  const base = isQuiet && !atCursor ? { code: placed.code } : placed;
  const request = {
    ...(base === placed && placed.request),
    ...(namespace && { namespace, namespaceForm: undefined }),
    ...(file && { file }),
    ...(aside && { lane: 'aside' as const }),
    ...(isQuiet && { page: 'whole' as const }),
  };
  const submission = { ...base, connection, request, show: isQuiet ? show : undefined };
  const outcome = await (show === 'interactive'
    ? evaluateAndRun(app, submission, interactiveScript)
    : evaluate(app, submission));
  heldForScript(outcome);
  if (isQuiet || outcome?.type !== 'value') return outcome;
  return { type: 'value', value: await outcome.value.whole().catch(() => outcome.value) };
}
