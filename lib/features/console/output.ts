// Sends what the REPLs print to the console.

import type { App } from '../../app/app';

export class ConsoleOpener {
  private hasOpened = false;

  constructor(private readonly app: App) {}

  /** After the first time, a closed console is the user's choice. */
  openOnce(): void {
    if (!this.hasOpened) this.app.attempt(() => this.app.editor.console.open());
    this.hasOpened = true;
  }
}

export function showOutput(app: App): void {
  const subscription = app.events.on('output', ({ connection, output }) => {
    app.editor.console.print(output, connection.host);
    app.part(ConsoleOpener).openOnce();
  });
  app.subscriptions.add(subscription);
}
