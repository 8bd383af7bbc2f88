// Scrolls an inline result into view when it opens below the window's edge.

import type { DisplayMarker, TextEditor } from 'atom';
import { disposable, Disposables, type Disposable } from '../model/events';
import type { Result } from '../model/result';

/** Room to leave under the result, in lines. It also clears the horizontal scrollbar. */
const MARGIN = 1;

/** Scrolls when the result arrives and whenever it grows, while the cursor is at its form. */
export function keepInView(
  editor: TextEditor,
  form: DisplayMarker,
  result: Result,
  element: HTMLElement,
): Disposable {
  const life = new Disposables();
  const view = atom.views.getView(editor);
  let lastTop = view.getScrollTop();
  let height = 0;
  let frame = 0;

  const scroll = (): void => {
    const range = form.getBufferRange();
    const { start, end } = editor.getSelectedBufferRange();
    if (view.offsetHeight === 0 || end.row < range.start.row || start.row > range.end.row) return;
    const line = editor.getLineHeightInPixels();
    const top = view.getScrollTop();
    const formTop = view.pixelPositionForBufferPosition(range.start).top;
    const lastLine = view.pixelPositionForBufferPosition(range.end).top;
    const isFormInSight = formTop < top + view.clientHeight && lastLine + line > top;
    // Someone who has scrolled away meanwhile is reading something else.
    if (!isFormInSight && top !== lastTop) return;
    // The editor keeps a result out of the page until its line is near.
    const bottom = element.isConnected
      ? top + element.getBoundingClientRect().bottom - view.getBoundingClientRect().top
      : lastLine + 2 * line;
    const wanted = Math.min(bottom + MARGIN * line - view.clientHeight, lastLine);
    if (wanted > top) view.setScrollTop(wanted);
    lastTop = view.getScrollTop();
  };
  // The editor needs a frame to make room for the result.
  const scrollSoon = (): void => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => (frame = requestAnimationFrame(scroll)));
  };
  const resizes = new ResizeObserver(() => {
    if (element.offsetHeight > height) scrollSoon();
    height = element.offsetHeight || height;
  });

  let { state } = result;
  life.add(
    result.events.on('change', () => {
      if (state !== result.state) scrollSoon();
      state = result.state;
    }),
  );
  resizes.observe(element);
  scrollSoon();
  life.add(disposable(() => (resizes.disconnect(), cancelAnimationFrame(frame))));
  return life;
}
