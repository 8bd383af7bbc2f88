// Remembers what the user evaluated from each document, to tell which top blocks they have edited.

import type { Evaluation } from '../../app/transforms';
import type { Document } from '../../model/document';
import { readTextFile } from '../../text-file';

const MAX_TEXTS = 200;

interface Evaluated {
  file?: string;
  blocks: string[];
}

export class EvaluatedTexts {
  private readonly texts = new WeakMap<Document, Evaluated>();

  remember({ document, range, unit }: Evaluation): void {
    if (!document || !range) return;
    const source = document.source();
    if (unit === 'file') return void this.texts.set(document, { file: source.text, blocks: [] });
    const { file, blocks = [] } = this.texts.get(document) ?? {};
    const { text } = source.blockOf(source.spanOf(range));
    this.texts.set(document, { file, blocks: [...blocks.slice(-MAX_TEXTS), text] });
  }

  /**
   * A file that the editor has not loaded is taken to have been loaded from the disk. One
   * that is not on the disk, such as a jar's, has no edits.
   */
  async isEdited(document: Document, code: string): Promise<boolean> {
    const { file, blocks = [] } = this.texts.get(document) ?? {};
    const loaded = file ?? (document.path && (await readTextFile(document.path).catch(() => '')));
    if (!loaded && blocks.length === 0) return false;
    return ![loaded, ...blocks].some((text) => text?.includes(code));
  }
}
