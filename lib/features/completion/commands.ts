// Completion and signature help. They act while the user types, and have no command.

import type { Feature } from '../../app/feature';

const signatures = (): typeof import('./signature-help') => require('./signature-help');

export const completionFeature: Feature = {
  start: (app) => app.part(signatures().SignatureHelp),
};
