// Flares: results that ask for a web page or a message. They have no command.

import type { Feature } from '../../app/feature';

const flares = (): typeof import('./flares') => require('./flares');

export const flaresFeature: Feature = {
  start: (app) => flares().showFlares(app),
};
