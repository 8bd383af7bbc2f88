// Reads and writes a versioned JSON file in the user's Pulsar folder.

import fs from 'node:fs/promises';
import path from 'node:path';
import pLimit from 'p-limit';
import { UserError } from '../model/errors';
import { decodeText, isFile } from '../text-file';
import type { App } from './app';

export interface StoredFormat<T> {
  /** The file's name in the `sodalite` folder, beside the user's init.js. */
  readonly name: string;
  readonly version: number;
  readonly empty: T;
  isValid(data: unknown): data is T;
}

interface Envelope {
  readonly version?: unknown;
  readonly data?: unknown;
}

/** A JSON file of the user's that carries its format version, and is never half written. */
export class StoredFile<T> {
  readonly path: string;
  private readonly enqueue = pLimit(1);

  constructor(
    private readonly app: App,
    private readonly format: StoredFormat<T>,
  ) {
    this.path = path.join(app.editor.preferences.directory, 'sodalite', format.name);
  }

  read(): Promise<T> {
    return this.enqueue(() => this.load());
  }

  /** Reads the file again first, because another window may have written it. */
  update(change: (data: T) => T): Promise<T> {
    return this.enqueue(async () => {
      const data = change(await this.load());
      const { default: writeAtomically } = await import('write-file-atomic');
      await fs.mkdir(path.dirname(this.path), { recursive: true });
      // Code that was typed at a REPL may hold secrets.
      await writeAtomically(
        this.path,
        JSON.stringify({ version: this.format.version, data }, null, 1),
        { mode: 0o600 },
      );
      return data;
    });
  }

  private async load(): Promise<T> {
    const { version, empty, isValid } = this.format;
    let found: Envelope | null | undefined;
    if (!(await isFile(this.path))) return empty;
    // A file that cannot be opened is not damaged, so that error goes to the caller.
    const bytes = await fs.readFile(this.path);
    try {
      found = JSON.parse(decodeText(bytes, this.path)) as Envelope | null;
    } catch {
      // It is set aside below, like any other damaged file.
    }
    if (found?.version === version && isValid(found.data)) return found.data;
    if (typeof found?.version === 'number' && found.version > version) {
      throw new UserError(
        `${this.path} is from a later release of Sodalite, so it is left as it is.`,
      );
    }
    const aside = `${this.path}.damaged-${Date.now()}`;
    await fs.rename(this.path, aside);
    this.app.editor.dialogs.notify({
      level: 'warning',
      message: `${this.path} is damaged. It is kept as ${path.basename(aside)}.`,
    });
    return empty;
  }
}
