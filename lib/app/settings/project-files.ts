// Finds and caches the .sodalite.edn files above a file.

import fs from 'node:fs';
import path from 'node:path';
import { messageOf } from '../../model/errors';
import { Emitter } from '../../model/events';
import type { Settings } from '../../model/settings';
import { foldersUpFrom } from '../../paths';
import { decodeText } from '../../text-file';
import type { App } from '../app';
import type { ProjectFileContents } from './project-file-format';

export const PROJECT_FILE = '.sodalite.edn';
const MAX_BYTES = 1_000_000;

export interface ProjectFile {
  readonly path: string;
  readonly settings: Partial<Settings>;
}

function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    // The folder is a file, or is not ours to read.
    return undefined;
  }
}

/** A file is read, and its problems are reported, once each time that it changes. */
export class ProjectFiles {
  /** What some project file says, or whether it is trusted, has changed. */
  readonly events = new Emitter<{ change: undefined }>();
  private readonly known = new Map<string, { stamp: string; file: ProjectFile }>();
  private readonly lastFound = new Map<string, ProjectFile[]>();
  private isRecalling = false;

  constructor(private readonly app: App) {}

  /** Those that apply to a file or folder, nearest first. With neither, the first project's. */
  above(place: string | undefined): ProjectFile[] {
    const start = place ?? this.app.editor.workspace.projectRoots()[0];
    if (start === undefined || !path.isAbsolute(start)) return [];
    const recalled = this.isRecalling && this.lastFound.get(start);
    if (recalled) return recalled;
    const folders = foldersUpFrom(statOf(start)?.isDirectory() ? start : path.dirname(start));
    const found = folders.flatMap((folder) => this.current(path.join(folder, PROJECT_FILE)) ?? []);
    this.lastFound.set(start, found);
    return found;
  }

  /** While `work` runs, a place that was looked up before gets the same answer, without the disk. */
  recalling<T>(work: () => T): T {
    const { isRecalling } = this;
    this.isRecalling = true;
    try {
      return work();
    } finally {
      this.isRecalling = isRecalling;
    }
  }

  private current(file: string): ProjectFile | undefined {
    const stats = statOf(file);
    if (!stats?.isFile()) return undefined;
    const stamp = [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
    if (this.known.get(file)?.stamp !== stamp)
      this.known.set(file, { stamp, file: { path: file, settings: this.read(file, stats.size) } });
    return this.known.get(file)!.file;
  }

  private read(file: string, size: number): Partial<Settings> {
    const { dialogs, workspace } = this.app.editor;
    let contents: ProjectFileContents;
    try {
      if (size > MAX_BYTES) throw new Error(`${file} is larger than 1 MB.`);
      const { readProjectFile } =
        require('./project-file-format') as typeof import('./project-file-format');
      contents = readProjectFile(decodeText(fs.readFileSync(file), file));
    } catch (error) {
      dialogs.notify({ level: 'error', message: messageOf(error) });
      return {};
    }
    const [first, ...others] = contents.problems;
    if (first) {
      const run = (): void =>
        this.app.attempt(() => workspace.open({ path: file, line: first.line }));
      dialogs.notify({
        level: 'error',
        message: `${file}, line ${first.line}: ${first.message}`,
        detail:
          others.map(({ line, message }) => `Line ${line}: ${message}`).join('\n') || undefined,
        actions: [{ label: 'Open', run }],
      });
    }
    return contents.settings;
  }
}
