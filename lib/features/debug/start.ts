// Offers the debugger on errors and failed tests. The rest of it loads when it is first used.

import type { App } from '../../app/app';
import { usedIn } from './usage';

const recording = (): typeof import('./record') => require('./record');
const scopes = (): typeof import('./scopes') => require('./scopes');

/** The debugger's part in evaluations and tools, once it has been used. */
export function inUse(app: App): typeof import('./scopes') | undefined {
  return usedIn.has(app) ? scopes() : undefined;
}

export function startDebugger(app: App): void {
  const { events, subscriptions, transforms } = app;
  transforms.set('steps', (evaluation) => inUse(app)?.transform(app, evaluation));
  subscriptions.add(
    events.on('didEvaluate', ({ evaluation, outcome }) => {
      const { connection, request, result } = evaluation;
      if (outcome.type !== 'failure' || !connection.session.can('debug')) return;
      // Only what went wrong while it ran has steps to show.
      if (
        request.isFile ||
        request.scope ||
        !/^(execution|print)/.test(outcome.failure.phase ?? '')
      )
        return;
      const run = (): void => app.attempt(() => recording().debugAgain(app, evaluation));
      result?.addAction({ label: 'debug', run });
    }),
  );
  subscriptions.add(
    events.on('testProblem', ({ connection, problem, result }) => {
      // A problem in a fixture, or in loading, is named after its namespace.
      if (!connection.session.can('debug') || !problem.name.includes('/')) return;
      const run = (): void =>
        app.attempt(() => recording().debugTest(app, connection, problem.name));
      result.addAction({ label: 'debug', run });
    }),
  );
}
