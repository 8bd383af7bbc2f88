// Runs tests, and shows their progress and their report.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { cursorLine, type Cursor } from '../../app/cursor';
import { resultOf } from '../../app/results';
import { settingAt } from '../../app/settings/lookup';
import { toolingOf, unsupported } from '../../app/tools';
import type { StatusItem } from '../../model/editor';
import { UserError } from '../../model/errors';
import { Disposables, type Disposable } from '../../model/events';
import { Result } from '../../model/result';
import type { TestProgress, TestReport, TestSelection, Tooling } from '../../model/tooling';
import { placeText } from '../docs/view';
import { retainHolds, showAtAssertions } from './marks';
import { placedAtRows } from './rows';
import { selectorsIn } from './selectors';
import { hasProblems, progressText, reportView, summaryText, summaryView } from './view';

/** Progress is redrawn at most this often. */
const PROGRESS_MS = 100;

/** Runs tests, one run at a time, and keeps what the last one showed. */
export class TestRuns implements Disposable {
  /** The tests that have not passed since they last ran, and the REPL that has them. */
  failing: { readonly connection: Connection; readonly names: readonly string[] } | undefined;
  private running = false;
  private shown = new Disposables();
  private connection: Connection | undefined;

  constructor(private readonly app: App) {
    app.subscriptions.add(
      app.events.on('disconnect', ({ connection }) => {
        if (connection === this.failing?.connection) this.failing = undefined;
        if (connection === this.connection) this.setStatus(undefined);
      }),
    );
  }

  /** `prepare` loads what is to be tested. It gives undefined when that fails. */
  async run(
    connection: Connection,
    cursor: Cursor | undefined,
    prepare: (tooling: Tooling) => Promise<TestSelection | undefined>,
  ): Promise<void> {
    const tooling = await toolingOf(connection);
    if (!tooling.runTests) throw unsupported(connection, 'Running tests');
    if (this.running)
      throw new UserError('Tests are still running. Wait, or break the evaluation.');
    this.running = true;
    this.connection = connection;
    this.shown.dispose();
    const shown = (this.shown = new Disposables());
    const summary = new Result('Tests', connection.host);
    if (cursor) shown.add(cursor.document.show(cursorLine(cursor), summary));
    this.showBusy(connection, 'Testing…');
    let report: TestReport | undefined;
    try {
      const selection = this.withSelectors(await prepare(tooling), cursor);
      // Breakpoints and watch points must be back in what was loaded before it runs.
      if (selection) await this.app.hooks.afterReload?.(this.app, connection);
      report =
        selection &&
        (await this.withProgress(connection, summary, (onProgress) =>
          tooling.runTests!(selection, onProgress, (file) => connection.sources.read({ file })),
        ));
      if (!report) return;
      const held = retainHolds(report.problems);
      try {
        const problems = await placedAtRows(connection, report.problems);
        await this.finish(connection, { ...report, problems }, summary, cursor === undefined);
      } finally {
        held.dispose();
      }
      if (selection?.selectors && report.leftOut === undefined)
        this.app.inform(`test-selectors does not apply to ${connection.session.info.runtime}.`);
    } finally {
      this.running = false;
      if (!report) {
        shown.dispose();
        this.setStatus(undefined);
      }
    }
  }

  dispose(): void {
    this.shown.dispose();
  }

  /** A test that is asked for by name runs whatever its metadata. */
  private withSelectors(
    selection: TestSelection | undefined,
    cursor: Cursor | undefined,
  ): TestSelection | undefined {
    if (!selection || selection.type === 'tests') return selection;
    const entries = settingAt(this.app, 'test-selectors', cursor?.document.path);
    return { ...selection, selectors: selectorsIn(entries) };
  }

  private async withProgress(
    connection: Connection,
    summary: Result,
    run: (onProgress: (progress: TestProgress) => void) => Promise<TestReport>,
  ): Promise<TestReport> {
    let latest: TestProgress;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const draw = (): void => {
      timer = undefined;
      const text = progressText(latest);
      const view = ['span.sodalite-waiting.sodalite-quiet', `${text}: ${latest.running}`];
      summary.set({ type: 'view', draw: () => view });
      this.showBusy(connection, text);
    };
    try {
      return await run((progress) => {
        latest = progress;
        timer ??= setTimeout(draw, PROGRESS_MS);
      });
    } finally {
      clearTimeout(timer);
    }
  }

  private async finish(
    connection: Connection,
    report: TestReport,
    summary: Result,
    needsConsole: boolean,
  ): Promise<void> {
    const { app, shown } = this;
    const failed = hasProblems(report);
    const whole = resultOf('Tests', connection.host, {
      type: 'view',
      draw: () => reportView(report),
      failed,
    });
    whole.keep(retainHolds(report.problems));
    app.editor.console.add(whole);
    summary.keep(retainHolds(report.problems.filter(({ source }) => !source)));
    summary.set({ type: 'view', draw: () => summaryView(report), failed });
    // An interrupted run may not have reached the tests that failed before.
    const earlier =
      report.interrupted && this.failing?.connection === connection ? this.failing.names : [];
    if (report.tests > 0 || failed)
      this.failing = { connection, names: [...new Set([...earlier, ...report.failed])] };
    this.setStatus({
      text: summaryText(report),
      tone: failed ? 'bad' : report.interrupted || report.tests === 0 ? 'warning' : 'good',
      tooltip: failed ? 'Go to a failure' : 'Open the console',
      onClick: () => app.attempt(() => this.browse(connection, report)),
    });
    shown.add(await showAtAssertions(app, connection, report.problems, whole));
    if (needsConsole) await app.editor.console.open();
  }

  private async browse({ sources }: Connection, { problems }: TestReport): Promise<void> {
    const { dialogs, console } = this.app.editor;
    const choices = problems.flatMap(({ name, source, contexts, assertion }) =>
      source
        ? {
            label: `${name} ${placeText(source)}`,
            detail: [...contexts, assertion].filter(Boolean).join(' › '),
            value: source,
          }
        : [],
    );
    if (choices.length === 0) return console.open();
    const chosen = await dialogs.pick('Go to a failure', choices);
    if (chosen) await sources.open(chosen);
  }

  private showBusy({ session }: Connection, text: string): void {
    const onClick = (): void => this.app.attempt(() => session.interrupt());
    this.setStatus({ text, tone: 'busy', tooltip: 'Interrupt the tests', onClick });
  }

  private setStatus(item: StatusItem | undefined): void {
    if (!this.app.signal.aborted) this.app.editor.status.set('tests', item);
  }
}
