// Questions about paths and the folders that hold them.

import path from 'node:path';

export function isWithin(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}

/** The innermost of the roots that holds a file. */
export function rootOf(file: string | undefined, roots: readonly string[]): string | undefined {
  if (file === undefined) return undefined;
  return roots.filter((root) => isWithin(root, file)).sort((a, b) => b.length - a.length)[0];
}

/** A folder and those above it, nearest first, as far as `top` or the file system's root. */
export function foldersUpFrom(folder: string, top?: string): string[] {
  const parent = path.dirname(folder);
  const isLast = parent === folder || (top !== undefined && path.relative(top, folder) === '');
  return isLast ? [folder] : [folder, ...foldersUpFrom(parent, top)];
}
