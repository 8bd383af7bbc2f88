// Gives the names that a runtime may have for a document's file.

import fs from 'node:fs';
import type { Connection } from '../../app/connections/connection';
import type { Document } from '../../model/document';

/** Remembered, because moving the cursor asks for them. */
const known = new WeakMap<Document, readonly [file: string, real: string]>();

/** A runtime may name a file with its symbolic links resolved. */
export function serverPaths({ sources }: Connection, document: Document): string[] {
  const { path: file } = document;
  if (file === undefined) return [];
  if (known.get(document)?.[0] !== file)
    known.set(document, [file, fs.existsSync(file) ? fs.realpathSync.native(file) : file]);
  return known.get(document)!.map((one) => sources.serverPath(one));
}
