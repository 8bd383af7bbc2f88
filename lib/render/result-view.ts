// Draws a Result in each of its states, from pending to a value or a failure.

import { messageOf } from '../model/errors';
import type { Disposable } from '../model/events';
import type { Hiccup } from '../model/hiccup';
import type { Result, ResultState } from '../model/result';
import { click, iconButton } from './controls';
import { failureView } from './failure-view';
import { element, toDom } from './hiccup';
import type { RenderContext, Renderers } from './registry';
import { tearDown } from './teardown';
import { valueTree } from './value-tree';

export interface ResultViewOptions {
  readonly className: string;
  /** Shown above the result. */
  readonly heading?: Hiccup;
  /** Start with the value's first level open. */
  readonly open?: boolean;
  /** Adds a button that closes the result. */
  onClose?(): void;
}

export function resultHeading({ label, namespace }: Result): Hiccup {
  const line = label.trim().slice(0, 300).replace(/\s+/g, ' ');
  return ['div.sodalite-heading', namespace && ['span.sodalite-quiet', `${namespace}=> `], line];
}

/** A result's DOM, which updates whenever the result changes. */
export class ResultView implements Disposable {
  readonly element: HTMLElement;
  private readonly content = element(['div.sodalite-content']);
  private readonly note = element(['span.sodalite-note']);
  private readonly context: RenderContext;
  private readonly subscription: Disposable;
  private drawn: ResultState | undefined;

  constructor(
    private readonly result: Result,
    renderers: Renderers,
    private readonly options: ResultViewOptions,
  ) {
    const { className, heading, onClose } = options;
    this.context = { renderers, host: result.host };
    this.element = element([
      'div',
      // With these, the editor leaves keys such as copy and backspace to the page.
      { class: [className, 'native-key-bindings'], tabindex: -1 },
      heading,
      [
        'div.sodalite-outcome',
        this.content,
        this.note,
        onClose && iconButton('x', 'Close', onClose, 'sodalite-close'),
      ],
    ]);
    this.subscription = result.events.on('change', () => this.update());
    this.update();
  }

  dispose(): void {
    this.subscription.dispose();
    tearDown(this.element);
    this.element.remove();
  }

  private update(): void {
    const { state, note = '', actions } = this.result;
    const links = actions.map(({ label, run }) =>
      element([
        'a.sodalite-result-action',
        { role: 'button', tabindex: -1, onclick: click(run) },
        label,
      ]),
    );
    this.note.replaceChildren(...(note ? [note] : []), ...links);
    if (state === this.drawn) return;
    this.drawn = state;
    tearDown(this.content);
    this.element.dataset.state = state.type === 'view' && state.failed ? 'failure' : state.type;
    try {
      this.content.replaceChildren(toDom(this.draw(state), this.context));
    } catch (error) {
      this.content.replaceChildren(
        element(['div.sodalite-error', ['span.sodalite-message', messageOf(error)]]),
      );
    }
  }

  private draw(state: ResultState): Hiccup {
    switch (state.type) {
      case 'pending':
        return ['span.sodalite-waiting', { role: 'status', 'aria-label': 'Evaluating' }];
      case 'value':
        this.context.renderers.events.emit('drawn', state.value);
        return valueTree(state.value, this.context, { open: this.options.open });
      case 'failure':
        return failureView(state.failure, this.context);
      case 'interrupted':
        return ['span.sodalite-quiet', 'interrupted'];
      case 'nothing':
        return ['span.sodalite-quiet', 'nothing to evaluate'];
      case 'view':
        return state.draw();
    }
  }
}
