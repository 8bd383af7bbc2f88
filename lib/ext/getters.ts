// The functions of `ext` that read the block, the selection or the namespace at the cursor.

import type { Found } from '../../sodalite';
import type { App } from '../app/app';
import { cursorIn, type BlockKind } from '../app/cursor';
import type { Block, SourceText } from '../model/text';
import { toInclusive } from './ranges';

function found(block: Block | undefined, source: SourceText | undefined): Found {
  return block && source
    ? { text: block.text, range: toInclusive(block.range, source) }
    : { text: null, range: null };
}

export function getBlock(app: App, kind: BlockKind): Found {
  const cursor = cursorIn(app.editor.workspace.activeDocument());
  return found(cursor?.find(kind), cursor?.source);
}

export function getSelection(app: App): Found {
  const document = app.editor.workspace.activeDocument();
  const source = document?.source();
  return found(document && source?.blockOf(source.spanOf(document.selection())), source);
}

export function getNamespace(app: App): Found {
  const cursor = cursorIn(app.editor.workspace.activeDocument());
  const namespace = cursor?.namespace();
  return found(namespace && { text: namespace.name, range: namespace.form.range }, cursor?.source);
}
