// Closes brackets and quotes at the prompt. Pulsar's bracket-matcher serves only the editors in panes.

import type { DisplayMarker, DisplayMarkerLayer, Point, TextEditor } from 'atom';
import { disposable, Disposables, type Disposable } from '../model/events';
import type { Language } from '../model/language';

const PAIRS = new Map(['()', '[]', '{}', '""'].map(([open, close]) => [open!, close!]));

export class PromptBrackets implements Disposable {
  private readonly life = new Disposables();
  /** The closing characters that were put in for the user, and not yet typed over. */
  private readonly closers: DisplayMarkerLayer;
  private isEditing = false;

  constructor(
    private readonly editor: TextEditor,
    private readonly language: () => Language,
  ) {
    this.closers = editor.addMarkerLayer();
    this.life.add(disposable(() => this.closers.destroy()));
    this.life.add(editor.onWillInsertText(({ text, cancel }) => this.type(text) && cancel()));
    this.life.add(
      atom.commands.add(atom.views.getView(editor), 'core:backspace', (event) => {
        if (this.deletePair()) event.stopImmediatePropagation();
      }),
    );
  }

  /** True while the user has yet to type past a bracket that closed itself. */
  get isInsidePair(): boolean {
    const cursor = this.editor.getCursorBufferPosition();
    return this.pending().some((one) => one.getStartBufferPosition().isGreaterThanOrEqual(cursor));
  }

  dispose(): void {
    this.life.dispose();
  }

  private pending(): DisplayMarker[] {
    for (const marker of this.closers.getMarkers()) if (!marker.isValid()) marker.destroy();
    return this.closers.getMarkers();
  }

  private closerAt(cursor: Point): DisplayMarker | undefined {
    return this.pending().find((one) => one.getStartBufferPosition().isEqual(cursor));
  }

  private around(cursor: Point): [before: string, after: string] {
    const text = this.editor.getText();
    const offset = this.editor.getBuffer().characterIndexForPosition(cursor);
    return [text.slice(0, offset), text.slice(offset)];
  }

  /** False in a string or a comment, where a bracket is only a character. */
  private isCode(before: string, after: string): boolean {
    let end = 0;
    const here = this.language()
      .tokens(`${before} 0 ${after}`)
      .find(({ text }) => (end += text.length) > before.length + 1);
    return !['string', 'regex', 'comment'].includes(here?.kind ?? '');
  }

  /** Returns true when it has dealt with the text. */
  private type(text: string): boolean {
    const { editor } = this;
    if (text.length !== 1 || this.isEditing || editor.hasMultipleCursors()) return false;
    const scope = editor.getRootScopeDescriptor();
    if (atom.config.get('bracket-matcher.autocompleteBrackets', { scope }) === false) return false;
    const selected = editor.getSelectedText();
    const cursor = editor.getSelectedBufferRange().start;
    const [before, after] = this.around(cursor);
    if (/(?<!\\)(\\\\)*\\$/.test(before.slice(-100))) return false;

    const closer = selected === '' && after.startsWith(text) && this.closerAt(cursor);
    if (closer) {
      closer.destroy();
      editor.moveRight();
      return true;
    }
    const close = PAIRS.get(text);
    if (!close || !this.isCode(before, after)) return false;
    if (selected === '' && /^[^\s,)\]}]/.test(after)) return false;
    this.insertPair(text + selected + close);
    return true;
  }

  private insertPair(text: string): void {
    const { editor } = this;
    this.isEditing = true;
    try {
      editor.insertText(text);
    } finally {
      this.isEditing = false;
    }
    const end = editor.getCursorBufferPosition();
    editor.moveLeft();
    this.closers.markBufferRange([editor.getCursorBufferPosition(), end], {
      invalidate: 'inside',
    });
  }

  private deletePair(): boolean {
    const { editor } = this;
    if (editor.hasMultipleCursors() || editor.getSelectedText() !== '') return false;
    const cursor = editor.getCursorBufferPosition();
    const [before, after] = this.around(cursor);
    if (!this.closerAt(cursor) || PAIRS.get(before.slice(-1)) !== after[0]) return false;
    editor.setTextInBufferRange([cursor.translate([0, -1]), cursor.translate([0, 1])], '');
    return true;
  }
}
