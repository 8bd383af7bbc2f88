// The commands that move through the open recording.

import type { App } from '../../app/app';
import { activeCursor } from '../../app/cursor';
import { evaluate } from '../../app/evaluate';
import type { Move } from '../../model/debugging';
import { UserError } from '../../model/errors';
import { CUT_REASONS } from './bar';
import { Stepper } from './stepper';

const NO_LOOP = 'This step is not in a loop that ran more than once.';

export async function step(app: App, move: Move): Promise<void> {
  const recording = app.part(Stepper).required();
  // At either end the step's own note says enough, unless there is more than it shows.
  if ((await recording.go(move)) || move.type === 'back') return;
  const { pause, opened } = recording;
  if (pause) app.inform(`${pause.thread} is paused, and has run no further. Press c to resume it.`);
  else if (opened.cut) app.inform(CUT_REASONS[opened.cut]);
  else if (move.type !== 'forward') app.inform('The recording ends with this call.');
}

export async function stepToCursor(app: App): Promise<void> {
  const recording = app.part(Stepper).required();
  const cursor = await activeCursor(app);
  const { display } = recording;
  const shown = display?.document === cursor.document ? display.span : undefined;
  const block = cursor.find('topBlock');
  const span =
    shown && shown.start <= cursor.offset && cursor.offset <= shown.end
      ? shown
      : block && cursor.source.spanOf(block.range);
  const text = span && cursor.source.text.slice(span.start, span.end);
  const isFound =
    span &&
    (await recording.go({ type: 'cursor', text: text!, offset: cursor.offset - span.start }));
  if (!isFound) app.inform('The recording has no step on this line.');
}

export async function shiftIteration(app: App, by: 1 | -1): Promise<void> {
  const recording = app.part(Stepper).required();
  await recording.go(({ loops }) => {
    // Past the end of an inner loop, the one around it moves on.
    const depth = loops
      .map(({ iteration, count }) => iteration + by >= 1 && iteration + by <= count)
      .lastIndexOf(true);
    if (loops.length === 0) app.inform(NO_LOOP);
    return loops[depth] && { type: 'iteration', depth, iteration: loops[depth].iteration + by };
  });
}

export async function chooseIteration(app: App): Promise<void> {
  const recording = app.part(Stepper).required();
  const { dialogs } = app.editor;
  const loops = recording.step?.loops ?? [];
  if (loops.length === 0) throw new UserError(NO_LOOP);
  const choices = loops.map(({ iteration, count }, value) => ({
    label: `${value === 0 ? 'The outer loop' : `Loop ${value + 1}`}, now at ${iteration} of ${count}`,
    value,
  }));
  const depth = loops.length === 1 ? 0 : await dialogs.pick('Which loop?', choices);
  if (depth === undefined) return;
  const { iteration, count } = loops[depth]!;
  const answer = await dialogs.ask({
    prompt: `Which iteration, from 1 to ${count}?`,
    initial: String(iteration),
    validate: (text) =>
      /^\d+$/.test(text.trim()) && Number(text) >= 1 && Number(text) <= count
        ? undefined
        : `Give a number from 1 to ${count}.`,
  });
  if (answer === undefined) return;
  if (!(await recording.go({ type: 'iteration', depth, iteration: Number(answer) })))
    app.inform('That iteration has no step.');
}

export async function evaluateAtStep(app: App): Promise<void> {
  const recording = app.part(Stepper).required();
  const code = await app.editor.dialogs.ask({ prompt: "Evaluate with this step's locals" });
  const { display, step: shown, connection } = recording;
  if (!code?.trim() || !display || !shown) return;
  const range = display.rangeOf(shown.span);
  const request = { namespace: display.definition.namespace };
  await evaluate(app, { code, connection, document: display.document, range, request });
}

export function showCallTree(app: App): Promise<void> {
  app.part(Stepper).required().showTree();
  return app.editor.inspector.open();
}
