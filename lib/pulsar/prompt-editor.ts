// The editor for the console's prompt, with its commands for submitting and history.

import type { CommandEvent, TextEditor } from 'atom';
import type { App } from '../app/app';
import { SignatureHelp } from '../features/completion/signature-help';
import { Prompt } from '../features/console/prompt';
import { disposable, Disposables, type Disposable } from '../model/events';
import { element } from '../render/hiccup';
import { PulsarDocument } from './document';
import { PromptBrackets } from './prompt-brackets';
import { watchPrompt } from './providers';

/** The console's prompt: a real editor, in the language of the current REPL. */
export class PromptEditor implements Disposable {
  readonly element: HTMLElement;
  readonly editor: TextEditor;
  private readonly label = element(['span.sodalite-prompt-label']);
  private readonly life = new Disposables();
  private readonly prompt: Prompt;
  private readonly brackets: PromptBrackets;

  constructor(private readonly app: App) {
    const { life } = this;
    this.prompt = app.part(Prompt);
    this.editor = atom.workspace.buildTextEditor({
      autoHeight: true,
      lineNumberGutterVisible: false,
      placeholderText: ':repl/help',
    });
    this.editor.setSoftWrapped(true);
    // Pulsar applies the user's setting again whenever the grammar changes.
    life.add(this.editor.onDidChangeSoftWrapped((on) => on || this.editor.setSoftWrapped(true)));
    this.brackets = life.add(new PromptBrackets(this.editor, () => this.prompt.language));
    life.add(disposable(() => this.editor.destroy()));
    life.add(atom.textEditors.add(this.editor));
    const document = life.add(new PulsarDocument(this.editor, app.renderers, true));
    life.add(watchPrompt(document));
    life.add(app.part(SignatureHelp).follow(document));
    const view = atom.views.getView(this.editor);
    view.classList.add('sodalite-prompt-editor');
    this.element = element(['div.sodalite-prompt', this.label, view]);

    const own = (didDispatch: (event: CommandEvent) => void) => ({
      hiddenInCommandPalette: true,
      didDispatch,
    });
    life.add(
      atom.commands.add(view, {
        'sodalite-prompt:enter': own(() => this.enter()),
        'sodalite-prompt:submit': own(() => this.submit()),
        'sodalite-prompt:older': own((event) => this.recall(1, event)),
        'sodalite-prompt:newer': own((event) => this.recall(-1, event)),
      }),
    );
    life.add(app.connections.events.on('change', () => this.update()));
    life.add(app.editor.workspace.on('activate', () => this.update()));
    // After a reload, the console is restored before the grammars are.
    life.add(atom.grammars.onDidAddGrammar(() => this.update()));
    this.update();
  }

  focus(): void {
    atom.views.getView(this.editor).focus();
  }

  setText(text: string): void {
    this.editor.setText(text);
    this.editor.moveToBottom();
  }

  dispose(): void {
    this.life.dispose();
  }

  private update(): void {
    const { label, language } = this.prompt;
    if (this.label.textContent !== label) this.label.textContent = label;
    const scope = `source.${language.name}`;
    if (this.editor.getGrammar().scopeName !== scope)
      atom.grammars.assignLanguageMode(this.editor.getBuffer(), scope);
  }

  private enter(): void {
    const { editor } = this;
    // A bracket that closed itself does not make a form complete.
    if (this.prompt.isComplete(editor.getText()) && !this.brackets.isInsidePair) this.submit();
    else if (editor.getText().trim() !== '') editor.insertNewline();
  }

  private submit(): void {
    const text = this.editor.getText();
    if (text.trim() === '') return;
    this.editor.setText('');
    this.app.attempt(() => this.prompt.submit(text));
  }

  private recall(direction: 1 | -1, event: CommandEvent): void {
    const { editor } = this;
    const edge = direction === 1 ? 0 : editor.getLastScreenRow();
    const text =
      editor.getCursorScreenPosition().row === edge
        ? this.prompt.recall(direction, editor.getText())
        : undefined;
    if (text === undefined) event.abortKeyBinding();
    else this.setText(text);
  }
}
