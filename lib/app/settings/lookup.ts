// Looks up a setting for a file: in .sodalite.edn files first, then in the user's own.

import type { Settings } from '../../model/settings';
import type { App } from '../app';
import { guardedKeys, JOINED } from './guarded';
import { ProjectFiles, type ProjectFile } from './project-files';

function trust(app: App): import('./trust').Trust {
  return app.part((require('./trust') as typeof import('./trust')).Trust);
}

/** The keys of a file that do not apply, because the user has not trusted them. */
export function untrustedKeys(app: App, file: ProjectFile): (keyof Settings)[] {
  const keys = guardedKeys(file);
  return keys.length > 0 && trust(app).has(file) ? [] : keys;
}

/** The name of a snippet or a recipe that has not been checked yet. */
export function entryName(entry: unknown): unknown {
  return (entry as { name?: unknown } | null)?.name;
}

function joined(lists: readonly (readonly unknown[])[]): unknown[] {
  return lists.reduce<unknown[]>((nearer, list) => {
    const taken = new Set<unknown>(nearer.map(entryName).filter((name) => name !== undefined));
    return [...nearer, ...list.filter((entry) => !taken.has(entryName(entry)))];
  }, []);
}

/** The value of a setting for a file. It asks the user nothing, so untrusted keys are left out. */
export function settingAt<Key extends keyof Settings>(
  app: App,
  key: Key,
  file: string | undefined,
): Settings[Key] {
  const values = app
    .part(ProjectFiles)
    .above(file)
    .filter((one) => key in one.settings && !untrustedKeys(app, one).includes(key))
    .map(({ settings }) => settings[key] as Settings[Key]);
  values.push(app.editor.preferences.get(key));
  return JOINED.includes(key)
    ? (joined(values as unknown[] as unknown[][]) as unknown as Settings[Key])
    : values[0]!;
}

/**
 * For synchronous work that follows the cursor: its settings come from the project files as they
 * were last seen. They are checked again on each save, evaluation and change of tab.
 */
export function withKnownSettings<T>(app: App, work: () => T): T {
  return app.part(ProjectFiles).recalling(work);
}

/** `settingAt`, after asking whether to trust the project's file if that has the key. */
export async function trustedSettingAt<Key extends keyof Settings>(
  app: App,
  key: Key,
  file: string | undefined,
): Promise<Settings[Key]> {
  for (const one of app.part(ProjectFiles).above(file)) {
    const needsTrust = guardedKeys(one).includes(key);
    if (needsTrust) await trust(app).request(one);
    const decides = key in one.settings && (!needsTrust || trust(app).has(one));
    if (decides && !JOINED.includes(key)) break;
  }
  return settingAt(app, key, file);
}

/** A project file at a place that sets the key, and whose question the user has left open. */
export async function undecidedFile(
  app: App,
  key: keyof Settings,
  file: string | undefined,
): Promise<string | undefined> {
  const nearest = app
    .part(ProjectFiles)
    .above(file)
    .find((one) => key in one.settings);
  const isOpen =
    nearest && guardedKeys(nearest).includes(key) && (await trust(app).isUndecided(nearest));
  return isOpen ? nearest.path : undefined;
}

/** Tells the user of the settings at a file that wait for their trust. */
export async function mentionUntrusted(app: App, file: string | undefined): Promise<void> {
  for (const one of app.part(ProjectFiles).above(file))
    if (guardedKeys(one).length > 0) await trust(app).mention(one);
}
