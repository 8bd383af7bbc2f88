// The debugger: recordings to step through in both directions, and breakpoints.

import type { Command, Feature } from '../../app/feature';

const recording = (): typeof import('./record') => require('./record');
const stepping = (): typeof import('./stepping') => require('./stepping');
const marking = (): typeof import('./add-remove') => require('./add-remove');
const pausing = (): typeof import('./pauses') => require('./pauses');
const starting = (): typeof import('./start') => require('./start');

function move(type: 'forward' | 'back' | 'over' | 'out', title: string, summary: string): Command {
  return { name: `step-${type}`, title, summary, run: (app) => stepping().step(app, { type }) };
}

export const debugFeature: Feature = {
  menu: 'Debug',
  hooks: {
    scopeAt: (app, ...args) =>
      starting()
        .inUse(app)
        ?.scopeAt(app, ...args),
    callsAt: (app, ...args) =>
      starting()
        .inUse(app)
        ?.callsAt(app, ...args),
    afterReload: (app, ...args) =>
      starting()
        .inUse(app)
        ?.afterReload(app, ...args),
  },
  start: (app) => starting().startDebugger(app),
  commands: [
    {
      name: 'debug-top-block',
      title: 'Debug Top Block',
      summary: 'Evaluates the top block while recording it, and opens the recording.',
      run: (app) => recording().debugTopBlock(app),
    },
    {
      name: 'record-top-block',
      title: 'Record Top Block',
      summary: "Records the function's calls from now on, on any thread.",
      run: (app) => marking().recordTopBlock(app),
    },
    {
      name: 'record-namespace',
      title: 'Record Namespace',
      summary: 'Records every function in the file from now on.',
      run: (app) => marking().recordNamespace(app),
    },
    {
      name: 'stop-recording',
      title: 'Stop Recording',
      summary: 'Restores every recorded function, and discards its calls.',
      run: (app) => marking().stopRecording(app),
    },
    move('forward', 'Step Forward', 'Goes to the next expression that ran, also inside a call.'),
    move('back', 'Step Back', 'Goes to the expression that ran before.'),
    move('over', 'Step Over', 'Goes to the next expression of this call.'),
    move('out', 'Step Out', 'Goes to where this call returned.'),
    {
      name: 'step-to-cursor',
      title: 'Step to Cursor',
      summary: 'Goes to the next run of the code at the cursor, or else to its last run.',
      run: (app) => stepping().stepToCursor(app),
    },
    {
      name: 'next-iteration',
      title: 'Next Iteration',
      summary: "Goes to the same place in the loop's next iteration.",
      run: (app) => stepping().shiftIteration(app, 1),
    },
    {
      name: 'previous-iteration',
      title: 'Previous Iteration',
      summary: 'Goes to the same place in the previous iteration.',
      run: (app) => stepping().shiftIteration(app, -1),
    },
    {
      name: 'choose-iteration',
      title: 'Choose Iteration',
      summary: "Asks which of the loop's iterations to show.",
      run: (app) => stepping().chooseIteration(app),
    },
    {
      name: 'evaluate-at-step',
      title: 'Evaluate at Step',
      summary: "Asks for code, and evaluates it with the step's locals.",
      run: (app) => stepping().evaluateAtStep(app),
    },
    {
      name: 'show-call-tree',
      title: 'Show Call Tree',
      summary: "Shows the recording's calls in the inspector.",
      run: (app) => stepping().showCallTree(app),
    },
    {
      name: 'stop-debugging',
      title: 'Stop Debugging',
      summary: 'Closes the recording, and resumes every paused thread.',
      run: (app) => pausing().stopDebugging(app),
    },
    {
      name: 'toggle-breakpoint',
      title: 'Toggle Breakpoint',
      summary: "Sets a breakpoint before the expression, or removes the line's breakpoint.",
      run: (app) => marking().toggleBreakpoint(app),
    },
    {
      name: 'set-breakpoint-condition',
      title: 'Set Breakpoint Condition',
      summary: 'Asks for a condition, and pauses at the expression only when that is true.',
      run: (app) => marking().setBreakpointCondition(app),
    },
    {
      name: 'remove-all-breakpoints',
      title: 'Remove All Breakpoints',
      summary: 'Removes every breakpoint.',
      run: (app) => marking().removeAllBreakpoints(app),
    },
    {
      name: 'continue',
      title: 'Continue',
      summary: 'Resumes the paused thread.',
      run: (app) => pausing().continueThread(app),
    },
    {
      name: 'choose-paused-thread',
      title: 'Choose Paused Thread',
      summary: 'Lists the paused threads, and shows the one that you pick.',
      run: (app) => pausing().chooseThread(app),
    },
  ],
};
