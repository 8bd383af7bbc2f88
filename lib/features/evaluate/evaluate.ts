// The commands that evaluate code at the cursor, or the whole file.

import type { App } from '../../app/app';
import { activeCursor, blockAt, currentFormAt, cursorLine } from '../../app/cursor';
import { evaluate, evaluateAtCursor } from '../../app/evaluate';
import { loadDocument } from '../../app/loading';

export function evaluateBlock(app: App): Promise<unknown> {
  return evaluateAtCursor(app, 'block', blockAt);
}

export function evaluateTopBlock(app: App): Promise<unknown> {
  return evaluateAtCursor(app, 'top-block', (cursor) => cursor.find('topBlock'));
}

export function evaluateSelection(app: App): Promise<unknown> {
  return evaluateAtCursor(app, 'selection', (cursor) => cursor.selection());
}

export function evaluateCurrentForm(app: App): Promise<unknown> {
  return evaluateAtCursor(app, 'block', currentFormAt);
}

export function evaluateUpToCursor(app: App): Promise<unknown> {
  return evaluateAtCursor(app, 'block', (cursor) => {
    const { document, language, source, offset } = cursor;
    const site = app.hooks.scopeAt?.(app, document, offset)?.offset;
    return language.watching?.bodyUpTo?.(source, offset, site) ?? cursor.find('upToCursor');
  });
}

export async function loadFile(app: App): Promise<unknown> {
  return loadDocument(app, await activeCursor(app), {
    // The value stands under the cursor's line, where it would pass for that of the form there.
    present(outcome, result) {
      if (outcome.type === 'value' && result.state.type === 'pending')
        result.setNote(['file loaded', result.note].filter(Boolean).join(', '));
      return outcome;
    },
  });
}

export async function showLastException(app: App): Promise<unknown> {
  const cursor = await activeCursor(app);
  const { document, language } = cursor;
  return evaluate(app, {
    code: language.lastException,
    document,
    range: cursorLine(cursor),
    label: 'The last exception',
    unit: 'top-block',
    request: { namespace: language.defaultNamespace, file: undefined },
    present: (outcome) =>
      outcome.type === 'value'
        ? { type: 'view', draw: () => ['span.sodalite-quiet', 'There has been no exception.'] }
        : outcome,
  });
}
