// The commands that browse a watch point's calls, and choose the one to evaluate with.

import type { App } from '../../app/app';
import { activeCursor } from '../../app/cursor';
import type { CallSource } from '../../app/feature';
import { UserError } from '../../model/errors';
import { Disposables } from '../../model/events';
import type { Value } from '../../model/value';
import { printTokens } from '../../model/value-text';
import { callHeading, CALLS_PER_PAGE, fetchCalls, showCalls } from './calls-view';
import { watchesAt } from './registry';
import { callWatchModule } from './watch-point';

const PREVIEW_WIDTH = 120;

async function watchInUse(app: App): Promise<CallSource> {
  const cursor = await activeCursor(app);
  const other = app.hooks.callsAt?.(app, cursor.document, cursor.offset);
  if (other) return other;
  const watches = watchesAt(app, cursor);
  if (watches.length === 0)
    throw new UserError('Put the cursor in a function that is watched or recorded.');
  const hit = watches.find(({ report }) => report.hits > 0);
  if (!hit) throw new UserError('This watch point has not been hit yet. Call the function first.');
  return hit;
}

export async function browseCalls(app: App): Promise<void> {
  await showCalls(app, await watchInUse(app));
}

function preview(locals: Value): string {
  let text = '';
  const isWhole = printTokens(locals, (piece) => (text += piece).length <= PREVIEW_WIDTH);
  return isWhole ? text : `${text.slice(0, PREVIEW_WIDTH)}…`;
}

export async function chooseCall(app: App): Promise<void> {
  const watch = await watchInUse(app);
  const life = new Disposables();
  const calls = await fetchCalls(watch, CALLS_PER_PAGE, life).finally(() => life.dispose());
  const choice = await app.editor.dialogs.pick<{ number?: number }>(
    `${watch.open ? 'Step through' : 'Evaluate with'} which call of ${watch.title}?`,
    [
      ...(watch.open ? [] : [{ label: 'Always the latest', value: {} }]),
      ...calls.map((call) => ({
        label: callHeading(call),
        detail: call.locals && preview(call.locals),
        value: { number: call.number },
      })),
    ],
  );
  if (!choice) return;
  const { connection, id, module } = watch;
  if (watch.open) await watch.open(choice.number!);
  else await callWatchModule(connection, 'choose', { id, ...choice }, { module });
}
