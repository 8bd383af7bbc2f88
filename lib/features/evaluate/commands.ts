// Evaluating the code at the cursor, and working with its inline result.

import type { App } from '../../app/app';
import type { Feature } from '../../app/feature';

const evaluating = (): typeof import('./evaluate') => require('./evaluate');
const writing = (): typeof import('./write-result') => require('./write-result');
const interrupting = (): typeof import('./interrupt') => require('./interrupt');
const lastResult = (): typeof import('./last-result') => require('./last-result');
const defining = (): typeof import('./define-value') => require('./define-value');

/** In a language with no built-in REPL, the evaluation keys keep their usual meaning until a REPL can take the code. */
function evaluatesHere(app: App): boolean {
  const document = app.editor.workspace.activeDocument();
  const { languageNamed } = require('../../languages') as typeof import('../../languages');
  return (
    languageNamed(document?.language)?.servers?.hasBuiltIn ||
    (document !== undefined && app.connections.for(document) !== undefined)
  );
}

function hasSelection(app: App): boolean {
  const [start, end] = app.editor.workspace.activeDocument()?.selection() ?? [];
  return String(start) !== String(end);
}

export const evaluateFeature: Feature = {
  menu: 'Evaluate',
  hooks: { defineValue: (...args) => defining().defineValue(...args) },
  start: (app) => app.part(lastResult().LastValue),
  commands: [
    {
      name: 'evaluate-block',
      title: 'Evaluate Block',
      summary: 'Evaluates the innermost bracketed form at the cursor.',
      run: (app) => evaluating().evaluateBlock(app),
      takesKey: evaluatesHere,
    },
    {
      name: 'evaluate-top-block',
      title: 'Evaluate Top Block',
      summary: 'Evaluates the outermost form, or a child of a `comment`.',
      run: (app) => evaluating().evaluateTopBlock(app),
      takesKey: evaluatesHere,
    },
    {
      name: 'evaluate-selection',
      title: 'Evaluate Selection',
      summary: 'Evaluates the selected text, with a result for each form.',
      run: (app) => evaluating().evaluateSelection(app),
      takesKey: (app) => evaluatesHere(app) && hasSelection(app),
    },
    {
      name: 'evaluate-current-form',
      title: 'Evaluate Current Form',
      summary: 'Evaluates the selection, or else the form or atom at the cursor.',
      run: (app) => evaluating().evaluateCurrentForm(app),
      takesKey: evaluatesHere,
    },
    {
      name: 'evaluate-up-to-cursor',
      title: 'Evaluate Up to Cursor',
      summary: "Evaluates the top block, or a definition's body, as far as the cursor.",
      run: (app) => evaluating().evaluateUpToCursor(app),
    },
    {
      name: 'evaluate-to-comment',
      title: 'Evaluate to Comment',
      summary: "Writes the current form's value in a comment under it.",
      run: (app) => writing().evaluateToComment(app),
    },
    {
      name: 'evaluate-and-replace',
      title: 'Replace Form with Its Result',
      summary: 'Replaces the current form with its value, in one undo step.',
      run: (app) => writing().replaceWithResult(app),
    },
    {
      name: 'load-file',
      title: 'Load File',
      summary: "Loads the editor's text, saved or not.",
      run: (app) => evaluating().loadFile(app),
    },
    {
      name: 'break-evaluation',
      title: 'Break Evaluation',
      summary: 'Interrupts the running evaluation, and drops the waiting ones.',
      run: (app) => interrupting().breakEvaluation(app),
    },
    {
      name: 'get-last-exception',
      title: 'Get Last Exception',
      summary: 'Shows `*e` as an error.',
      run: (app) => evaluating().showLastException(app),
    },
    {
      name: 'copy-last-result',
      title: 'Copy Last Result',
      summary: 'Copies the last value that was shown.',
      run: (app) => lastResult().copyLastResult(app),
    },
    {
      name: 'focus-result',
      title: 'Focus Result',
      summary: 'Moves the keyboard focus to the nearest result.',
      run: (app) => app.editor.workspace.activeDocument()?.focusResult(),
    },
    {
      name: 'clear-inline-results',
      title: 'Clear Inline Results',
      summary: "Removes this editor's results.",
      run: (app) => app.editor.workspace.activeDocument()?.clearResults(),
      takesKey: (app) => (app.editor.workspace.activeDocument()?.results().length ?? 0) > 0,
    },
  ],
};
