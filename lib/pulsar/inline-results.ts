// Shows results inside a Pulsar editor.

import type { DisplayMarker, DisplayMarkerLayer, RangeCompatible, TextEditor } from 'atom';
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
  marker: DisplayMarker;
  /** Absent until it is drawn. */
  element?: HTMLElement;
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

/** How long a pending result stays undrawn, and how long one that replaces another stands out. */
const GRACE_MS = 50;
const FLASH_MS = 120;

/** Most answers come within a frame, and drawing the wait first would flicker and delay them. */
function whenWorthDrawing(result: Result, draw: () => void): Disposable {
  const waiting = new Disposables();
  const drawNow = (): void => {
    waiting.dispose();
    draw();
  };
  const drawIfSettled = (): unknown => result.state.type === 'pending' || drawNow();
  const timer = setTimeout(drawNow, GRACE_MS);
  waiting.add(disposable(() => clearTimeout(timer)));
  waiting.add(result.events.on('change', drawIfSettled));
  drawIfSettled();
  return waiting;
}

/** Without this, a form that gives the same value again would seem not to have run. */
function flash(element: HTMLElement): Disposable {
  element.classList.add('sodalite-fresh');
  const timer = setTimeout(() => element.classList.remove('sodalite-fresh'), FLASH_MS);
  return disposable(() => clearTimeout(timer));
}

/** A marker that lasts as long as `owner`, and disposes `result` when its text is edited or gone. */
function follow(
  layer: TextEditor | DisplayMarkerLayer,
  range: RangeCompatible,
  owner: Disposables,
  result: Disposable,
): DisplayMarker {
  const marker = layer.markBufferRange(range, { invalidate: 'inside' });
  owner.add(disposable(() => marker.destroy()));
  owner.add(marker.onDidChange(({ isValid }) => isValid || result.dispose()));
  owner.add(marker.onDidDestroy(() => result.dispose()));
  return marker;
}

function endRow({ marker }: Shown): number {
  return marker.getEndBufferPosition().row;
}

/** The results of one editor, each in a block decoration under its form. */
export class InlineResults implements Disposable {
  private readonly shown = new Set<Shown>();
  /** For results that are not drawn yet. A new marker among the decorated ones makes the editor redraw. */
  private undrawn: DisplayMarkerLayer | undefined;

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
    const replaced = [...this.shown].filter(
      (other) => !apart && !joins && !other.apart && endRow(other) === end[0],
    );
    for (const other of replaced) this.shown.delete(other);
    const waiting = life.add(new Disposables());
    this.undrawn ??= editor.addMarkerLayer();
    const marker = follow(this.undrawn, fromRange([range[0], end]), waiting, life);
    const shown: Shown = { result, marker, apart, dispose: () => life.dispose() };
    this.shown.add(shown);
    const removeReplaced = (): void => replaced.splice(0).forEach((other) => other.dispose());
    life.add(
      disposable(() => {
        if (shown.element?.contains(document.activeElement)) this.editorElement().focus();
        removeReplaced();
        this.shown.delete(shown);
        if (this.shown.size === 0) this.editorElement().classList.remove('sodalite-host');
      }),
    );
    life.add(
      whenWorthDrawing(result, () => {
        const isRepeat = replaced.length > 0 && result.state.type !== 'pending';
        removeReplaced();
        shown.marker = follow(editor, marker.getBufferRange(), life, life);
        waiting.dispose();
        shown.element = this.draw(shown, life, className);
        if (isRepeat) life.add(flash(shown.element));
      }),
    );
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
    this.undrawn?.destroy();
    this.undrawn = undefined;
  }

  private editorElement(): HTMLElement {
    return atom.views.getView(this.editor);
  }

  private draw({ result, marker }: Shown, life: Disposables, className = ''): HTMLElement {
    const { element } = life.add(
      new ResultView(result, this.renderers, {
        className: `sodalite-result ${className}`,
        onClose: () => life.dispose(),
      }),
    );
    this.attachToEditor(element, marker.getStartBufferPosition().row);
    this.editor.decorateMarker(marker, { type: 'block', position: 'after', item: element });
    life.add(keepInView(this.editor, marker, result, element));
    return element;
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
