// Gets a new watch point's capture into the running program, changing nothing else unasked.

import type { App } from '../../app/app';
import { showInline, resultOf } from '../../app/results';
import { UserError } from '../../model/errors';
import { describeFailure, plainFailure, type Failure } from '../../model/failure';
import { outcomeOf } from '../../model/session';
import type { Effect } from '../../model/watching';
import { definitionOf, topBlockOf } from './captures';
import { EvaluatedTexts } from './evaluated-texts';
import { WatchPoints } from './registry';
import { callWatchModule, type Definition, type WatchPoint } from './watch-point';

const EFFECTS: Readonly<Record<Effect, string>> = {
  type: 'That defines the type again. Only new instances hit the watch point, and they do not equal the existing ones or pass for them in compiled code. Removing the watch point brings the earlier type back.',
  extension:
    'That replaces every implementation in the top block, until the watch point is removed.',
  wrapper:
    'That drops what has wrapped or replaced the function since, such as a cache or instrumentation, until the watch point is removed.',
  other:
    'That repeats its effects, and what it defines starts afresh. Removing the watch point does not undo this.',
};

async function mayRunAgain(app: App, effect: Effect): Promise<boolean> {
  const answer = await app.editor.dialogs.pick(
    `A watch point here needs the whole top block to run again. ${EFFECTS[effect]}`,
    // The first is what a hasty Enter picks.
    [
      { label: 'Leave the program as it is', value: false },
      { label: 'Run the top block again', value: true },
    ],
  );
  return answer === true;
}

function unwatchable(cause: string | undefined): UserError {
  return new UserError(
    'This cannot be watched: the form around it does not evaluate it as an expression.',
    cause,
  );
}

/** Shows the failure under the top block, and gives the error that refuses the watch point. */
function broken(app: App, watch: WatchPoint, failure: Failure): UserError {
  const { connection, document, offset } = watch;
  const top = offset !== undefined && connection.language.topBlock(document.source(), offset);
  const state = { type: 'failure', failure } as const;
  if (top) showInline(app, document, top.range, resultOf(top.text, connection.host, state));
  return new UserError('No watch point was added, because the top block does not evaluate.');
}

/** For a runtime that can try a top block first, and swap only its function. */
async function install(app: App, watch: WatchPoint, definition: Definition): Promise<boolean> {
  const { connection, document, id } = watch;
  const source = topBlockOf(definition);
  let trial = await callWatchModule(connection, 'try-out', { id, source });
  if (trial.type === 'no-namespace') {
    // Any evaluation loads its namespace first.
    const request = { ...definition.request, code: 'nil', lane: 'aside' } as const;
    const outcome = await outcomeOf(connection.session, request);
    if (outcome.type === 'failure') throw broken(app, watch, outcome.failure);
    trial = await callWatchModule(connection, 'try-out', { id, source });
  }
  if (trial.type === 'no-namespace') return false;
  if (trial.type === 'broken') throw broken(app, watch, plainFailure(trial.message!));
  if (trial.type !== 'ready') throw unwatchable(trial.message);
  if (trial.effect && !(await mayRunAgain(app, trial.effect))) return false;
  const edited = await app.part(EvaluatedTexts).isEdited(document, source.plain);
  const options = { interruptible: true };
  const holders = await callWatchModule(connection, 'install', { source, edited }, options);
  for (const [one] of definition.sites) one.armed(definition, holders);
  if (watch.holdersWarning)
    app.editor.dialogs.notify({ level: 'warning', message: watch.holdersWarning });
  return true;
}

/** For a runtime that can hook the running code, which then need not be evaluated. */
async function attach(app: App, watch: WatchPoint, definition: Definition): Promise<boolean> {
  if (!(await watch.attach())) return evaluateAgain(app, watch, definition);
  watch.armed(definition);
  return true;
}

/** For any other runtime, in which code that does not compile defines nothing. */
async function evaluateAgain(
  app: App,
  watch: WatchPoint,
  definition: Definition,
): Promise<boolean> {
  const { request, sites } = definition;
  if (!watch.watching.onlyDefines(request.code) && !(await mayRunAgain(app, 'other'))) return false;
  const { code } = topBlockOf(definition);
  const outcome = await outcomeOf(watch.connection.session, { ...request, code });
  if (outcome.type === 'failure') {
    const isOurs = outcome.failure.phase === 'read-source';
    throw isOurs
      ? unwatchable(describeFailure(outcome.failure))
      : broken(app, watch, outcome.failure);
  }
  if (outcome.type !== 'value') return false;
  const all = [...sites.keys()];
  for (const one of all) one.armed(definition);
  const confirmed = await Promise.all(all.map((one) => app.part(WatchPoints).confirm(one)));
  if (!confirmed[all.indexOf(watch)]) throw unwatchable(undefined);
  return true;
}

/** A new watch point that cannot be armed, or that the user decides against, is discarded. */
export async function arm(app: App, watch: WatchPoint): Promise<void> {
  const watches = app.part(WatchPoints);
  const { connection, document, capture } = watch;
  const added = watches
    .all()
    .filter((one) => one.capture && one.document === document && one.connection === connection);
  let isKept = watch.definition !== undefined;
  try {
    const way = capture!.installs ? install : capture!.attaches ? attach : evaluateAgain;
    if (await way(app, watch, definitionOf(watch, added)!)) isKept = true;
  } finally {
    if (!isKept && !watch.isRemoved) await watches.discard(watch);
  }
}
