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
  const screenRow = editor.screenPositionForBufferPosition([row, Infinity]).row;
  const top =
    editorView.pixelPositionForScreenPosition({ row: screenRow, column: 0 }).top -
    editorView.getScrollTop();
  const { clientHeight, clientWidth } = editorView;
  const lineHeight = editor.getLineHeightInPixels();
  // An overlay is not clipped by its editor, so it would lie over a dock or the tabs.
  if (top < 0 || top + lineHeight > clientHeight) return life;
  const width = editorView.querySelector('.scroll-view')?.clientWidth ?? 0;
  const scrollLeft = editorView.getScrollLeft();
  const end = editor.clipBufferPosition([row, Infinity]);
  const room = width + scrollLeft - editorView.pixelPositionForBufferPosition(end).left;
  const isAbove = room < NARROWEST_PX || room > width;
  const leftEdge = [row, Math.round(scrollLeft / editorView.getBaseCharacterWidth())] as [
    number,
    number,
  ];
  const marker = editor.markBufferPosition(isAbove ? leftEdge : end, { invalidate: 'never' });
  life.add(disposable(() => marker.destroy()));
  const style = { maxWidth: (isAbove ? width : room) - MARGIN_PX };
  editor.decorateMarker(marker, {
    type: 'overlay',
    class: 'sodalite-hint',
    item: element([
      'div',
      { class: isAbove && ['sodalite-above', top < lineHeight && 'sodalite-below'], style },
      view,
    ]),
    avoidOverflow: false,
  });
  life.add(editorView.onDidChangeScrollTop(() => life.dispose()));
  life.add(editorView.onDidChangeScrollLeft(() => life.dispose()));
  // A dock that opens or grows takes the room that the hint was given.
  const resizes = new ResizeObserver(() => {
    if (editorView.clientWidth !== clientWidth || editorView.clientHeight !== clientHeight)
      life.dispose();
  });
  resizes.observe(editorView);
  life.add(disposable(() => resizes.disconnect()));
  return life;
}
