// Maps a source's path to its fiddle's, and back.

import path from 'node:path';
import { UserError } from '../../model/errors';
import { isWithin } from '../../paths';

/** Both paths are absolute. */
export interface FiddleMapping {
  readonly source: string;
  readonly fiddle: string;
}

const SOURCE_EXTENSIONS = ['.clj', '.cljc', '.cljs', '.bb'];

function pathIn(root: string, entry: unknown, key: keyof FiddleMapping): string {
  const given = (entry as Record<string, unknown> | null)?.[key];
  const segments: unknown[] = Array.isArray(given) ? given : [given];
  if (segments.every((segment) => typeof segment === 'string'))
    return path.resolve(root, ...segments.map((segment) => segment.trim()));
  throw new UserError(
    `Each entry of fiddle-paths needs a source and a fiddle, as paths. ${JSON.stringify(entry)} has no such ${key}.`,
  );
}

export function readMappings(setting: readonly unknown[], root: string): FiddleMapping[] {
  return setting.map((entry) => ({
    source: pathIn(root, entry, 'source'),
    fiddle: pathIn(root, entry, 'fiddle'),
  }));
}

function isSingleFile({ fiddle }: FiddleMapping): boolean {
  return [...SOURCE_EXTENSIONS, '.fiddle'].includes(path.extname(fiddle));
}

function withExtension(file: string, extension: string): string {
  return file.slice(0, file.length - path.extname(file).length) + extension;
}

/** The longest source path wins; among equals a single file, first one with the source's extension. */
export function fiddleFor(file: string, mappings: readonly FiddleMapping[]): string {
  const merit = (mapping: FiddleMapping): number =>
    isSingleFile(mapping) ? 1 + Number(path.extname(mapping.fiddle) === path.extname(file)) : 0;
  const [best] = mappings
    .filter(({ source }) => isWithin(source, file))
    .sort((a, b) => b.source.length - a.source.length || merit(b) - merit(a));
  if (!best) return withExtension(file, '.fiddle');
  return isSingleFile(best)
    ? best.fiddle
    : path.join(best.fiddle, path.relative(best.source, file));
}

/** The files that a fiddle may belong to: none for a shared one, and undefined for no fiddle. */
export function sourcesFor(file: string, mappings: readonly FiddleMapping[]): string[] | undefined {
  if (mappings.some((mapping) => isSingleFile(mapping) && mapping.fiddle === file)) return [];
  const isSibling = path.extname(file) === '.fiddle';
  const parallel = mappings
    .filter((mapping) => !isSingleFile(mapping) && isWithin(mapping.fiddle, file))
    .sort((a, b) => b.fiddle.length - a.fiddle.length)
    .map(({ source, fiddle }) => path.join(source, path.relative(fiddle, file)));
  if (!isSibling) return parallel.length > 0 ? parallel : undefined;
  return [...parallel, file].flatMap((one) =>
    SOURCE_EXTENSIONS.map((extension) => withExtension(one, extension)),
  );
}
