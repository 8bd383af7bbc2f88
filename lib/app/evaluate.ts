// Evaluates the user's code. Every command, script and prompt goes through here.

import { languageNamed } from '../languages';
import type { Document } from '../model/document';
import { END_OF_INPUT } from '../model/editor';
import { plainFailure } from '../model/failure';
import { Result, type ResultState } from '../model/result';
import { nextOutcome, type EvalRequest, type Outcome, type Reply } from '../model/session';
import { comparePoints, SourceText, type Block, type Range } from '../model/text';
import type { App } from './app';
import type { Connection } from './connections/connection';
import { findConnection, foreignNote, ownConnection } from './connections/ensure';
import { activeCursor, requireBlock, type Cursor } from './cursor';
import { showInline } from './results';
import type { Evaluation } from './transforms';

export interface Submission extends Pick<Evaluation, 'document' | 'range' | 'unit'> {
  readonly code: string;
  /** Overrides what would be taken from the document. */
  readonly request?: Partial<EvalRequest>;
  /** Without it, the document's, connecting first if need be. */
  readonly connection?: Connection;
  /** `inline`, the default, shows the result under the range and in the console. */
  readonly show?: 'inline' | 'console' | 'nowhere';
  /** An inline result joins the others on its row, instead of replacing them. */
  readonly joins?: boolean;
  /** Shown in the console in place of the code. */
  readonly label?: string;
  /** Shows a value in another way than as its tree. */
  present?(outcome: Outcome, result: Result): ResultState;
}

/** The namespace, file and position for a request whose code stands at a range. */
export function requestFieldsAt(
  connection: Connection,
  document: Document | undefined,
  range: Range | undefined,
): Partial<EvalRequest> {
  const language = languageNamed(document?.language);
  if (!document || !range || language !== connection.language) return {};
  const source = document.source();
  const found = language.namespace(source, source.offsetAt(range[0]));
  const declaration = found?.declaration;
  // Code that holds the `ns` form makes the namespace itself.
  const declares =
    declaration &&
    comparePoints(range[0], declaration.range[0]) <= 0 &&
    comparePoints(declaration.range[1], range[1]) <= 0;
  return {
    namespace: (declares ? undefined : found?.name) ?? language.defaultNamespace,
    namespaceForm: declaration && { code: declaration.text, start: declaration.range[0] },
    file: document.path && connection.sources.serverPath(document.path),
    start: range[0],
  };
}

/** Unbalanced code is not sent, because some REPLs would wait for the rest. */
function readFailure({ connection, request }: Evaluation): Reply | undefined {
  const problem = connection.language.syntaxProblem(request.code);
  if (!problem) return undefined;
  const [row, column] = new SourceText(request.code).pointAt(problem.offset);
  const [firstRow, firstColumn] = request.start ?? [0, 0];
  const at = { line: firstRow + row + 1, column: (row === 0 ? firstColumn : 0) + column + 1 };
  const source = request.file ? { file: request.file, ...at } : undefined;
  const message = source
    ? problem.message
    : `${problem.message} (line ${at.line}, column ${at.column})`;
  return { type: 'failure', failure: plainFailure(message, { phase: 'read-source', source }) };
}

/** Cancelling the question interrupts the evaluation, which would otherwise wait for ever. */
async function askForInput(
  app: App,
  { session }: Connection,
  answer: (text: string) => void,
  signal: AbortSignal,
): Promise<void> {
  const line = await app.editor.dialogs.ask({
    prompt: `The program is reading a line of input. ${END_OF_INPUT} ends the input.`,
    signal,
  });
  if (line !== undefined) answer(line === END_OF_INPUT ? '' : `${line}\n`);
  else if (!signal.aborted) await session.interrupt();
}

async function run(app: App, evaluation: Evaluation, { present }: Submission): Promise<Outcome> {
  const { connection, result } = evaluation;
  const foreign = foreignNote(app, connection, evaluation.document);
  if (foreign) result?.setNote(foreign);
  const over = new AbortController();
  let outcome: Outcome | undefined;
  const settle = (next: Outcome): void => {
    const isFirst = outcome === undefined;
    outcome = next;
    // A view that fails must not cost the user the result.
    try {
      result?.set(present?.(next, result) ?? next);
    } catch (error) {
      app.reportFault(error);
      result?.set(next);
    }
    try {
      // Added only now, so that it comes after what the code printed.
      if (result && isFirst) app.editor.console.add(result);
    } catch (error) {
      app.reportFault(error);
    }
  };
  const onReply = (reply: Reply): void => {
    if (reply.type === 'input')
      app.attempt(() => askForInput(app, connection, reply.answer, over.signal));
    if (reply.type === 'note') result?.setNote([reply.text, foreign].filter(Boolean).join(', '));
    const next = nextOutcome(outcome, reply);
    if (next && next !== outcome) settle(next);
  };

  const transforming = app.transforms.apply(evaluation);
  if (transforming) await transforming;
  // A transform may have moved the code to another namespace, as a fiddle's does.
  if (result) result.namespace = evaluation.request.namespace ?? result.namespace;
  const unreadable = readFailure(evaluation);
  if (unreadable) onReply(unreadable);
  else await connection.session.evaluate(evaluation.request, onReply);
  over.abort();
  if (!outcome) settle({ type: 'nothing' });
  app.events.emit('didEvaluate', { evaluation, outcome: outcome! });
  return outcome!;
}

/** Undefined when there is no REPL and the user declined to connect. */
export async function evaluate(app: App, submission: Submission): Promise<Outcome | undefined> {
  const { code, document, unit, show = 'inline', label = code } = submission;
  let { range } = submission;
  let connection = submission.connection ?? ownConnection(app, document);
  if (!connection || connection instanceof Promise) {
    // The text may change while the REPL starts.
    const mark = range && document?.mark(range);
    try {
      connection = await (connection ?? findConnection(app, document));
      range = mark ? mark.range : range;
    } finally {
      mark?.dispose();
    }
    if (!connection || (mark && !range)) return undefined;
  }

  const request = { code, ...requestFieldsAt(connection, document, range), ...submission.request };
  const namespace = request.namespace ?? connection.session.namespace;
  const result = show === 'nowhere' ? undefined : new Result(label, connection.host, namespace);
  const retainer = result?.retain();
  result?.events.catchErrors((error) => app.reportFault(error));
  if (result && show === 'inline' && document && range)
    showInline(app, document, range, result, { joins: submission.joins });
  try {
    return await run(app, { connection, request, document, range, unit, result }, submission);
  } finally {
    retainer?.dispose();
  }
}

/** A selection's forms, each of which gets a result. Any other block stays as it is. */
function formsOf(cursor: Cursor, block: Block): Block[] {
  const { language, source } = cursor;
  const isSelection = String(block.range) === String(cursor.selection()?.range);
  if (!isSelection || !language.evaluatesFormByForm || language.syntaxProblem(block.text))
    return [block];
  const from = source.offsetAt(block.range[0]);
  const spans = language.topLevelForms(new SourceText(block.text));
  return spans.length < 2
    ? [block]
    : spans.map(({ start, end }) => source.blockOf({ start: from + start, end: from + end }));
}

/** Evaluates in turn, and stops at an interrupt. The blocks' places follow edits made meanwhile. */
async function evaluateEach(
  app: App,
  document: Document,
  blocks: readonly Block[],
  shared: Partial<Submission>,
): Promise<Outcome | undefined> {
  const marks = blocks.map(({ range }) => document.mark(range));
  let outcome: Outcome | undefined;
  try {
    for (const [index, { text: code, range }] of blocks.entries()) {
      const now = marks[index]!.range;
      if (!now) continue;
      const joins = blocks.slice(0, index).some((other) => other.range[1][0] === range[1][0]);
      outcome = await evaluate(app, { code, document, range: now, joins, ...shared });
      if (!outcome || outcome.type === 'interrupted' || !app.connections.for(document)) break;
    }
    return outcome;
  } finally {
    for (const mark of marks) mark.dispose();
  }
}

/** Evaluates the block that `find` gives for each cursor, and gives the last outcome. */
export async function evaluateAtCursor(
  app: App,
  unit: Evaluation['unit'],
  find: (cursor: Cursor) => Block | undefined,
  extra: Partial<Submission> = {},
): Promise<Outcome | undefined> {
  const active = await activeCursor(app);
  const { document } = active;
  const found = active.all().flatMap((cursor) => {
    const block = find(cursor);
    return block ? formsOf(cursor, block) : [];
  });
  // Two cursors may be in one form.
  const blocks = [...new Map(found.map((block) => [String(block.range), block])).values()];
  if (blocks.length > 1) return evaluateEach(app, document, blocks, { unit, ...extra });
  const block = requireBlock(app, blocks[0], unit === 'selection' ? 'selection' : undefined);
  return block && evaluate(app, { code: block.text, document, range: block.range, unit, ...extra });
}
