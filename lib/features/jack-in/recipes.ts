// Lists and runs recipes, which are named ways to start or reach a REPL.

import os from 'node:os';
import path from 'node:path';
import type { App } from '../../app/app';
import type { Connection, ConnectionOptions } from '../../app/connections/connection';
import { evaluate } from '../../app/evaluate';
import { projectRoot } from '../../app/files';
import { entryName, settingAt, trustedSettingAt } from '../../app/settings/lookup';
import { ProjectFiles } from '../../app/settings/project-files';
import { formatEndpoint } from '../../connection/endpoint';
import { cljsReplWarnings } from '../../connection/jack-in/exposure';
import { readEndpoint } from '../../connection/port-files';
import { messageOf, UserError } from '../../model/errors';
import { describeFailure } from '../../model/failure';
import { connectShadow } from '../clojurescript/shadow';
import { requireClojure, upgrade } from '../clojurescript/upgrade';
import { connectTo } from '../connect/open';
import { SharedAttempts } from '../connect/shared-attempts';
import { endpointIn, hasServer, parseRecipe, type Recipe } from './recipe-format';
import { runningShadow } from './running-shadow';
import { startServer } from './start-server';

function activeRoot(app: App): string {
  return projectRoot(app, app.editor.workspace.activeDocument()) ?? os.homedir();
}

/** The file for which to look up the recipes. */
function activeFile(app: App): string {
  return app.editor.workspace.activeDocument()?.path ?? path.join(activeRoot(app), '.sodalite.edn');
}

/** The folder that relative paths start from: that of the recipe's .sodalite.edn, or the root. */
function baseOf(app: App, data: unknown): string {
  const files = app.part(ProjectFiles).above(activeFile(app));
  const home = files.find(({ settings }) => settings.recipes?.includes(data));
  return home ? path.dirname(home.path) : activeRoot(app);
}

function parse(app: App, data: unknown, position: number): Recipe {
  const origin = `Recipe ${typeof entryName(data) === 'string' ? entryName(data) : position}`;
  const recipe = parseRecipe(data, baseOf(app, data), origin);
  if (!recipe.name) throw new UserError(`${origin} needs a name.`);
  if (hasServer(recipe) || recipe.cljsRepl || recipe.shadowBuild) return recipe;
  throw new UserError(
    `${origin} needs a type, command, port, socket, port-file, cljs-repl or shadow-build.`,
  );
}

/** The user's and the project's. A faulty one is reported and skipped. */
export async function listRecipes(app: App): Promise<Recipe[]> {
  const file = activeFile(app);
  return (await trustedSettingAt(app, 'recipes', file)).flatMap((data, index) => {
    try {
      return [parse(app, data, index + 1)];
    } catch (error) {
      app.editor.dialogs.notify({ level: 'warning', message: messageOf(error) });
      return [];
    }
  });
}

/** Asks whether to trust the project only when no trusted recipe has the name. */
export async function recipeNamed(app: App, name: string): Promise<Recipe> {
  const file = activeFile(app);
  const isIt = (data: unknown): boolean => entryName(data) === name;
  const known = settingAt(app, 'recipes', file);
  const all = known.some(isIt) ? known : await trustedSettingAt(app, 'recipes', file);
  if (all.some(isIt)) return parse(app, all.find(isIt), 0);
  const names = all.map(entryName).filter(Boolean).join(', ');
  throw new UserError(`There is no recipe named ${name}.${names && ` There are: ${names}.`}`);
}

export function describeRecipe(recipe: Recipe): string {
  const { type, command, portFile, cljsRepl, shadowBuild } = recipe;
  const endpoint = endpointIn(recipe);
  const parts = [type?.title, command?.join(' '), endpoint && formatEndpoint(endpoint), portFile];
  return [...parts, cljsRepl, shadowBuild].filter(Boolean).join(' · ');
}

async function connectServer(
  app: App,
  recipe: Recipe,
  options: ConnectionOptions,
): Promise<Connection> {
  const { type, command, host, portFile, chosen } = recipe;
  const running = type?.name === 'shadow' ? await runningShadow(recipe.root) : undefined;
  // Watching a build for a second time makes shadow-cljs print a long stack trace.
  const unwatched = chosen?.filter((build) => !running?.builds.includes(build));
  if (running && !unwatched?.length)
    return connectTo(app, running.endpoint, { ...options, portFile: running.portFile });
  if (type ?? command) return startServer(app, { ...recipe, chosen: unwatched }, options);
  const endpoint = endpointIn(recipe) ?? (await readEndpoint(portFile!, host));
  if (!endpoint) throw new UserError(`There is no port file ${portFile}. Is the REPL running?`);
  return connectTo(app, endpoint, { ...options, portFile, reopen: undefined });
}

async function afterConnect(app: App, connection: Connection, code: string): Promise<void> {
  const outcome = await evaluate(app, { code, connection, show: 'console' });
  if (outcome?.type !== 'failure') return;
  const cause = describeFailure(outcome.failure);
  throw new UserError(
    `${connection.name} is connected, but its after-connect code failed: ${cause}`,
  );
}

/** Connects the ClojureScript side of a recipe, unless it is connected already. */
async function addClojureScript(
  app: App,
  recipe: Recipe,
  clojure: Connection | undefined,
): Promise<Connection | undefined> {
  const { name, root, paths, cljsRepl, type, chosen } = recipe;
  const own = hasServer(recipe)
    ? { name: name && `${name}:cljs` }
    : { name, patterns: recipe.patterns };
  const options = { root, paths, ...own };
  const existing = app.connections
    .all()
    .find((one) => (own.name ? one.name === own.name : one.options.parent === clojure?.name));
  if (existing) return existing;
  for (const message of cljsReplWarnings(cljsRepl ?? ''))
    app.editor.dialogs.notify({ level: 'warning', message });
  if (cljsRepl) return upgrade(app, clojure ?? requireClojure(app), cljsRepl, options);
  if (!recipe.shadowBuild && type?.name !== 'shadow') return undefined;
  return connectShadow(app, { ...options, clojure, build: recipe.shadowBuild ?? chosen?.[0] });
}

function keyOf({ name, root, type, chosen = [], classpath }: Recipe): string {
  return JSON.stringify([name, root, type?.name, chosen, classpath]);
}

export function connectionOfRecipe(app: App, recipe: Recipe): Connection | undefined {
  return app.connections.all().find(({ options }) => options.recipe === keyOf(recipe));
}

/** Runs a recipe with no dialogs, and gives its first connection. One that is running is reused. */
export function runRecipe(app: App, recipe: Recipe, name = recipe.name): Promise<Connection> {
  const { root, patterns, paths, afterConnect: code } = recipe;
  return app.part(SharedAttempts).once(keyOf(recipe), async () => {
    const reopen = (given: ConnectionOptions): Promise<unknown> =>
      runRecipe(app, recipe, given.name);
    const options = { name, root, patterns, paths, reopen, recipe: keyOf(recipe) };
    if (!hasServer(recipe)) {
      const connection = (await addClojureScript(app, recipe, undefined))!;
      if (code) await afterConnect(app, connection, code);
      return connection;
    }
    let connection = connectionOfRecipe(app, recipe);
    if (!connection) {
      connection = await connectServer(app, recipe, options);
      if (code) await afterConnect(app, connection, code);
    }
    await addClojureScript(app, recipe, connection);
    return connection;
  });
}

export async function chooseRecipe(app: App): Promise<void> {
  const recipes = await listRecipes(app);
  if (recipes.length === 0) {
    const message = 'There are no recipes. Add them to .sodalite.edn, or to the recipes setting.';
    return app.inform(message);
  }
  const recipe = await app.editor.dialogs.pick(
    'Run a recipe',
    recipes.map((value) => ({ label: value.name!, detail: describeRecipe(value), value })),
  );
  if (recipe) await runRecipe(app, recipe);
}
