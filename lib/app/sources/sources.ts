// Turns the file names that a REPL reports into files that the editor can open.

import path from 'node:path';
import type { SourceMaps } from '../../connection/cljs/source-maps';
import { UserError } from '../../model/errors';
import type { SourceRef } from '../../model/failure';
import type { Location } from '../../model/text';
import { decodeText, isFile, readTextFile } from '../../text-file';
import type { App } from '../app';
import type { Connection } from '../connections/connection';
import { asOpened, findDocument } from '../files';
import { toLocal, toRemote, type PathMap } from './path-map';
import { isAbsolute, parseSourceUrl } from './source-urls';

async function readEntry(archive: string, entry: string): Promise<string | undefined> {
  const { readArchiveEntry } = await import('./archive');
  const bytes = await readArchiveEntry(archive, entry);
  return bytes && decodeText(bytes, entry);
}

export const JAVA_SOURCE_ADVICE =
  "Java's source comes from a -sources.jar beside the library's jar, or the JDK's src.zip.";

export function notFound({ file }: SourceRef): UserError {
  const advice = file.endsWith('.java') ? ` ${JAVA_SOURCE_ADVICE}` : '';
  return new UserError(`Cannot find ${file} on this machine or on the REPL's.${advice}`);
}

/** Finds the sources that one REPL names, on this machine or else on the server. */
export class Sources {
  private maps: SourceMaps | undefined;

  constructor(
    private readonly app: App,
    private readonly connection: Connection,
  ) {}

  /** A local file's path as the server knows it. */
  serverPath(file: string): string {
    return toRemote(this.paths, file);
  }

  async locate(source: SourceRef): Promise<Location | undefined> {
    const { session } = this.connection;
    const { line, column } = source;
    const original = await this.original(source);
    if (original) return { ...original, path: await asOpened(this.app, original.path) };
    const isComplete = isAbsolute(parseSourceUrl(source.file).path);
    // A REPL that has gone cannot say, but the file may still be found here.
    const named =
      (isComplete ? undefined : await session.findSource?.(source).catch(() => undefined)) ??
      source.file;
    const place = parseSourceUrl(named);
    for (const candidate of await this.candidates(place.path)) {
      if (await isFile(candidate))
        return { ...place, path: await asOpened(this.app, candidate), line, column };
    }
    const contents = await session.readSource?.(named).catch(() => undefined);
    return contents === undefined ? undefined : { ...place, line, column, contents };
  }

  /** An open document's text comes first, as that is what was evaluated. */
  async read(source: SourceRef): Promise<string | undefined> {
    const open = (file: string): string | undefined => findDocument(this.app, file)?.source().text;
    const unsaved = open(toLocal(this.paths, source.file));
    if (unsaved !== undefined) return unsaved;
    const location = await this.locate(source);
    if (!location || location.contents !== undefined) return location?.contents;
    if (location.entry !== undefined) return readEntry(location.path, location.entry);
    return open(location.path) ?? readTextFile(location.path);
  }

  async open(source: SourceRef): Promise<void> {
    const location = await this.locate(source);
    if (!location) throw notFound(source);
    const { entry, path: file } = location;
    const contents =
      location.contents ?? (entry === undefined ? undefined : await readEntry(file, entry));
    if (entry !== undefined && contents === undefined)
      throw new UserError(`${file} has no ${entry}.`);
    await this.app.editor.workspace.open({ ...location, contents });
  }

  /** Maps a place in compiled JavaScript back to its ClojureScript source. */
  private async original(source: SourceRef): Promise<Location | undefined> {
    if (!/\.[cm]?js$/.test(source.file) || source.line === undefined) return undefined;
    const { SourceMaps } = await import('../../connection/cljs/source-maps');
    this.maps ??= new SourceMaps(this.roots(), (file) => toLocal(this.paths, file));
    return (await this.maps.original(source))?.location;
  }

  private get paths(): PathMap {
    return this.connection.options.paths ?? [];
  }

  private roots(): string[] {
    const { root } = this.connection.options;
    return [...new Set([...(root ? [root] : []), ...this.app.editor.workspace.projectRoots()])];
  }

  private async candidates(file: string): Promise<string[]> {
    if (isAbsolute(file)) return [toLocal(this.paths, file)];
    const { sourceFolders } = await import('../../connection/project-files');
    const folders = (await Promise.all(this.roots().map(sourceFolders))).flat();
    return [...this.roots(), ...folders].map((folder) => path.join(folder, file));
  }
}
