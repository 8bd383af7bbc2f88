// The console's prompt: its history, its `:repl/…` commands and what Enter does.

import type { App } from '../../app/app';
import { activeCursor, blockAt, requireBlock } from '../../app/cursor';
import { evaluate } from '../../app/evaluate';
import { StoredFile } from '../../app/stored-file';
import { detachedHost } from '../../app/view-host';
import { defaultLanguage } from '../../languages';
import type { Language } from '../../model/language';
import { connect, disconnect } from '../connect/connect';
import { breakEvaluation } from '../evaluate/interrupt';

const HISTORY_LENGTH = 1000;

interface PromptCommand {
  readonly help: string;
  run(app: App, prompt: Prompt): unknown;
}

const COMMANDS: Readonly<Record<string, PromptCommand>> = {
  ':repl/help': { help: 'List these commands', run: (app) => printInfo(app, helpText()) },
  ':repl/clear': { help: 'Clear the console', run: (app) => app.editor.console.clear() },
  ':repl/history': {
    help: 'Show the last twenty inputs',
    run: (app, prompt) => printInfo(app, prompt.history.slice(-21, -1).join('\n')),
  },
  ':repl/interrupt': { help: 'Stop the running evaluation', run: breakEvaluation },
  ':repl/connect': { help: 'Connect to a REPL', run: connect },
  ':repl/quit': { help: 'Disconnect', run: disconnect },
};

function helpText(): string {
  const commands = Object.entries(COMMANDS).map(([name, { help }]) => `${name.padEnd(16)} ${help}`);
  return [
    ...commands,
    'Enter evaluates complete forms. Shift-Enter adds a line. Up and Down go through the history.',
  ].join('\n');
}

function printInfo(app: App, text: string): void {
  app.editor.console.print({ stream: 'info', text: `${text}\n` }, detachedHost(app));
}

/** The prompt's state and behaviour. Its text editor is in pulsar/. */
export class Prompt {
  history: readonly string[] = [];
  /** Resolves when the stored history has been read. */
  readonly ready: Promise<void>;
  private readonly stored: StoredFile<string[]>;
  /** How far back in the history the prompt is, and what had been typed before going there. */
  private stepsBack = 0;
  private draft = '';
  private canStore = true;

  constructor(private readonly app: App) {
    this.stored = new StoredFile(app, {
      name: 'history.json',
      version: 1,
      empty: [],
      isValid: (data): data is string[] =>
        Array.isArray(data) && data.every((entry) => typeof entry === 'string'),
    });
    this.ready = this.stored.read().then(
      (earlier) => void (this.history = [...earlier, ...this.history]),
      (error: unknown) => this.stopStoring(error),
    );
  }

  get language(): Language {
    return this.app.connections.current()?.language ?? defaultLanguage;
  }

  get label(): string {
    const connection = this.app.connections.current();
    return `${connection ? (connection.session.namespace ?? connection.name) : ''}=>`;
  }

  /** Text that is wrong, rather than unfinished, is complete: evaluating it says what is wrong. */
  isComplete(text: string): boolean {
    return text.trim() !== '' && !this.language.syntaxProblem(text)?.incomplete;
  }

  async submit(text: string): Promise<void> {
    const code = text.trim();
    const storing = this.remember(code);
    const command = Object.hasOwn(COMMANDS, code) ? COMMANDS[code] : undefined;
    const connection = this.app.connections.current();
    await (command
      ? command.run(this.app, this)
      : evaluate(this.app, { code, connection, show: 'console' }));
    await storing;
  }

  /** The entry one step older (1) or newer (-1) than the one on show, if there is one. */
  recall(direction: 1 | -1, current: string): string | undefined {
    const steps = this.stepsBack + direction;
    if (steps < 0 || steps > this.history.length) return undefined;
    if (this.stepsBack === 0) this.draft = current;
    this.stepsBack = steps;
    return steps === 0 ? this.draft : this.history.at(-steps);
  }

  private async remember(code: string): Promise<void> {
    const add = (history: readonly string[]): string[] =>
      [...history.filter((entry) => entry !== code), code].slice(-HISTORY_LENGTH);
    this.history = add(this.history);
    this.stepsBack = 0;
    await this.ready;
    if (this.canStore)
      await this.stored.update(add).catch((error: unknown) => this.stopStoring(error));
  }

  private stopStoring(error: unknown): void {
    this.canStore = false;
    this.app.report(error);
  }
}

export async function sendBlockToPrompt(app: App): Promise<void> {
  const cursor = await activeCursor(app);
  const block = requireBlock(app, cursor.selection() ?? blockAt(cursor));
  if (block) await app.editor.console.setPrompt(block.text);
}
