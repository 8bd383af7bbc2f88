// Sends what the REPLs print to the console.

import type { App } from '../../app/app';

export function showOutput(app: App): void {
  const { console } = app.editor;
  let revealed = false;
  const subscription = app.events.on('output', ({ connection, output }) => {
    console.print(output, connection.host);
    // Only once: after that, a closed console is the user's choice.
    if (!revealed) app.attempt(() => console.open());
    revealed = true;
  });
  app.subscriptions.add(subscription);
}
