// The inspector, which keeps pinned and tapped values.

import type { Feature } from '../../app/feature';

const inspecting = (): typeof import('./inspect') => require('./inspect');

export const inspectorFeature: Feature = {
  menu: 'Evaluate',
  hooks: { inspectValue: (...args) => inspecting().pinValue(...args) },
  start: (app) => inspecting().showTaps(app),
  commands: [
    {
      name: 'inspect-block',
      title: 'Inspect Block',
      summary: 'Evaluates the block, and pins its value in the inspector.',
      run: (app) => inspecting().inspectBlock(app),
    },
    {
      name: 'inspect-top-block',
      title: 'Inspect Top Block',
      summary: 'Evaluates the top block, and pins its value in the inspector.',
      run: (app) => inspecting().inspectTopBlock(app),
    },
    {
      name: 'open-inspector',
      title: 'Open Inspector',
      summary: 'Shows pinned and tapped values.',
      run: (app) => app.editor.inspector.open({ focus: true }),
    },
  ],
};
