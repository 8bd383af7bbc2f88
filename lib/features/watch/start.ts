// Starts listening for watched calls, and brings watch points into evaluations.

import type { App } from '../../app/app';
import { WatchPoints } from './registry';
import { Tracing } from './tracing';

export function startWatching(app: App): void {
  const [watches, tracing] = [app.part(WatchPoints), app.part(Tracing)];
  app.transforms.set('captures', (evaluation) => {
    const waits = [watches.transform(evaluation), tracing.whenReady(evaluation.connection)];
    return waits.some(Boolean) ? Promise.all(waits) : undefined;
  });
}
