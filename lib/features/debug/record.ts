// Evaluates a form or runs a test while recording it, and opens the recording.

import { randomUUID } from 'node:crypto';
import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { activeCursor, requireBlock } from '../../app/cursor';
import { evaluate, type Submission } from '../../app/evaluate';
import type { Evaluation } from '../../app/transforms';
import { UserError } from '../../model/errors';
import { describeFailure } from '../../model/failure';
import { nearestOccurrence } from './definitions';
import { callDebugger, debuggerFor } from './helper';
import { Stepper } from './stepper';

async function record(
  app: App,
  connection: Connection,
  submission: Submission,
  test?: string,
): Promise<void> {
  const id = randomUUID();
  const stepper = app.part(Stepper);
  stepper.close();
  await callDebugger(connection, 'debug/prepare', { id, test });
  const request = { ...submission.request, scope: `debug:${id}` };
  const outcome = await evaluate(app, { ...submission, connection, request });
  if (!app.connections.all().includes(connection)) return;
  const opened = await stepper.open(connection, (view) =>
    callDebugger(connection, 'debug/open', { id, view }),
  );
  if (opened.steps > 0) return;
  if (outcome?.type === 'failure') {
    // An evaluation's result has said why already.
    if (test) throw new UserError(describeFailure(outcome.failure));
    return;
  }
  app.editor.dialogs.notify({
    level: 'info',
    message:
      'Nothing was recorded. To step through a function, debug a call of it, or record it with Record Top Block.',
    detail: opened.skipped.map(({ name, reason }) => `${name}: ${reason}.`).join('\n'),
  });
}

export async function debugTopBlock(app: App): Promise<void> {
  const cursor = await activeCursor(app);
  const { document } = cursor;
  const block = requireBlock(app, cursor.find('topBlock'));
  if (!block) return;
  // The text may change while the REPL starts.
  const mark = document.mark(block.range);
  try {
    const connection = await debuggerFor(app, document);
    const { range } = mark;
    if (connection && range)
      await record(app, connection, { code: block.text, document, range, unit: 'top-block' });
  } finally {
    mark.dispose();
  }
}

/** Runs an evaluation that failed once more, with the code that it had then. */
export function debugAgain(app: App, evaluation: Evaluation): Promise<void> {
  const { connection, document, request, result } = evaluation;
  const { code, namespace = result?.namespace, file } = request;
  const source = document?.source();
  const start = source && nearestOccurrence(source, code, request.start?.[0] ?? 0);
  const range =
    start === undefined ? undefined : source!.blockOf({ start, end: start + code.length }).range;
  return record(app, connection, {
    code,
    ...(range && { document, range, unit: 'top-block' }),
    request: { namespace, file, start: range?.[0] ?? request.start },
  });
}

export function debugTest(app: App, connection: Connection, name: string): Promise<void> {
  return record(app, connection, { code: 'nil', show: 'nowhere' }, name);
}
