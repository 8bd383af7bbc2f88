// Offers, on an error about a missing name, the link that supplies it and evaluates the code again.

import type { App } from '../../app/app';
import { cursorIn } from '../../app/cursor';
import { evaluate } from '../../app/evaluate';
import { loadableDocument, loadDocument, loadQuietly } from '../../app/loading';
import type { Evaluation } from '../../app/transforms';
import type { Mark } from '../../model/document';
import { UserError } from '../../model/errors';
import { headline } from '../../model/failure';
import type { Outcome } from '../../model/session';
import { fileNameOf } from '../../model/text';
import { supply } from './add-require';

type Shown = Evaluation & Required<Pick<Evaluation, 'document' | 'range' | 'result'>>;

interface Step {
  readonly label: string;
  /** Takes the place of the REPL's guess, which is made without seeing the file. */
  readonly hint?: string;
  /** Gives false, having said why, when the code would still fail. */
  take(mark: Mark): Promise<boolean>;
}

/** A ClojureScript compiler may only warn, in a note, and run the code anyway. */
function complaintOf({ request, result }: Shown, outcome: Outcome): string {
  const failure = outcome.type === 'failure' ? outcome.failure : undefined;
  const { source, causes = [] } = failure ?? {};
  // The name is missing in a file that this one requires.
  const isElsewhere =
    source && request.file && fileNameOf(source.file) !== fileNameOf(request.file);
  return [result.note, ...(isElsewhere ? [] : causes.map(headline))].join('\n');
}

function stepFor(app: App, evaluation: Shown, outcome: Outcome): Step | undefined {
  const { connection, document, range, request, unit } = evaluation;
  const names = connection.language.missingNames?.();
  const namespace = request.fileNamespace ?? request.namespace;
  const source = document.source();
  const place = { source, offset: source.offsetAt(range[0]), file: document.path, namespace };
  const name = names?.nameIn(complaintOf(evaluation, outcome), request.code, place);
  if (!names || name === undefined) return undefined;
  if (names.isDefinedIn(source, name)) {
    // In a load, the name is used before its definition, which loading again does not mend.
    if (unit === 'file') return undefined;
    return {
      label: 'load the file and evaluate again',
      hint: 'This file defines it, but the definition has not been evaluated.',
      take() {
        const cursor = cursorIn(document)!;
        return loadQuietly(app, connection, cursor, loadableDocument(app, connection, cursor));
      },
    };
  }
  const { requires } = names;
  const use = { ...place, name };
  if (!requires?.looksRequired(use)) return undefined;
  const isDeclared = requires.isDeclared(use);
  if (isDeclared && unit === 'file') return undefined;
  return {
    label: isDeclared ? 'evaluate the ns form and try again' : 'add require',
    take: (mark) => supply(app, { document, mark, name, requires, connection }),
  };
}

export function offerNextStep(app: App, evaluation: Evaluation, outcome: Outcome): void {
  const { connection, document, range, result, unit } = evaluation;
  if (!document || !range || !result || !unit || document.isPrompt) return;
  const step = stepFor(app, { ...evaluation, document, range, result }, outcome);
  const textAt = (at: typeof range): string => {
    const source = document.source();
    return source.blockOf(source.spanOf(at)).text;
  };
  // A label that is not the code belongs to a command, such as that for the last exception.
  const written = textAt(range);
  if (!step || (unit !== 'file' && !result.label.includes(written.trim()))) return;

  if (step.hint && outcome.type === 'failure' && result.state === outcome)
    result.set({ type: 'failure', failure: { ...outcome.failure, hint: step.hint } });
  const mark = document.mark(range);
  result.keep(mark);
  let isRunning = false;
  const run = async (): Promise<void> => {
    if (!mark.range) throw new UserError('That code is no longer in its file.');
    // A mark of its own, since the result goes when another takes its place.
    const place = document.mark(mark.range);
    try {
      if (!(await step.take(place)) || !place.range) return;
      const now = textAt(place.range);
      const code = now === written ? result.label : now;
      if (unit === 'file') await loadDocument(app, cursorIn(document)!, { connection });
      else await evaluate(app, { code, connection, document, range: place.range, unit });
    } finally {
      place.dispose();
    }
  };
  result.addAction({
    label: step.label,
    run() {
      if (isRunning) return;
      isRunning = true;
      app.attempt(() => run().finally(() => (isRunning = false)));
    },
  });
}
