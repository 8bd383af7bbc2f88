// Finds and reads the files in which REPL servers write their ports.

import fs from 'node:fs/promises';
import path from 'node:path';
import { messageOf, UserError } from '../model/errors';
import type { Endpoint } from '../model/session';
import { foldersUpFrom, rootOf } from '../paths';
import { readTextFile } from '../text-file';
import { isSameEndpoint, parseEndpoint, parsePort } from './endpoint';

/** In order of preference. They are read afresh every time, because servers rewrite them. */
export const PORT_FILES = [
  '.nrepl-port',
  '.shadow-cljs/nrepl.port',
  '.socket-repl-port',
  '.shadow-cljs/socket-repl.port',
  '.prepl-port',
];

export type PortFile = { readonly file: string; readonly root: string } & (
  { readonly port: number; readonly endpoint: Endpoint } | { readonly problem: string }
);

/** Undefined when there is no such file. */
export async function readPort(file: string): Promise<number | undefined> {
  const text = await readTextFile(file);
  const port = text === undefined ? undefined : parsePort(text);
  if (text === undefined || port) return port;
  const found = text.trim() === '' ? 'is empty' : `holds "${text.trim().slice(0, 40)}"`;
  throw new UserError(`${file} should hold a port number, but ${found}.`);
}

/**
 * The port on `host`, or the Unix socket, that a file names. It cannot name another host, because
 * code would then leave this machine unasked. Undefined when there is no such file.
 */
export async function readEndpoint(
  file: string,
  host = 'localhost',
): Promise<Endpoint | undefined> {
  const named = parseEndpoint((await readTextFile(file)) ?? '', path.dirname(file));
  if (named?.socket) return named;
  const port = await readPort(file);
  return port === undefined ? undefined : { host, port };
}

async function portFilesIn(root: string): Promise<PortFile[]> {
  const found = PORT_FILES.map(async (name): Promise<PortFile[]> => {
    const file = path.join(root, name);
    try {
      const endpoint = await readEndpoint(file);
      return endpoint ? [{ file, root, port: endpoint.port, endpoint }] : [];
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
export async function removePortFile(root: string, endpoint: Endpoint): Promise<void> {
  const file = path.join(root, '.nrepl-port');
  const named = await readEndpoint(file, endpoint.host).catch(() => undefined);
  if (named && isSameEndpoint(named, endpoint)) await fs.rm(file, { force: true });
}
