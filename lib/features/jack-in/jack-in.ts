// Chooses how to start the project's REPL, and starts it.

import path from 'node:path';
import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { projectRoot } from '../../app/files';
import {
  projectsIn,
  projectType,
  type Project,
  type ProjectType,
} from '../../connection/jack-in/project-types';
import { foldersAround } from '../../connection/port-files';
import { commandLine } from '../../connection/process/command';
import { languageNamed } from '../../languages';
import type { Choice } from '../../model/editor';
import { UserError } from '../../model/errors';
import type { Recipe } from './recipe-format';
import { connectionOfRecipe, describeRecipe, listRecipes, runRecipe } from './recipes';
import { planOf } from './start-server';

/** The aliases, profiles or builds that each project was last started with. */
class LastChosen {
  private readonly names = new Map<string, readonly string[]>();

  get({ type, root }: Project): readonly string[] | undefined {
    return this.names.get(`${type.name} ${root}`);
  }

  set({ type, root }: Project, names: readonly string[]): void {
    this.names.set(`${type.name} ${root}`, names);
  }
}

/** The projects around the active file, nearest first. */
async function projectsAround(app: App): Promise<Project[]> {
  const { workspace } = app.editor;
  return projectsIn(foldersAround(workspace.activeDocument()?.path, workspace.projectRoots()));
}

function requireRoot(app: App): string {
  const root = projectRoot(app, app.editor.workspace.activeDocument());
  if (root === undefined) throw new UserError('Open a project folder, or save the file, first.');
  return root;
}

function suitsActiveFile(app: App, { type }: Project): boolean {
  const language = app.editor.workspace.activeDocument()?.language;
  return type.language === language || !languageNamed(language)?.servers;
}

export async function projectsFor(app: App): Promise<Project[]> {
  return (await projectsAround(app)).filter((project) => suitsActiveFile(app, project));
}

/** The projects of the active file's language, and then what can start in any folder. */
async function candidates(app: App): Promise<{ found: Project[]; others: Project[] }> {
  const root = requireRoot(app);
  const found = await projectsFor(app);
  const others = ['java', 'nbb', 'bb', 'ruby']
    .map((name) => ({ type: projectType(name), root }))
    .filter(
      (other) => suitsActiveFile(app, other) && !found.some(({ type }) => type === other.type),
    );
  return { found, others };
}

/** The project of a type, or of any, that is at `root` or else nearest to the active file. */
export async function nearestProject(
  app: App,
  type?: ProjectType,
  root?: string,
): Promise<Project> {
  if (root !== undefined)
    return { type: type ?? (await projectsIn([root]))[0]?.type ?? projectType('java'), root };
  if (!type) {
    const { found, others } = await candidates(app);
    return found[0] ?? others[0]!;
  }
  const found = (await projectsAround(app)).find((project) => project.type === type);
  return found ?? { type, root: requireRoot(app) };
}

/** A shadow-cljs server with no build would have nothing to evaluate in. */
export async function defaultChoices({ type, root }: Project): Promise<string[]> {
  return type.name === 'shadow' ? (await type.choices!.in(root)).slice(0, 1) : [];
}

/** A list in which each pick ticks or unticks one name, until the first row is picked. */
async function chooseNames(app: App, project: Project): Promise<readonly string[] | undefined> {
  const { type, root } = project;
  const names = (await type.choices?.in(root)) ?? [];
  const last = app
    .part(LastChosen)
    .get(project)
    ?.filter((name) => names.includes(name));
  let chosen = last ?? (await defaultChoices(project));
  const noun = type.choices?.noun;
  while (names.length > (type.name === 'shadow' ? 1 : 0)) {
    const picked = await app.editor.dialogs.pick(`${type.title}: which ${noun}?`, [
      { label: `Start with ${chosen.join(', ') || `no ${noun}`}`, value: '' },
      ...names.map((name) => ({
        label: `${name}${chosen.includes(name) ? '  ✓' : ''}`,
        value: name,
      })),
    ]);
    if (picked === undefined) return undefined;
    if (picked === '') break;
    chosen = chosen.includes(picked)
      ? chosen.filter((name) => name !== picked)
      : [...chosen, picked];
  }
  app.part(LastChosen).set(project, chosen);
  return chosen;
}

/** Asks the user only when there is more than one way, or there are names to choose. */
async function chooseJackIn(app: App): Promise<Recipe | undefined> {
  const { found, others } = await candidates(app);
  const recipes = (await listRecipes(app)).filter(({ type, command }) => type ?? command);
  const base = path.dirname(requireRoot(app));
  const choiceOf = (value: Project): Choice<Recipe> => ({
    label: value.type.title,
    detail: path.relative(base, value.root),
    value,
  });
  const choices = [
    ...recipes.map((value) => ({ label: value.name!, detail: describeRecipe(value), value })),
    ...[...found, ...others].map(choiceOf),
  ];
  // If the only project is running already, the user wants to start something else.
  const isObvious =
    choices.length === 1 ||
    (recipes.length === 0 && found.length === 1 && !isRunning(app, found[0]!));
  const picked = isObvious
    ? choices[0]!.value
    : await app.editor.dialogs.pick('Jack in with', choices);
  if (!picked || picked.name) return picked;
  const chosen = await chooseNames(app, picked as Project);
  return chosen && { ...picked, chosen };
}

function isRunning(app: App, project: Project): boolean {
  return (
    connectionOfRecipe(app, { ...project, chosen: app.part(LastChosen).get(project) }) !== undefined
  );
}

export async function jackIn(app: App): Promise<Connection | undefined> {
  const recipe = await chooseJackIn(app);
  if (!recipe) return undefined;
  const running = connectionOfRecipe(app, recipe);
  if (running) {
    const message = `${recipe.name ?? recipe.type!.title} is running already, as ${running.name}.`;
    app.inform(message);
  }
  return runRecipe(app, recipe);
}

export async function copyJackInCommand(app: App): Promise<void> {
  const recipe = await chooseJackIn(app);
  if (!recipe) return;
  const { command } = await planOf(recipe);
  app.editor.workspace.copy(commandLine(command));
  const message = `Copied the command line. Run it in ${command.folder}, then connect.`;
  app.editor.dialogs.notify({ level: 'success', message });
}
