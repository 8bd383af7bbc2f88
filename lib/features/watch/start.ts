// Starts listening for watched calls, and brings watch points into evaluations.

import type { App } from '../../app/app';
import { EvaluatedTexts } from './evaluated-texts';
import { WatchPoints } from './registry';
import { Reloads } from './reloads';
import { Tracing } from './tracing';

export function startWatching(app: App): void {
  const [watches, tracing, reloads] = [app.part(WatchPoints), app.part(Tracing), app.part(Reloads)];
  app.transforms.set('captures', (evaluation) => {
    const { connection } = evaluation;
    app.part(EvaluatedTexts).remember(evaluation);
    const waits = [
      watches.transform(evaluation),
      tracing.whenReady(connection),
      reloads.catchUp(connection),
    ];
    return waits.some(Boolean) ? Promise.all(waits) : undefined;
  });
}
