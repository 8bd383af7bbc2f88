// The functions of `ext` that connect and disconnect.

import type { ConnectionInfo } from '../../sodalite';
import type { App } from '../app/app';
import { projectRoot } from '../app/files';
import { parsePort, socketEndpoint } from '../connection/endpoint';
import { connectTo } from '../features/connect/open';
import { UserError } from '../model/errors';
import type { Endpoint } from '../model/session';
import { optional, required, wrongArgument } from './arguments';
import { connectionInfo } from './public-data';

function givenEndpoint(
  given: Readonly<Record<string, unknown>>,
  root: string | undefined,
): Endpoint {
  const socket = optional('connect: socket', 'string', given.socket);
  if (socket !== undefined) {
    if (given.port ?? given.host)
      throw new UserError('connect: give a socket, or a host and port, but not both.');
    if (socket === '') throw wrongArgument('connect: socket', 'a path', socket);
    return socketEndpoint(socket, root);
  }
  const port = parsePort(String(given.port));
  if (!port) throw wrongArgument('connect: port', 'a number from 1 to 65535', given.port);
  return { host: optional('connect: host', 'string', given.host) || 'localhost', port };
}

export async function connect(app: App, options: unknown): Promise<ConnectionInfo> {
  const given = required('connect: options', 'object', options);
  const root = projectRoot(app, app.editor.workspace.activeDocument());
  const endpoint = givenEndpoint(given, root);
  const name = optional('connect: name', 'string', given.name);
  return connectionInfo(await connectTo(app, endpoint, { name, root }));
}

export async function disconnect(app: App, name: unknown): Promise<void> {
  const wanted = optional('disconnect: name', 'string', name);
  await (wanted === undefined
    ? app.connections.closeAll()
    : app.connections.close(
        app.connections.lost().find((one) => one.name === wanted) ?? app.connections.named(wanted),
      ));
}

export async function jackIn(app: App, options: unknown): Promise<ConnectionInfo> {
  const { defaultChoices, nearestProject } = await import('../features/jack-in/jack-in');
  const { parseRecipe } = await import('../features/jack-in/recipe-format');
  const recipes = await import('../features/jack-in/recipes');
  const given = optional('jack_in: options', 'object', options) ?? {};
  const base = projectRoot(app, app.editor.workspace.activeDocument()) ?? process.cwd();
  const asked = parseRecipe(given, base, 'jack_in');
  if (asked.command) return connectionInfo(await recipes.runRecipe(app, asked));
  const project = await nearestProject(app, asked.type, given.root ? asked.root : undefined);
  const chosen = asked.chosen ?? (await defaultChoices(project));
  return connectionInfo(await recipes.runRecipe(app, { ...asked, ...project, chosen }));
}

export async function runRecipe(app: App, name: unknown): Promise<ConnectionInfo> {
  const recipes = await import('../features/jack-in/recipes');
  const recipe = await recipes.recipeNamed(app, required('run_recipe: name', 'string', name));
  return connectionInfo(await recipes.runRecipe(app, recipe));
}
