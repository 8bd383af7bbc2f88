// The result of an evaluation while it is displayed, and the services that its views use.

import { disposable, Disposables, Emitter, type Disposable } from './events';
import type { SourceRef } from './failure';
import type { Hiccup } from './hiccup';
import type { PrintedFrame, Token } from './language';
import type { Outcome } from './session';
import type { Location } from './text';
import type { Hold, Value } from './value';

/** The services that a view needs from its result's connection and from the editor. */
export interface ViewHost {
  /** The connection's name. */
  readonly name: string;
  locate(source: SourceRef): Promise<Location | undefined>;
  /** Opens the source, or tells the user why it cannot. */
  open(source: SourceRef): void;
  readSource(source: SourceRef): Promise<string | undefined>;
  /** The frames in one line of printed text. */
  printedFrames(line: string): readonly PrintedFrame[];
  /** Source code in pieces, for colouring. */
  tokens(code: string): readonly Token[];
  /** Copies text to the clipboard. With `isCut`, tells the user that the value was truncated. */
  copy(text: string, isCut?: boolean): void;
  /** Asks for a name, and binds the value to it in the REPL. */
  define(value: Value): void;
  /** Pins the value in the inspector. */
  inspect(value: Value): void;
}

export type ResultState =
  | Outcome
  | { readonly type: 'pending' }
  /** A feature's own view, such as docs or a test report. Each place that shows it calls `draw`. */
  | { readonly type: 'view'; draw(): Hiccup; readonly failed?: boolean };

/** A link beside a result. */
export interface ResultAction {
  readonly label: string;
  run(): void;
}

export interface ResultEvents {
  change: undefined;
  /** No view shows the result any more. */
  release: undefined;
}

/** The state of one evaluation. It may be shown inline, in the console and in the inspector. */
export class Result {
  private current: ResultState = { type: 'pending' };
  private remark: string | undefined;
  private links: readonly ResultAction[] = [];
  private retainers = 0;
  private readonly kept = new Disposables();
  private held: Disposable | undefined;
  readonly events = new Emitter<ResultEvents>();

  constructor(
    /** The code that was evaluated, or a title. */
    readonly label: string,
    readonly host: ViewHost,
    public namespace?: string,
  ) {}

  get state(): ResultState {
    return this.current;
  }

  /** A short remark shown beside the result, such as which captured call it used. */
  get note(): string | undefined {
    return this.remark;
  }

  get actions(): readonly ResultAction[] {
    return this.links;
  }

  addAction(action: ResultAction): void {
    this.links = [...this.links, action];
    this.events.emit('change', undefined);
  }

  set(state: ResultState): void {
    const previous = this.held;
    this.held = this.kept.disposed ? undefined : holdInState(state)?.retain();
    previous?.dispose();
    this.current = state;
    this.events.emit('change', undefined);
    if (state.type === 'value')
      void state.value.later?.then(
        (value) => this.current === state && this.set({ type: 'value', value }),
      );
  }

  setNote(note: string): void {
    this.remark = note;
    this.events.emit('change', undefined);
  }

  /** Disposes `member`, such as a hold behind a custom view, when the result is released. */
  keep(member: Disposable | undefined): void {
    if (member) this.kept.add(member);
  }

  /** Each view retains the result. When the last one lets go, its live values are released. */
  retain(): Disposable {
    this.retainers++;
    return disposable(() => {
      if (--this.retainers > 0) return;
      this.held?.dispose();
      this.kept.dispose();
      this.events.emit('release', undefined);
    });
  }
}

function holdInState(state: ResultState): Hold | undefined {
  if (state.type === 'value') return state.value.hold;
  return state.type === 'failure' ? state.failure.hold : undefined;
}
