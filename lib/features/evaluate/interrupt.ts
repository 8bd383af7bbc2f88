// The Break Evaluation command.

import type { App } from '../../app/app';
import { UserError } from '../../model/errors';

/** Interrupts the active document's REPL, or if that is idle, any other that is busy. */
export async function breakEvaluation(app: App): Promise<void> {
  const current = app.connections.current();
  if (!current) throw new UserError('No REPL is connected.');
  const { session } =
    [current, ...app.connections.all()].find((one) => one.session.busy) ?? current;
  const outcome = await session.interrupt();
  const { dialogs } = app.editor;
  if (outcome === 'idle') app.inform('Nothing is being evaluated.');
  if (outcome === 'unsupported') {
    const message = `${session.info.runtime} cannot be interrupted, so the code may still be running. If it no longer answers, restart it.`;
    dialogs.notify({ level: 'warning', message });
  }
}
