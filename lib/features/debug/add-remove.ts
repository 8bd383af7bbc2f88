// The commands that start and stop recording functions, and that set and remove breakpoints.

import type { App } from '../../app/app';
import { activeCursor, requireBlock, type Cursor } from '../../app/cursor';
import { UserError } from '../../model/errors';
import type { Span } from '../../model/text';
import { count } from '../../render/controls';
import { debuggerFor } from './helper';
import { Pauses } from './pauses';
import { Breakpoint, RecordedFunction, type Point } from './point';
import { Points } from './points';

const NO_FUNCTION =
  'This top block has not defined a function in the REPL. The debugger works in an evaluated defn, defmethod or deftest.';

/** Adds a point, and takes it away again unless it could be put in a running function. */
async function tryToAdd(app: App, point: Point): Promise<'added' | 'refused' | 'no function'> {
  const points = app.part(Points);
  let isFunction = false;
  points.add(point);
  try {
    isFunction = await point.arm();
  } finally {
    if (!isFunction || point.problem || !points.get(point.id)) await points.remove([point]);
  }
  if (!isFunction) return 'no function';
  return point.problem ? 'refused' : 'added';
}

/** Gives the functions that were tried, each with its `problem` if it is not being recorded. */
async function recordForms(app: App, cursor: Cursor, forms: Span[]): Promise<Point[] | undefined> {
  const { document, source } = cursor;
  const connection = await debuggerFor(app, document);
  if (!connection) return undefined;
  if (document.source() !== source) throw new UserError('The file changed meanwhile. Try again.');
  const recorded = app
    .part(Points)
    .recorded()
    .filter((point) => point.document === document && point.connection === connection);
  // All are marked before the first is sent, so that they follow any edit.
  const points = forms.map(
    ({ start }) =>
      recorded.find((point) => point.span?.start === start) ??
      new RecordedFunction(app, connection, document, start),
  );
  const functions: Point[] = [];
  for (const point of points)
    if (recorded.includes(point) || (await tryToAdd(app, point)) !== 'no function')
      functions.push(point);
  return functions;
}

export async function recordTopBlock(app: App): Promise<void> {
  const cursor = await activeCursor(app);
  const block = requireBlock(app, cursor.find('topBlock'));
  const tried = block && (await recordForms(app, cursor, [cursor.source.spanOf(block.range)]));
  if (!tried) return;
  const [point] = tried;
  if (!point) throw new UserError(NO_FUNCTION);
  if (point.problem) throw new UserError(`Cannot record ${point.title}: ${point.problem}.`);
}

export async function recordNamespace(app: App): Promise<void> {
  const cursor = await activeCursor(app);
  const tried = await recordForms(app, cursor, cursor.language.topLevelForms(cursor.source));
  if (!tried) return;
  if (tried.length === 0)
    throw new UserError('The REPL has none of the functions of this file. Load the file first.');
  const skipped = tried.filter(({ problem }) => problem);
  if (skipped.length === 0) return;
  app.editor.dialogs.notify({
    level: 'warning',
    message: `Recording ${tried.length - skipped.length} of ${count(tried.length, 'function')}.`,
    detail: skipped.map(({ title, problem }) => `${title}: ${problem}.`).join('\n'),
  });
}

export async function stopRecording(app: App): Promise<void> {
  const points = app.part(Points);
  const recorded = points.recorded();
  if (recorded.length === 0) return app.inform('No function is being recorded.');
  await points.remove(recorded);
}

function breakpointsOnLine(app: App, { document, source, offset }: Cursor): Breakpoint[] {
  const [row] = source.pointAt(offset);
  return app
    .part(Points)
    .breakpoints()
    .filter((point) => point.document === document && source.pointAt(point.offset ?? 0)[0] === row);
}

async function addBreakpoint(app: App, cursor: Cursor, condition?: string): Promise<void> {
  const { document, source, offset } = cursor;
  const block = requireBlock(app, cursor.find('topBlock'));
  const connection = block && (await debuggerFor(app, document));
  if (!connection) return;
  if (document.source() !== source) throw new UserError('The file changed meanwhile. Try again.');
  const points = app.part(Points);
  const { start, end } = source.spanOf(block.range);
  const point = new Breakpoint(
    app,
    connection,
    document,
    Math.min(Math.max(offset, start), end - 1),
  );
  point.condition = condition;
  app.part(Pauses).listen(connection);
  const earlier = points.breakpoints().filter((other) => other.document === document);
  const outcome = await tryToAdd(app, point);
  if (outcome === 'no function') throw new UserError(NO_FUNCTION);
  if (outcome === 'refused')
    throw new UserError(`Cannot set a breakpoint in ${point.title}: ${point.problem}.`);
  // The runtime may have moved it to an expression that had one already.
  await points.remove(earlier.filter((other) => other.offset === point.offset));
}

export async function toggleBreakpoint(app: App): Promise<void> {
  const cursor = await activeCursor(app);
  const present = breakpointsOnLine(app, cursor);
  await (present.length > 0 ? app.part(Points).remove(present) : addBreakpoint(app, cursor));
}

export async function setBreakpointCondition(app: App): Promise<void> {
  const cursor = await activeCursor(app);
  const [present] = breakpointsOnLine(app, cursor);
  const answer = await app.editor.dialogs.ask({
    prompt: "Pause when this is true. It sees the function's locals.",
    initial: present?.condition,
    validate: (code) => cursor.language.syntaxProblem(code)?.message,
  });
  if (answer === undefined) return;
  const condition = answer.trim() || undefined;
  if (!present) return addBreakpoint(app, cursor, condition);
  const before = present.condition;
  present.condition = condition;
  await present.arm();
  const { problem } = present;
  if (!problem) return;
  present.condition = before;
  await present.arm();
  throw new UserError(`Cannot set that condition in ${present.title}: ${problem}.`);
}

export async function removeAllBreakpoints(app: App): Promise<void> {
  const points = app.part(Points);
  const breakpoints = points.breakpoints();
  if (breakpoints.length === 0) return app.inform('There is no breakpoint.');
  await points.remove(breakpoints);
}
