// Shows a shadow-cljs build's state in the status bar, and its problems at their lines.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { lineRange } from '../../app/cursor';
import { resultOf } from '../../app/results';
import type { Problem } from '../../connection/cljs/route';
import type { BuildStatus } from '../../connection/shadow/server-state';
import type { ShadowSession } from '../../connection/shadow/session';
import type { Document } from '../../model/document';
import type { StatusItem } from '../../model/editor';
import { Disposables } from '../../model/events';
import type { SourceRef } from '../../model/failure';
import type { Hiccup } from '../../model/hiccup';
import type { Result } from '../../model/result';
import { fileNameOf, type Location } from '../../model/text';
import { count } from '../../render/controls';
import { selectBuild, selectRuntime } from './select';

const MAX_SHOWN = 100;

function problemSource({ file, line, column }: Problem): SourceRef | undefined {
  return file === undefined ? undefined : { file, line, column };
}

function fileAndLine({ file, line }: Problem): string {
  return [file && fileNameOf(file), line].filter(Boolean).join(':');
}

function summaryOf({ state, problems }: BuildStatus): Pick<StatusItem, 'text' | 'tone'> {
  if (state === 'compiling') return { text: 'compiling…', tone: 'busy' };
  if (state === 'failed') return { text: 'failed', tone: 'bad' };
  return problems.length > 0
    ? { text: count(problems.length, 'warning'), tone: 'warning' }
    : { text: 'built', tone: 'good' };
}

export class BuildReport {
  private readonly key: string;
  private shown = new Disposables();
  private status: BuildStatus | undefined;
  /** The runtime last named in the console. Null until one has been. */
  private runtime: number | undefined | null = null;

  constructor(
    private readonly app: App,
    private readonly connection: Connection,
    private readonly session: ShadowSession,
  ) {
    this.key = `build ${connection.name}`;
    session.server.events.on('status', () => this.update());
    session.on('change', () => this.update());
    session.on('close', () => {
      this.shown.dispose();
      app.editor.status.set(this.key, undefined);
    });
    this.update();
  }

  private update(): void {
    const { build, runtime, obstacle, server } = this.session;
    const isWatched = build !== undefined && server.builds().includes(build);
    const status = isWatched ? server.status(build) : undefined;
    if (runtime?.id !== this.runtime) {
      const text = obstacle ?? `Evaluating ${build} in ${runtime!.label} #${runtime!.id}`;
      this.app.editor.console.print({ stream: 'info', text: `${text}\n` }, this.connection.host);
      this.runtime = runtime?.id;
    }
    // While a build compiles, the problems of the one before stay on show.
    if (status !== this.status && status?.state !== 'compiling') this.show(status);
    const summary = status && summaryOf(status);
    const missing = isWatched && server.hasStaleRuntime(build) ? 'reload needed' : 'no runtime';
    const lack = isWatched ? (runtime ? undefined : missing) : 'not watched';
    this.app.editor.status.set(this.key, {
      text:
        build === undefined ? 'no build' : [build, summary?.text, lack].filter(Boolean).join(' · '),
      tooltip: obstacle ?? `shadow-cljs, running in ${runtime!.label}`,
      tone: lack && (summary?.tone ?? 'good') === 'good' ? 'warning' : (summary?.tone ?? 'good'),
      onClick: () => this.app.attempt(() => this.showMenu()),
    });
  }

  private show(status: BuildStatus | undefined): void {
    this.status = status;
    this.shown.dispose();
    const shown = (this.shown = new Disposables());
    const problems = status?.problems.slice(0, MAX_SHOWN) ?? [];
    if (problems.length === 0) return;
    const failed = status!.state === 'failed';
    const { workspace, console } = this.app.editor;
    const title = `Build ${this.session.build}: ${summaryOf(status!).text}`;
    console.add(this.problemsResult(title, problems, failed, { linked: true }));
    this.app.attempt(async () => {
      const places = await Promise.all(
        problems.map(problemSource).map((source) => source && this.connection.host.locate(source)),
      );
      const markIn = (document: Document): void => {
        if (!shown.disposed) this.mark(document, problems, places, failed);
      };
      workspace.documents().forEach(markIn);
      shown.add(workspace.on('open', markIn));
    });
  }

  private mark(
    document: Document,
    problems: readonly Problem[],
    places: readonly (Location | undefined)[],
    failed: boolean,
  ): void {
    const lineOf = (index: number): number | undefined =>
      document.path !== undefined && places[index]?.path === document.path
        ? places[index]?.line
        : undefined;
    for (const line of new Set(problems.map((_, index) => lineOf(index)))) {
      if (!line || line > document.source().lineCount) continue;
      const here = problems.filter((_, index) => lineOf(index) === line);
      const range = lineRange(document.source(), line - 1);
      const className = failed ? 'sodalite-trace-line' : 'sodalite-warning-line';
      const mark = this.shown.add(document.mark(range, { className, place: 'line' }));
      const result = this.problemsResult(fileAndLine(here[0]!), here, failed);
      this.shown.add(document.show(range, result, () => mark.dispose()));
    }
  }

  private problemsResult(
    label: string,
    problems: readonly Problem[],
    failed: boolean,
    { linked = false } = {},
  ): Result {
    const row = (problem: Problem): Hiccup => {
      const source = linked && problemSource(problem);
      return [
        'div.sodalite-build-problem',
        { 'data-level': failed ? 'error' : 'warning' },
        source && ['<>', ['sodalite/link', { source }, fileAndLine(problem)], ' '],
        problem.message,
      ];
    };
    const draw = (): Hiccup => ['div', problems.map(row)];
    return resultOf(label, this.connection.host, { type: 'view', failed, draw });
  }

  /** Lists the problems, and the commands that select a build or a runtime. */
  private async showMenu(): Promise<void> {
    const { app, session, connection } = this;
    const action = await app.editor.dialogs.pick<() => unknown>(
      `shadow-cljs as ${connection.name}`,
      [
        ...(this.status?.problems ?? []).map((problem) => ({
          label: problem.message.split('\n')[0]!,
          detail: fileAndLine(problem),
          value: () =>
            problem.file
              ? connection.host.open(problemSource(problem)!)
              : app.editor.console.open(),
        })),
        { label: 'Select a build', detail: session.build, value: () => selectBuild(app, session) },
        {
          label: 'Select a runtime',
          detail: session.runtime?.label,
          value: () => selectRuntime(app, session),
        },
      ],
    );
    await action?.();
  }
}
