// Starts a recipe's server process, and connects to it.

import path from 'node:path';
import type { App } from '../../app/app';
import type { Connection, ConnectionOptions } from '../../app/connections/connection';
import { detachedHost } from '../../app/view-host';
import { openSession } from '../../connection/open-session';
import { removePortFile } from '../../connection/port-files';
import { commandLine } from '../../connection/process/command';
import { launch, type Launch } from '../../connection/process/launch';
import type { Endpoint, Output, Session } from '../../model/session';
import { endpointIn, type Recipe } from './recipe-format';

/** How a recipe with a `type` or a `command` starts its server. */
export async function planOf(recipe: Recipe): Promise<Launch> {
  const { type, root, chosen = [], classpath, env, host = 'localhost', portFile } = recipe;
  if (type) {
    const plan = await type.plan({ root, chosen, classpath, env: { ...process.env, ...env } });
    return { ...plan, command: { ...plan.command, env: { ...env, ...plan.command.env } } };
  }
  const [program, ...args] = recipe.command!;
  const endpoint = endpointIn(recipe);
  return { command: { program: program!, args, folder: root, env }, endpoint, host, portFile };
}

/** Starts a recipe's server and connects to it. The server ends when the connection is closed. */
export async function startServer(
  app: App,
  recipe: Recipe,
  options: ConnectionOptions,
): Promise<Connection> {
  const { connections, editor } = app;
  const plan = await planOf(recipe);
  const title = recipe.name ?? recipe.type?.title ?? path.basename(plan.command.program);
  const host = detachedHost(
    app,
    connections.freeName(options.name ?? recipe.type?.dialect ?? title),
  );
  let connection: Connection | undefined;
  const onOutput = (output: Output): void => {
    if (connection) app.events.emit('output', { connection, output });
    else if (!app.signal.aborted) editor.console.print(output, host);
  };
  // The values of a recipe's own variables may be secrets.
  const shown = commandLine({ ...plan.command, env: {} });
  editor.console.print(
    { stream: 'info', text: `Starting in ${recipe.root}. Disconnect cancels it.\n${shown}\n` },
    host,
  );
  for (const message of plan.warnings ?? []) editor.dialogs.notify({ level: 'warning', message });
  app.attempt(() => editor.console.open());

  return connections.attempt(`Starting ${title}`, async (signal) => {
    const open = (endpoint: Endpoint): Promise<Session> =>
      openSession(endpoint, { signal, showsProcessOutput: true });
    const { server, endpoint, opened } = await launch(plan, { signal, onOutput, open });
    const release = (): Promise<void> =>
      server.stop().then(() => removePortFile(recipe.root, endpoint));
    const adopt = (session: Session, given: ConnectionOptions): Connection =>
      (connection = connections.add(session, { ...given, release, reopen }));
    /** While the server runs, it keeps its state. Otherwise the recipe runs again. */
    const reopen = async (given: ConnectionOptions): Promise<unknown> => {
      const session = await connections.attempt(`Connecting to ${title}`, async (signal) =>
        server.status === undefined
          ? openSession(endpoint, { signal, showsProcessOutput: true }).catch(() =>
              signal.throwIfAborted(),
            )
          : undefined,
      );
      if (session) return adopt(session, given);
      await server.stop();
      return options.reopen?.({ ...options, name: given.name });
    };
    if (signal.aborted) {
      await Promise.all([opened.close(), release()]);
      signal.throwIfAborted();
    }
    return adopt(opened, options);
  });
}
