// Binds a part of a result to a name in the REPL.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { UserError } from '../../model/errors';
import { describeFailure } from '../../model/failure';
import { outcomeOf } from '../../model/session';
import type { Value } from '../../model/value';

async function defineFromText(
  { session, language }: Connection,
  name: string,
  value: Value,
): Promise<string> {
  if (!value.readsBack) {
    throw new UserError(
      "This REPL sends only printed text, and this value's text is cut or cannot be read back.",
    );
  }
  const outcome = await outcomeOf(session, {
    code: language.definition(name, value.text),
    lane: 'aside',
  });
  if (outcome.type === 'failure') throw new UserError(describeFailure(outcome.failure));
  return session.namespace ? `${session.namespace}/${name}` : name;
}

/** Binds a node of a result to a name, in the REPL's current namespace. */
export async function defineValue(app: App, connection: Connection, value: Value): Promise<void> {
  const { session, language } = connection;
  const { dialogs } = app.editor;
  const answer = await dialogs.ask({
    prompt: `Name for this value${session.namespace ? ` in ${session.namespace}` : ''}`,
    initial: 'it',
    validate: (name) => (language.isName(name.trim()) ? undefined : 'That cannot be a name.'),
  });
  if (answer === undefined) return;
  const name = answer.trim();
  const defined = value.isLive
    ? await value.define(name, session.namespace)
    : await defineFromText(connection, name, value);
  dialogs.notify({ level: 'success', message: `Defined ${defined}` });
}
