// Shows results inside a Pulsar editor.

import type { DisplayMarker, TextEditor } from 'atom';
import type { ShowOptions } from '../model/document';
import { disposable, Disposables, type Disposable } from '../model/events';
import type { Result } from '../model/result';
import type { Range } from '../model/text';
import type { Renderers } from '../render/registry';
import { ResultView } from '../render/result-view';
import { fromRange } from './ranges';
import { forwardKeyToPane } from './result-keys';
import { keepInView } from './reveal-result';

interface Shown extends Disposable {
  readonly result: Result;
  readonly marker: DisplayMarker;
  readonly element: HTMLElement;
  readonly apart?: boolean;
}

/** These events must not reach the editor, which would move its cursor or insert text. */
const OWN_EVENTS = [
  'mousedown',
  'keypress',
  'textInput',
  'paste',
  'compositionstart',
  'compositionupdate',
  'compositionend',
];

function endRow({ marker }: Shown): number {
  return marker.getEndBufferPosition().row;
}

/** The results of one editor, each in a block decoration under its form. */
export class InlineResults implements Disposable {
  private readonly shown = new Set<Shown>();

  constructor(
    private readonly editor: TextEditor,
    private readonly renderers: Renderers,
  ) {}

  show(
    range: Range,
    result: Result,
    onGone: () => void = () => {},
    { className, apart, joins }: ShowOptions = {},
  ): Disposable {
    const { editor } = this;
    const life = new Disposables();
    life.add(disposable(onGone));
    if (editor.getBuffer().isDestroyed()) {
      life.dispose();
      return life;
    }
    const [[firstRow], [lastRow, lastColumn]] = range;
    // A selection of whole lines ends on the row after them.
    const end =
      lastColumn === 0 && lastRow > firstRow ? ([lastRow - 1, Infinity] as const) : range[1];
    life.add(result.retain());
    if (!apart && !joins)
      for (const other of this.shown) if (!other.apart && endRow(other) === end[0]) other.dispose();

    const marker = editor.markBufferRange(fromRange([range[0], end]), { invalidate: 'inside' });
    const view = life.add(
      new ResultView(result, this.renderers, {
        className: `sodalite-result ${className ?? ''}`,
        onClose: () => life.dispose(),
      }),
    );
    const shown: Shown = {
      result,
      marker,
      element: view.element,
      apart,
      dispose: () => life.dispose(),
    };
    this.shown.add(shown);
    this.attachToEditor(view.element, firstRow);
    editor.decorateMarker(marker, { type: 'block', position: 'after', item: view.element });
    life.add(
      disposable(() => {
        if (view.element.contains(document.activeElement)) this.editorElement().focus();
        this.shown.delete(shown);
        marker.destroy();
        if (this.shown.size === 0) this.editorElement().classList.remove('sodalite-host');
      }),
    );
    life.add(keepInView(editor, marker, result, view.element));
    life.add(marker.onDidChange(({ isValid }) => isValid || life.dispose()));
    life.add(marker.onDidDestroy(() => life.dispose()));
    return life;
  }

  results(): Result[] {
    return [...this.shown].map(({ result }) => result);
  }

  clear(row?: number): void {
    for (const shown of this.shown) if (row === undefined || endRow(shown) === row) shown.dispose();
  }

  focusNearest(): void {
    const { row } = this.editor.getCursorBufferPosition();
    const distance = (shown: Shown): number =>
      shown.marker.getBufferRange().intersectsRow(row) ? 0 : Math.abs(endRow(shown) - row);
    const nearest = [...this.shown].reverse().sort((a, b) => distance(a) - distance(b))[0]?.element;
    (nearest?.querySelector<HTMLElement>('[tabindex="0"]') ?? nearest)?.focus();
  }

  dispose(): void {
    this.clear();
  }

  private editorElement(): HTMLElement {
    return atom.views.getView(this.editor);
  }

  private attachToEditor(element: HTMLElement, firstRow: number): void {
    const indent = /^[ \t]*/.exec(this.editor.lineTextForBufferRow(firstRow) ?? '')![0];
    element.style.setProperty(
      '--sodalite-indent',
      `${indent.replaceAll('\t', ' '.repeat(this.editor.getTabLength())).length}ch`,
    );
    this.editorElement().classList.add('sodalite-host');
    for (const type of OWN_EVENTS)
      element.addEventListener(type, (event) => event.stopPropagation());
    element.addEventListener('keydown', (event) => {
      forwardKeyToPane(event, this.editorElement());
      if (event.key === 'Escape') this.editorElement().focus();
    });
  }
}
