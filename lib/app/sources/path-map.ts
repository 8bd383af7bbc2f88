// Translates paths between a remote server's folders and local ones.

import path from 'node:path';
import { isWithin } from '../../paths';

/** Folders on the server, each with the local folder that holds the same files. */
export type PathMap = readonly { readonly remote: string; readonly local: string }[];

function withSlashes(file: string): string {
  return file.replaceAll('\\', '/').replace(/\/+$/, '');
}

/** Where folders nest, the innermost decides. A path outside them all is left as it is. */
export function toLocal(map: PathMap, file: string): string {
  const slashed = withSlashes(file);
  const [found] = map
    .filter(({ remote }) => `${slashed}/`.startsWith(`${withSlashes(remote)}/`))
    .sort((a, b) => b.remote.length - a.remote.length);
  return found ? path.join(found.local, slashed.slice(withSlashes(found.remote).length)) : file;
}

export function toRemote(map: PathMap, file: string): string {
  const [found] = map
    .filter(({ local }) => isWithin(local, file))
    .sort((a, b) => b.local.length - a.local.length);
  if (!found) return file;
  // The server's platform shows in how its folder is written.
  const rules = found.remote.startsWith('/') ? path.posix : path.win32;
  return rules.join(found.remote, ...path.relative(found.local, file).split(path.sep));
}
