// Soon after connecting to a JVM, asks it for a completion, a doc and an error that nobody sees, so
// that the user's first ones are quick at both ends. It only makes calls, which wait in no lane.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { resultOf, viewOf } from '../../app/results';
import { placeOfName, toolingOf } from '../../app/tools';
import type { Result } from '../../model/result';
import { nextTurn } from '../../slices';

/** An evaluation that was waiting for the connection goes first. */
const DELAY_MS = 150;

/** The JIT compiles what has run a few times. */
const ROUNDS = 3;

const NAMESPACE = 'clojure.core';

async function drawUnseen(app: App, result: Result): Promise<void> {
  if (typeof document === 'undefined') return;
  const { ResultView } = await import('../../render/result-view');
  new ResultView(result, app.renderers, { className: '' }).dispose();
}

/** Each step is short, so that typing goes on between them. */
function editorSteps(app: App, connection: Connection): (() => unknown)[] {
  const { host, language, session } = connection;
  const helper = session.helper!;
  return [
    () => import('../completion/completion'),
    () => import('../docs/docs'),
    () => language.missingNames?.(),
    () => language.sourceTools?.(),
    async () => (await toolingOf(connection)).complete(placeOfName('ma', NAMESPACE)),
    async () => {
      const docs = await (await toolingOf(connection)).describe(placeOfName('map', NAMESPACE));
      const { docsView } = await import('../docs/view');
      if (docs) await drawUnseen(app, viewOf('', host, docsView(docs)));
    },
    async () => {
      const failure = helper.failure(await helper.call('ahead/sample-failure'));
      await drawUnseen(app, resultOf('', host, { type: 'failure', failure }));
    },
  ];
}

export async function loadAhead(app: App, connection: Connection): Promise<void> {
  await connection.session.helper!.call('ahead/rehearse');
  for (let round = 0; round < ROUNDS; round++) {
    for (const step of editorSteps(app, connection)) {
      if (!app.connections.all().includes(connection)) return;
      await step();
      await nextTurn();
    }
  }
}

export function loadAheadSoon(app: App, connection: Connection): void {
  if (!connection.session.can('load-ahead')) return;
  // Whatever fails here fails again when the user asks for it, and is reported then.
  const timer = setTimeout(() => loadAhead(app, connection).catch(() => {}), DELAY_MS);
  connection.session.on('close', () => clearTimeout(timer));
}
