// The console's dock item. It stores the log, and builds the panel when it is first opened.

import type { App } from '../app/app';
import type { Console, Preferences } from '../model/editor';
import type { Result, ViewHost } from '../model/result';
import { ConsoleLog, type Printed } from '../render/console-log';
import type { ConsolePanel } from './console-panel';
import { Dock } from './dock';

export class ConsoleDock extends Dock<ConsolePanel> implements Console {
  readonly uri = 'atom://sodalite/console';
  readonly title = 'REPL';
  readonly icon = 'terminal';
  private readonly log: ConsoleLog;
  private readonly subscription;

  constructor(
    private readonly preferences: Preferences,
    private readonly app: () => App,
  ) {
    super();
    // The log asks on every print, and reading a setting is slow.
    let scrollback = preferences.get('console-scrollback');
    this.subscription = preferences.onDidChange(
      'console-scrollback',
      () => (scrollback = preferences.get('console-scrollback')),
    );
    this.log = new ConsoleLog(() => scrollback);
  }

  location(): 'right' | 'bottom' {
    return this.preferences.get('console-pos') === 'down' ? 'bottom' : 'right';
  }

  print(output: Printed, host: ViewHost): void {
    this.log.print(output.stream, output.encoded ?? output.text, host);
  }

  add(result: Result): void {
    this.log.add(result);
  }

  clear(): void {
    this.log.clear();
  }

  async setPrompt(code: string): Promise<void> {
    await this.open({ focus: true });
    this.content?.prompt.setText(code);
  }

  override dispose(): void {
    super.dispose();
    this.subscription.dispose();
    this.log.clear();
  }

  protected build(): ConsolePanel {
    const { ConsolePanel } = require('./console-panel') as typeof import('./console-panel');
    return new ConsolePanel(this.log, this.app());
  }
}
