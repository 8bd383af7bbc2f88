// Notifications, questions and pick lists in Pulsar.

import type { Choice, Dialogs, Notice, Question } from '../model/editor';
import { disposable, Disposables, type Disposable } from '../model/events';
import { clipped } from '../render/controls';
import { element } from '../render/hiccup';

/** A notification's message is Markdown, so each character that could be markup becomes an entity. */
function asMarkdownText(text: string): string {
  return text.replace(
    /[<>&`*_[\]\\~#|]|(?<=^|\n)[-+=\s]|(?<=(?:^|\n)\d+)[.)]|:(?=\/\/)|@/g,
    (character) => `&#${character.charCodeAt(0)};`,
  );
}

const ADDERS = {
  info: 'addInfo',
  success: 'addSuccess',
  warning: 'addWarning',
  error: 'addError',
} as const;

export class PulsarDialogs implements Dialogs, Disposable {
  private readonly open = new Set<Disposable>();

  notify({ level, message, detail, actions = [] }: Notice): Disposable {
    const buttons = actions.map(({ label, run }) => ({
      text: label,
      onDidClick() {
        notification.dismiss();
        run();
      },
    }));
    const dismissable = level === 'error' || actions.length > 0;
    // The detail is shown as text.
    const notification = atom.notifications[ADDERS[level]](asMarkdownText(clipped(message)), {
      detail: detail && clipped(detail),
      buttons,
      dismissable,
    });
    return disposable(() => notification.dismiss());
  }

  ask({ prompt, initial = '', validate, signal }: Question): Promise<string | undefined> {
    if (signal?.aborted) return Promise.resolve(undefined);
    return this.modal<string>((life, answer) => {
      const input = atom.workspace.buildTextEditor({ mini: true });
      life.add(disposable(() => input.destroy()));
      input.setText(initial);
      // An initial text that ends in a colon is meant to be completed, so it is not selected.
      if (!initial.endsWith(':')) input.selectAll();
      const problem = element(['div.text-error']);
      const item = element([
        'div.sodalite-question',
        ['label', prompt],
        atom.views.getView(input),
        problem,
      ]);
      const confirm = (): void => {
        problem.textContent = validate?.(input.getText()) ?? '';
        if (!problem.textContent) answer(input.getText());
      };
      life.add(
        atom.commands.add(item, {
          'core:confirm': confirm,
          'core:cancel': () => answer(undefined),
        }),
      );
      signal?.addEventListener('abort', () => answer(undefined));
      return { item, focus: () => atom.views.getView(input).focus() };
    });
  }

  async pick<T>(prompt: string, choices: readonly Choice<T>[]): Promise<T | undefined> {
    const { default: SelectList } = await import('atom-select-list');
    return this.modal<T>((life, answer) => {
      const list = new SelectList<Choice<T>>({
        items: choices,
        maxResults: 200,
        infoMessage: prompt,
        emptyMessage: 'Nothing matches',
        filterKeyForItem: ({ label }) => label,
        elementForItem: ({ label, detail, wraps }) =>
          element([
            'li',
            { class: detail && 'two-lines' },
            ['div.primary-line', label],
            detail && ['div.secondary-line', { class: wraps && 'sodalite-wraps' }, detail],
          ]),
        didConfirmSelection: ({ value }) => answer(value),
        didCancelSelection: () => answer(undefined),
      });
      list.element.classList.add('sodalite-picker');
      life.add(disposable(() => void list.destroy()));
      return { item: list.element, focus: () => list.focus() };
    });
  }

  dispose(): void {
    for (const dialog of this.open) dialog.dispose();
  }

  /** Shows a modal panel. If another modal panel replaces it, it counts as cancelled. */
  private modal<T>(
    build: (
      life: Disposables,
      answer: (value: T | undefined) => void,
    ) => { item: HTMLElement; focus(): void },
  ): Promise<T | undefined> {
    return new Promise((resolve) => {
      const life = new Disposables();
      const focused = document.activeElement as HTMLElement | null;
      const answer = (value: T | undefined): void => {
        resolve(value);
        life.dispose();
      };
      const { item, focus } = build(life, answer);
      const panel = atom.workspace.addModalPanel({ item });
      this.open.add(life);
      life.add(
        disposable(() => {
          resolve(undefined);
          this.open.delete(life);
          const hadFocus = item.contains(document.activeElement);
          panel.destroy();
          if (hadFocus) focused?.focus();
        }),
      );
      life.add(panel.onDidChangeVisible((visible) => visible || life.dispose()));
      focus();
    });
  }
}
