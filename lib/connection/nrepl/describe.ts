// Identifies an nREPL server from its answer to `describe`.

import type { Endpoint, SessionInfo } from '../../model/session';
import { within } from '../../model/within';
import { findDialect } from '../dialects';
import { unknown } from '../dialects/others';
import { CONNECT_MS } from '../limits';
import type { Habits } from '../session/habits';
import type { NreplClient } from './client';
import { dictionaryIn, textIn, type Message } from './message';

function versionsIn(description: Message): Record<string, string> {
  const versions = dictionaryIn(description, 'versions');
  return Object.fromEntries(
    Object.keys(versions).map((name) => [
      name,
      textIn(versions, name) ?? textIn(dictionaryIn(versions, name), 'version-string') ?? '',
    ]),
  );
}

export async function describeServer(
  client: NreplClient,
  endpoint: Endpoint,
): Promise<{ info: SessionInfo; habits: Habits }> {
  const description = await within(
    CONNECT_MS,
    client.description,
    'It stopped in the middle of its first answer.',
  );
  const versions = versionsIn(description);
  const ops = Array.isArray(description.ops)
    ? description.ops.map(String)
    : Object.keys(dictionaryIn(description, 'ops'));
  const { habits = unknown, runtime = Object.keys(versions)[0] ?? 'nREPL' } =
    findDialect(({ nrepl }) => nrepl?.recognize?.({ versions, ops })) ?? {};
  return {
    habits,
    info: { ...endpoint, protocol: 'nrepl', ops, dialect: habits.dialect, runtime },
  };
}
