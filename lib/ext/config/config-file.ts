// Loads one config file, and loads it again when it changes.

import fs from 'node:fs';
import path from 'node:path';
import pLimit from 'p-limit';
import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { lineRange } from '../../app/cursor';
import { findDocument } from '../../app/files';
import { resultOf, showInline } from '../../app/results';
import { syntaxProblem } from '../../languages/clojure/syntax-problem';
import { disposable, Disposables, type Disposable } from '../../model/events';
import { describeFailure, plainFailure, type Failure } from '../../model/failure';
import { SourceText } from '../../model/text';
import { inSlices, nextTurn, type Steps } from '../../slices';
import { readTextFile } from '../../text-file';
import { Commands } from '../command-table';
import { configSession } from '../inside/config-session';
import { editorConnection } from '../inside/editor-session';
import type { ConfigPlace } from './paths';
import type { Script } from './script';

const POLL_MS = 2000;

/** One config file, and the last version of it that loaded. */
export class ConfigFile implements Disposable {
  readonly connection: Connection;
  private loaded: Script | undefined;
  private triedText: string | undefined;
  private shownError = new Disposables();
  private readonly enqueue = pLimit(1);
  private readonly watching: Disposable;

  constructor(
    private readonly app: App,
    readonly place: ConfigPlace,
    private readonly newScript: () => Promise<Script>,
  ) {
    this.connection = editorConnection(
      app,
      configSession(app, () => this.script()),
      'config',
    );
    // For a save in another window or program. Polling also sees a file that is replaced.
    const check = (): void => app.attempt(() => this.load({ unlessSame: true }));
    fs.watchFile(place.path, { interval: POLL_MS, persistent: false }, check);
    this.watching = disposable(() => fs.unwatchFile(place.path, check));
  }

  /** Waits for a version that is loading. It is an empty script until one has loaded. */
  script(): Promise<Script> {
    return this.enqueue(async () => {
      if (this.loaded) return this.loaded;
      const empty = await this.newScript();
      this.replace(empty);
      return empty;
    });
  }

  load({ unlessSame = false } = {}): Promise<void> {
    return this.enqueue(async () => {
      const text = await readTextFile(this.place.path);
      if (this.app.signal.aborted || (unlessSame && text === this.triedText)) return;
      this.triedText = text;
      this.shownError.dispose();
      if (text === undefined) return this.replace(undefined);
      const running = this.run(text);
      this.app.part(Commands).expectChange(running, text);
      await running;
    });
  }

  dispose(): void {
    this.watching.dispose();
    this.replace(undefined);
  }

  /** The editor never has parts of two versions, or part of one. */
  private replace(script: Script | undefined): void {
    this.loaded?.dispose();
    this.loaded = script;
    if (this.app.signal.aborted) script?.dispose();
    else script?.activate();
  }

  private async run(text: string): Promise<void> {
    const { path: file, publicsAreCommands } = this.place;
    const problem = syntaxProblem(text);
    if (problem) {
      const [row, column] = new SourceText(text).pointAt(problem.offset);
      const source = { file, line: row + 1, column: column + 1 };
      return this.showError(plainFailure(problem.message, { phase: 'read-source', source }));
    }
    const script = await this.newScript();
    await nextTurn();
    const { signal } = this.app;
    const finish = (): void => {
      if (publicsAreCommands) script.addPublicsAsCommands();
      this.replace(script);
    };
    // The new version takes over in the slice that ends it, before any callback that it set up runs.
    function* steps(): Steps<void> {
      yield* script.interpreter.evaluateInSteps(text, { file });
      finish();
    }
    try {
      await inSlices(steps(), signal);
    } catch (error) {
      script.dispose();
      if (!signal.aborted) this.showError(script.interpreter.failure(error, file));
    }
  }

  private showError(failure: Failure): void {
    const { app, connection } = this;
    const { workspace, dialogs } = app.editor;
    const file = this.place.path;
    const line = (failure.source ?? failure.frames[0])?.line;
    const open = (): void => app.attempt(() => workspace.open({ path: file, line }));
    this.shownError = new Disposables();
    this.shownError.add(
      dialogs.notify({
        level: 'error',
        message: `${path.basename(file)}${line ? `, line ${line}` : ''}: ${describeFailure(failure)}`,
        detail: this.loaded ? 'The last version that loaded is still in use.' : file,
        actions: [{ label: 'Open', run: open }],
      }),
    );
    const document = findDocument(app, file);
    if (!document || !line) return;
    const result = resultOf(`Load ${path.basename(file)}`, connection.host, {
      type: 'failure',
      failure,
    });
    this.shownError.add(showInline(app, document, lineRange(document.source(), line - 1), result));
  }
}
