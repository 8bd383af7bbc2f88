// The Connect Embedded command, which adds ClojureScript by whichever way the project has.

import type { App } from '../../app/app';
import { Cancelled } from '../../app/connections/cancelled';
import type { Connection } from '../../app/connections/connection';
import { serverInRepl } from '../../connection/shadow/locate';
import { ShadowSession } from '../../connection/shadow/session';
import { quote } from '../../languages/clojure/literals';
import { messageOf, UserError } from '../../model/errors';
import { hasServer } from '../jack-in/recipe-format';
import { describeRecipe, listRecipes, runRecipe } from '../jack-in/recipes';
import { selectBuild } from './select';
import { connectShadow, NoShadow } from './shadow';
import { clojureConnection, upgrade } from './upgrade';

/** For a server whose websocket is out of reach, as behind a tunnel for the nREPL port alone. */
async function upgradeToShadow(app: App, clojure: Connection, problem: unknown): Promise<unknown> {
  const builds = (await serverInRepl(clojure.session))?.builds ?? [];
  if (builds.length === 0 || !clojure.session.can('upgrade')) throw problem;
  const text = `${messageOf(problem)} Going through nREPL instead.\n`;
  app.editor.console.print({ stream: 'info', text }, clojure.host);
  const choices = builds.map((value) => ({ label: value, value }));
  const build =
    builds.length > 1 ? await app.editor.dialogs.pick('Which build?', choices) : builds[0];
  if (build === undefined) return undefined;
  const form = `(shadow.cljs.devtools.api/nrepl-select (clojure.core/keyword ${quote(build)}))`;
  return upgrade(app, clojure, form);
}

async function upgradeByRecipe(app: App, clojure: Connection | undefined): Promise<unknown> {
  const recipes = (await listRecipes(app)).filter(({ cljsRepl }) => cljsRepl);
  if (recipes.length === 0) {
    throw new UserError(
      'No shadow-cljs server is running in this project, and no recipe starts a ClojureScript REPL.',
      'For Piggieback or Figwheel, add a recipe with a cljs-repl form to .sodalite.edn.',
    );
  }
  const choices = recipes.map((value) => ({
    label: value.name!,
    detail: describeRecipe(value),
    value,
  }));
  const recipe =
    recipes.length > 1
      ? await app.editor.dialogs.pick('Start ClojureScript with', choices)
      : recipes[0];
  if (!recipe) return undefined;
  // With a Clojure REPL at hand, only the recipe's form is wanted.
  const { name, root, paths, cljsRepl } = recipe;
  const isWhole = !clojure || !hasServer(recipe);
  return isWhole
    ? runRecipe(app, recipe)
    : upgrade(app, clojure, cljsRepl!, { name: `${name}:cljs`, root, paths });
}

export async function connectEmbedded(app: App): Promise<void> {
  const clojure = clojureConnection(app);
  try {
    const { session } = await connectShadow(app, { clojure });
    if (session instanceof ShadowSession && session.server.builds().length > 1)
      await selectBuild(app, session);
  } catch (error) {
    if (error instanceof NoShadow) await upgradeByRecipe(app, clojure);
    else if (clojure && !(error instanceof Cancelled)) await upgradeToShadow(app, clojure, error);
    else throw error;
  }
}
