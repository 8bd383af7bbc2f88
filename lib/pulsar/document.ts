// Implements Document for a Pulsar text editor.

import type { TextEditor } from 'atom';
import type { Document, DocumentEvents, Mark, MarkStyle, ShowOptions } from '../model/document';
import { disposable, Disposables, Emitter, type Disposable } from '../model/events';
import type { Hiccup } from '../model/hiccup';
import type { LanguageName } from '../model/language';
import type { Result } from '../model/result';
import { SourceText, type Point, type Range } from '../model/text';
import { click } from '../render/controls';
import { element } from '../render/hiccup';
import type { Renderers } from '../render/registry';
import { showHint } from './hint';
import { InlineResults } from './inline-results';
import { Marks } from './marks';
import { fromRange, toRange } from './ranges';

const LANGUAGES: readonly (readonly [scope: RegExp, language: LanguageName])[] = [
  [/^source\.(clojure|edn)\b/, 'clojure'],
  [/^source\.ruby\b/, 'ruby'],
];

export class PulsarDocument extends Emitter<DocumentEvents> implements Document, Disposable {
  readonly subscriptions = new Disposables();
  private readonly inline: InlineResults;
  private readonly marks: Marks;
  private readonly modes = new Set<Disposable>();
  private text: SourceText | undefined;

  constructor(
    readonly editor: TextEditor,
    renderers: Renderers,
    readonly isPrompt = false,
  ) {
    super();
    this.inline = this.subscriptions.add(new InlineResults(editor, renderers));
    this.marks = this.subscriptions.add(new Marks(editor));
    this.subscriptions.add(editor.onDidDestroy(() => this.dispose()));
    this.subscriptions.add(editor.onDidChangeCursorPosition(() => this.emit('move', undefined)));
    this.subscriptions.add(
      editor.getBuffer().onDidChangeText(() => this.emit('change', undefined)),
    );
  }

  get path(): string | undefined {
    return this.editor.getPath();
  }

  get language(): LanguageName | undefined {
    const { scopeName } = this.editor.getGrammar();
    if (scopeName === 'source.js' && this.path === atom.getUserInitScriptPath())
      return 'javascript';
    return LANGUAGES.find(([scope]) => scope.test(scopeName))?.[1];
  }

  source(): SourceText {
    // The buffer returns the same string until it is edited, so this comparison is fast.
    const text = this.editor.getText();
    if (this.text?.text !== text) this.text = new SourceText(text);
    return this.text;
  }

  selection(): Range {
    return toRange(this.editor.getSelectedBufferRange());
  }

  selections(): Range[] {
    return this.editor
      .getSelectionsOrderedByBufferPosition()
      .map((one) => toRange(one.getBufferRange()));
  }

  select(range: Range): void {
    this.editor.setSelectedBufferRange(fromRange(range));
  }

  replace(range: Range, text: string, cursor?: Point): void {
    this.editor.transact(() => {
      this.editor.setTextInBufferRange(fromRange(range), text);
      if (cursor) this.select([cursor, cursor]);
    });
  }

  mark(range: Range, style?: MarkStyle): Mark {
    return this.marks.add(range, style);
  }

  show(range: Range, result: Result, onGone?: () => void, options?: ShowOptions): Disposable {
    return this.inline.show(range, result, onGone, options);
  }

  results(): Result[] {
    return this.inline.results();
  }

  clearResults(row?: number): void {
    this.inline.clear(row);
  }

  focusResult(): void {
    this.inline.focusNearest();
  }

  hint(row: number, view: Hiccup): Disposable {
    return showHint(this.editor, row, view);
  }

  enterMode(className: string, bar?: Hiccup): Disposable {
    const host = atom.views.getView(this.editor);
    // A click on the bar must neither move the cursor nor take the focus.
    const node = bar
      ? element(['div.sodalite-mode-bar', { onmousedown: click(() => {}) }, bar])
      : undefined;
    host.classList.add(className);
    if (node) host.append(node);
    const mode = disposable(() => {
      this.modes.delete(mode);
      host.classList.remove(className);
      node?.remove();
    });
    this.modes.add(mode);
    return mode;
  }

  async reveal(): Promise<void> {
    await atom.workspace.open(this.editor, { searchAllPanes: true });
  }

  dispose(): void {
    for (const mode of this.modes) mode.dispose();
    this.subscriptions.dispose();
    this.emit('close', undefined);
    this.clear();
  }
}
