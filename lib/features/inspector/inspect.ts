// Sends values to the inspector: those that are tapped, and those that the user pins.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { blockAt, type Cursor } from '../../app/cursor';
import { evaluateAtCursor } from '../../app/evaluate';
import { resultOf } from '../../app/results';
import type { Evaluation } from '../../app/transforms';
import type { Block } from '../../model/text';
import type { Value } from '../../model/value';

export function pinValue(app: App, connection: Connection, value: Value): Promise<void> {
  app.editor.inspector.add(
    'pinned',
    resultOf(value.tag ?? value.kind, connection.host, { type: 'value', value }),
  );
  return app.editor.inspector.open();
}

/** Sends everything that `tap>` gets to the inspector. */
export function showTaps(app: App): void {
  const subscription = app.events.on('tap', ({ connection, value }) => {
    app.editor.inspector.add(
      'taps',
      resultOf(new Date().toTimeString().slice(0, 8), connection.host, { type: 'value', value }),
    );
  });
  app.subscriptions.add(subscription);
}

async function inspect(
  app: App,
  unit: Evaluation['unit'],
  find: (cursor: Cursor) => Block | undefined,
): Promise<void> {
  let pinned = false;
  await evaluateAtCursor(app, unit, find, {
    present(outcome, result) {
      if (!pinned) app.editor.inspector.add('pinned', result, result.label);
      pinned = true;
      return outcome;
    },
  });
  if (pinned) await app.editor.inspector.open();
}

export function inspectBlock(app: App): Promise<void> {
  return inspect(app, 'block', (cursor) => cursor.selection() ?? blockAt(cursor));
}

export function inspectTopBlock(app: App): Promise<void> {
  return inspect(app, 'top-block', (cursor) => cursor.find('topBlock'));
}
