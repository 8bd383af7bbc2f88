// Checks a snippet, and runs it.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { ensureConnection } from '../../app/connections/ensure';
import { cursorIn, cursorLine } from '../../app/cursor';
import { evaluate } from '../../app/evaluate';
import { UserError } from '../../model/errors';
import { optional, required, wrongArgument } from '../arguments';
import { expand } from './template';
import { variablesAt } from './variables';

export interface Snippet {
  readonly name: string;
  /** The name, as it follows `sodalite:`. */
  readonly command: string;
  readonly code: string;
  /** What to type in the list to get it first. */
  readonly key?: string;
  readonly namespace?: string;
  /** A connection's name, or a dialect. */
  readonly repl?: string;
}

/** `index` names an entry that has no name. */
export function snippetOf(entry: unknown, index: number): Snippet {
  const given = required(`Snippet ${index + 1}`, 'object', entry);
  const name = required(`Snippet ${index + 1}: name`, 'string', given.name);
  const command = (name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join('-');
  if (!command) throw wrongArgument(`Snippet ${index + 1}: name`, 'some words', name);
  return {
    name,
    command,
    code: required(`The snippet ${name}: snippet`, 'string', given.snippet),
    key: given.key === undefined ? undefined : String(given.key),
    namespace: optional(`The snippet ${name}: ns`, 'string', given.ns),
    repl: optional(`The snippet ${name}: repl`, 'string', given.repl),
  };
}

function chosenRepl({ connections }: App, repl: string): Connection {
  const all = connections.all();
  return (
    all.find(({ name }) => name === repl) ??
    all.findLast(({ session }) => session.info.dialect === repl) ??
    connections.named(repl)
  );
}

export async function runSnippet(
  app: App,
  { name, code, namespace, repl }: Snippet,
): Promise<void> {
  const active = app.editor.workspace.activeDocument();
  const document = active?.language ? active : undefined;
  const connection = repl ? chosenRepl(app, repl) : await ensureConnection(app, document);
  if (!connection) return;
  const cursor = cursorIn(document);
  if (cursor?.language.prepare) await cursor.language.prepare();
  let expanded: string;
  try {
    expanded = expand(code, variablesAt(cursor, connection, namespace), connection.language);
  } catch (error) {
    throw error instanceof UserError ? new UserError(`${name}: ${error.message}`) : error;
  }
  if (!cursor) await app.editor.console.open();
  await evaluate(app, {
    code: expanded,
    connection,
    document,
    range:
      cursor && ((cursor.selection() ?? cursor.find('currentForm'))?.range ?? cursorLine(cursor)),
    // A snippet's lines are not the file's.
    request: {
      file: undefined,
      start: undefined,
      ...(namespace && { namespace, namespaceForm: undefined }),
    },
  });
}
