// Reads the source files of a project, one at a time, so that the editor stays responsive.

import fs from 'node:fs/promises';
import path from 'node:path';
import type { App } from '../../app/app';
import { currentText } from '../../app/files';
import type { ProjectFile } from '../../model/requires';

const MAX_FOLDERS = 5000;

/** These hold what was built or fetched, whose habits are not the project's. */
const NOT_SOURCE = /^(\..*|node_modules|cljs-runtime)$/;
const BUILD_OUTPUT = /^(target|out|dist|classes|resources|public)$/;

export async function* projectSources(
  app: App,
  root: string | undefined,
  isWanted: (file: string) => boolean,
): AsyncGenerator<ProjectFile> {
  const folders = root === undefined ? [] : [root];
  for (const folder of folders) {
    // Inside a source folder, `resources` or `out` is a namespace like any other.
    const isInSource = /(^|[/\\])(src|test|dev)([/\\]|$)/.test(path.relative(root!, folder));
    for (const entry of await fs.readdir(folder, { withFileTypes: true }).catch(() => [])) {
      const file = path.join(folder, entry.name);
      if (NOT_SOURCE.test(entry.name) || (!isInSource && BUILD_OUTPUT.test(entry.name))) continue;
      if (entry.isDirectory() && folders.length < MAX_FOLDERS) folders.push(file);
      if (!entry.isFile() || !isWanted(file)) continue;
      // A file that cannot be read has no habits to follow.
      const text = await currentText(app, file).catch(() => undefined);
      if (text !== undefined) yield { path: file, text };
    }
  }
}
