// Finds and reads the files in which REPL servers write their ports.

import fs from 'node:fs/promises';
import path from 'node:path';
import { messageOf, UserError } from '../model/errors';
import { foldersUpFrom, rootOf } from '../paths';
import { readTextFile } from '../text-file';
import { parsePort } from './endpoint';

/** In order of preference. They are read afresh every time, because servers rewrite them. */
export const PORT_FILES = [
  '.nrepl-port',
  '.shadow-cljs/nrepl.port',
  '.socket-repl-port',
  '.shadow-cljs/socket-repl.port',
  '.prepl-port',
];

export type PortFile = { readonly file: string; readonly root: string } & (
  { readonly port: number } | { readonly problem: string }
);

/** Undefined when there is no such file. */
export async function readPort(file: string): Promise<number | undefined> {
  const text = await readTextFile(file);
  const port = text === undefined ? undefined : parsePort(text);
  if (text === undefined || port) return port;
  const found = text.trim() === '' ? 'is empty' : `holds "${text.trim().slice(0, 40)}"`;
  throw new UserError(`${file} should hold a port number, but ${found}.`);
}

async function portFilesIn(root: string): Promise<PortFile[]> {
  const found = PORT_FILES.map(async (name): Promise<PortFile[]> => {
    const file = path.join(root, name);
    try {
      const port = await readPort(file);
      return port ? [{ file, root, port }] : [];
    } catch (error) {
      return [{ file, root, problem: messageOf(error) }];
    }
  });
  return (await Promise.all(found)).flat();
}

/**
 * The folders from a source file's up to its project's root, nearest first; with no file, or one
 * outside every project, all the roots too.
 */
export function foldersAround(file: string | undefined, roots: readonly string[]): string[] {
  const root = rootOf(file, roots);
  const above = file === undefined ? [] : foldersUpFrom(path.dirname(file), root);
  return [...new Set([...above, ...(root ? [] : roots)])];
}

export async function findPortFiles(
  file: string | undefined,
  roots: readonly string[],
): Promise<PortFile[]> {
  return (await Promise.all(foldersAround(file, roots).map(portFilesIn))).flat();
}

/** For a server of ours that has ended: nbb leaves its port file behind. */
export async function removePortFile(root: string, port: number): Promise<void> {
  const file = path.join(root, '.nrepl-port');
  if ((await readPort(file).catch(() => undefined)) === port) await fs.rm(file, { force: true });
}
