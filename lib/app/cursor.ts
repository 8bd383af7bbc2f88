// The cursor in a document, and the forms that commands find at it.

import { languageNamed } from '../languages';
import type { Document } from '../model/document';
import { UserError } from '../model/errors';
import type { Language, Namespace } from '../model/language';
import type { Block, Range, SourceText } from '../model/text';
import type { App } from './app';

export type BlockKind = 'block' | 'topBlock' | 'varAt' | 'currentForm' | 'upToCursor';

/** A snapshot of a document in a known language, with the offset at which its selection starts. */
export class Cursor {
  readonly source: SourceText;
  readonly offset: number;
  private readonly ranges: readonly Range[];

  constructor(
    readonly document: Document,
    readonly language: Language,
    private readonly range = document.selection(),
  ) {
    this.source = document.source();
    this.offset = this.source.offsetAt(range[0]);
    this.ranges = document.selections();
  }

  /** All of the document's cursors, from the top down. */
  all(): Cursor[] {
    const { document, language, ranges } = this;
    return ranges.length < 2 ? [this] : ranges.map((one) => new Cursor(document, language, one));
  }

  find(kind: BlockKind): Block | undefined {
    return this.language[kind]?.(this.source, this.offset);
  }

  /** Undefined when nothing is selected. */
  selection(): Block | undefined {
    const block = this.source.blockOf(this.source.spanOf(this.range));
    return block.text === '' ? undefined : block;
  }

  namespace(): Namespace | undefined {
    return this.language.namespace(this.source, this.offset);
  }
}

export function cursorIn(document: Document | undefined): Cursor | undefined {
  const language = languageNamed(document?.language);
  return document && language && new Cursor(document, language);
}

/** The active document's cursor, once its language's parser has loaded. */
export async function activeCursor(app: App): Promise<Cursor> {
  const document = app.editor.workspace.activeDocument();
  const language = languageNamed(document?.language);
  if (!document || !language)
    throw new UserError('This works in an editor with Clojure or Ruby code.');
  // The cursor is taken first: a script may move it as soon as the command returns.
  const cursor = new Cursor(document, language);
  await language.prepare?.();
  return cursor;
}

/** Gives the block back. When there is none, tells the user so. */
export function requireBlock(
  app: App,
  block: Block | undefined,
  what = 'form at the cursor',
): Block | undefined {
  if (!block) app.inform(`There is no ${what}.`);
  return block;
}

/** The innermost bracketed form, or else the atom at the top level. */
export function blockAt(cursor: Cursor): Block | undefined {
  return cursor.find('block') ?? cursor.find('topBlock');
}

export function currentFormAt(cursor: Cursor): Block | undefined {
  return cursor.selection() ?? cursor.find('currentForm');
}

export function lineRange(source: SourceText, row: number): Range {
  return [
    [row, 0],
    [row, source.line(row).length],
  ];
}

/** The cursor's line, for a result that belongs to no form. */
export function cursorLine({ source, offset }: Cursor): Range {
  return lineRange(source, source.pointAt(offset)[0]);
}
