// Opens lost connections again.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { UserError } from '../../model/errors';
import { SharedAttempts } from './shared-attempts';

/**
 * Opens a connection again under its name, and with it the lost ones of the same server.
 * Evaluations that were pending have failed, and none is sent again.
 */
export async function reconnect(app: App, connection: Connection): Promise<void> {
  const { connections } = app;
  const { name, options } = connection;
  const lost = (): readonly Connection[] => connections.lost();
  const reopen = (one: Connection): Promise<unknown> =>
    app.part(SharedAttempts).once(`reconnect ${one.name}`, async () => {
      if (connections.all().includes(one)) await connections.suspend(one);
      // Another connection may have taken its place meanwhile.
      if (lost().includes(one)) await one.options.reopen!({ ...one.options, name: one.name });
    });
  if (!options.reopen) throw new UserError(`${name} cannot be reconnected.`);
  const parent = lost().find((one) => one.name === options.parent);
  if (parent) await reopen(parent);
  await reopen(connection);
  for (const child of lost().filter((one) => one.options.parent === name)) await reopen(child);
}

/** The connection that was lost last, or else the active file's. */
export async function reconnectCurrent(app: App): Promise<void> {
  const connection = app.connections.lost().at(-1) ?? app.connections.current();
  if (!connection) throw new UserError('No REPL has been connected yet.');
  await reconnect(app, connection);
}
