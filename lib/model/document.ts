// The interface to one open text: its selection, marks and inline results.

import type { Disposable, Events } from './events';
import type { Hiccup } from './hiccup';
import type { LanguageName } from './language';
import type { Result } from './result';
import type { Point, Range, SourceText } from './text';

export interface MarkStyle {
  /** The CSS class of the line, of the text, of a badge in the gutter, or of a label after the line. */
  readonly className: string;
  readonly place: 'line' | 'text' | 'gutter' | 'line-end';
  /** The text of a badge or a label, and a badge's tooltip and action. */
  readonly label?: string;
  readonly tooltip?: string;
  onClick?(): void;
}

/** A range that follows edits. */
export interface Mark extends Disposable {
  /** Undefined once its text is deleted, its document closed or the mark disposed. */
  readonly range: Range | undefined;
  restyle(style: MarkStyle): void;
}

export interface DocumentEvents {
  close: undefined;
  /** The cursor moved, by typing too. */
  move: undefined;
  /** The text was edited. */
  change: undefined;
}

export interface ShowOptions {
  /** One more CSS class for the result. */
  readonly className?: string;
  /** It neither replaces the results on its row, nor is replaced by them. */
  readonly apart?: boolean;
  /** It joins the results on its row, as the next form's of a selection does. */
  readonly joins?: boolean;
}

/** An open text, with its cursor. */
export interface Document extends Events<DocumentEvents> {
  /** Undefined until it is saved. */
  readonly path: string | undefined;
  readonly language: LanguageName | undefined;
  /** True for the console's prompt, whose code is evaluated in the REPL's current namespace. */
  readonly isPrompt?: boolean;
  /** The same object until the next edit. */
  source(): SourceText;
  /** The last selection, start first. Blocks are found at its start. */
  selection(): Range;
  /** One for each cursor, from the top down. */
  selections(): readonly Range[];
  select(range: Range): void;
  /** Replaces a range as one undo step. */
  replace(range: Range, text: string, cursor?: Point): void;
  mark(range: Range, style?: MarkStyle): Mark;
  /**
   * Shows a result under a range, replacing any that ends on the same row. The result is removed
   * when the range is edited, and then `onGone` is called.
   */
  show(range: Range, result: Result, onGone?: () => void, options?: ShowOptions): Disposable;
  /** The results on show, in the order in which they came. */
  results(): readonly Result[];
  /** Removes all results, or only the one that ends on a row. */
  clearResults(row?: number): void;
  /** Focuses the result nearest the cursor. */
  focusResult(): void;
  /** Shows one line beside a row, as an overlay that ignores clicks. */
  hint(row: number, view: Hiccup): Disposable;
  /** Gives the editor a CSS class, for key bindings, and shows a bar in its top right corner. */
  enterMode(className: string, bar?: Hiccup): Disposable;
  /** Makes this the active document, even if it has no path. */
  reveal?(): Promise<void>;
}
