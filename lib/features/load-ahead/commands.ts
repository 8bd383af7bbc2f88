// Loading ahead what the first completion, doc or error needs. It has no command.

import type { Feature } from '../../app/feature';

const loading = (): typeof import('./load-ahead') => require('./load-ahead');

export const loadAheadFeature: Feature = {
  start(app) {
    app.subscriptions.add(app.events.on('connect', (one) => loading().loadAheadSoon(app, one)));
  },
};
