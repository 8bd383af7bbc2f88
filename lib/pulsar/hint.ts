// Shows a one-line overlay, such as signature help, beside a row of an editor.

import type { TextEditor } from 'atom';
import { disposable, Disposables, type Disposable } from '../model/events';
import type { Hiccup } from '../model/hiccup';
import { element } from '../render/hiccup';

/** With less room than this after the row, the hint goes above it. */
const NARROWEST_PX = 240;
const MARGIN_PX = 36;

/** One line after the end of a row, where it hides no code. */
export function showHint(editor: TextEditor, row: number, view: Hiccup): Disposable {
  const life = new Disposables();
  const editorView = atom.views.getView(editor);
  const width = editorView.querySelector('.scroll-view')?.clientWidth ?? 0;
  const scrollLeft = editorView.getScrollLeft();
  const end = editor.clipBufferPosition([row, Infinity]);
  const room = width + scrollLeft - editorView.pixelPositionForBufferPosition(end).left;
  const isAbove = room < NARROWEST_PX;
  const leftEdge = [row, Math.round(scrollLeft / editorView.getBaseCharacterWidth())] as [
    number,
    number,
  ];
  const marker = editor.markBufferPosition(isAbove ? leftEdge : end, { invalidate: 'never' });
  life.add(disposable(() => marker.destroy()));
  // An overlay is not clipped by its editor, so it must be kept within it.
  const style = { maxWidth: (isAbove ? width : room) - MARGIN_PX };
  editor.decorateMarker(marker, {
    type: 'overlay',
    class: 'sodalite-hint',
    item: element(['div', { class: isAbove && 'sodalite-above', style }, view]),
    avoidOverflow: false,
  });
  life.add(editorView.onDidChangeScrollTop(() => life.dispose()));
  life.add(editorView.onDidChangeScrollLeft(() => life.dispose()));
  return life;
}
