// Reads, names and creates the files of the user's project.

import fs from 'node:fs/promises';
import path from 'node:path';
import type { Document } from '../model/document';
import { UserError } from '../model/errors';
import { isWithin, rootOf } from '../paths';
import { isFile, readTextFile } from '../text-file';
import type { App } from './app';

/** The root of a document's project; else the first project's, or the document's own folder. */
export function projectRoot(app: App, document: Document | undefined): string | undefined {
  const roots = app.editor.workspace.projectRoots();
  return (
    rootOf(document?.path, roots) ?? roots[0] ?? (document?.path && path.dirname(document.path))
  );
}

/** Relative to the project's root, when the file is in a project. */
export function shortPath(app: App, file: string): string {
  const root = rootOf(file, app.editor.workspace.projectRoots());
  return root ? path.relative(root, file) : file;
}

export function findDocument(app: App, file: string): Document | undefined {
  return app.editor.workspace.documents().find((document) => document.path === file);
}

function realPath(file: string): Promise<string> {
  return fs.realpath(file).catch(() => file);
}

/** A file's path as the user opened it or its project, which may be through a symbolic link. */
export async function asOpened(app: App, file: string): Promise<string> {
  if (findDocument(app, file)) return file;
  const { workspace } = app.editor;
  const real = await realPath(file);
  for (const { path: open } of workspace.documents())
    if (open && (await realPath(open)) === real) return open;
  if (rootOf(file, workspace.projectRoots())) return file;
  for (const root of workspace.projectRoots()) {
    const target = await realPath(root);
    if (isWithin(target, real)) return path.join(root, path.relative(target, real));
  }
  return file;
}

/** The editor's text if the file is open, and otherwise the disk's. */
export async function currentText(app: App, file: string): Promise<string | undefined> {
  return findDocument(app, file)?.source().text ?? readTextFile(file);
}

export async function firstFile(candidates: readonly string[]): Promise<string | undefined> {
  for (const candidate of candidates) if (await isFile(candidate)) return candidate;
  return undefined;
}

export function savedPath({ path: file }: Document): string {
  if (file === undefined) throw new UserError('Save this file first.');
  return file;
}

/** Gives false when the user declines. A file that has appeared meanwhile is left as it is. */
export async function offerToCreate(
  app: App,
  file: string,
  shown: string,
  contents: string,
): Promise<boolean> {
  const choices = [{ label: `Create ${shown}`, value: true }];
  if (!(await app.editor.dialogs.pick(`There is no ${path.basename(file)} yet`, choices)))
    return false;
  try {
    await fs.mkdir(path.dirname(file), { recursive: true });
    await fs.writeFile(file, contents, { flag: 'wx' });
  } catch (error) {
    if (!(await isFile(file)))
      throw new UserError(`Cannot create ${file} (${(error as NodeJS.ErrnoException).code}).`);
  }
  return true;
}
