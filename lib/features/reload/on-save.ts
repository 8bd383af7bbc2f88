// Refreshes, loads or tests a file when it is saved, as the settings say.

import pLimit from 'p-limit';
import type { App } from '../../app/app';
import { foreignNote, ownConnection } from '../../app/connections/ensure';
import { cursorIn } from '../../app/cursor';
import { trustedSettingAt } from '../../app/settings/lookup';
import { toolingOf } from '../../app/tools';
import type { Document } from '../../model/document';
import { Fiddles } from '../fiddles/fiddles';

export class OnSave {
  private readonly enqueue = pLimit(1);
  private readonly waiting = new Set<Document>();

  constructor(private readonly app: App) {
    app.subscriptions.add(app.editor.workspace.on('save', (document) => this.saved(document)));
  }

  /** Saving all files, or one file again, must not start several runs at once. */
  private saved(document: Document): void {
    if (this.waiting.has(document)) return;
    this.waiting.add(document);
    this.app.attempt(() =>
      this.enqueue(() => {
        this.waiting.delete(document);
        return this.act(document);
      }),
    );
  }

  private async act(document: Document): Promise<void> {
    const { app } = this;
    const { path } = document;
    const cursor = cursorIn(document);
    // The config file reloads itself.
    if (!path || !cursor || app.connections.for(document)?.isInEditor !== false) return;
    const refreshes = await trustedSettingAt(app, 'refresh-on-save', path);
    const loads = await trustedSettingAt(app, 'load-on-save', path);
    const tests = await trustedSettingAt(app, 'test-on-save', path);
    if (!refreshes && !loads && !tests) return;
    const tools = cursor.language.sourceTools?.();
    if (tools?.isProgram(path) === false || app.part(Fiddles).seemsFiddle(document)) return;
    await cursor.language.prepare?.();
    const connection = await ownConnection(app, document);
    // Saving is no request to load code into another project's program.
    if (!connection || foreignNote(app, connection, document)) return;

    if (refreshes && tools) {
      const { refresh } = await import('./refresh');
      if (!(await refresh(app, connection, cursor, { quietly: true }))) return;
    }
    if (tests && tools && (await toolingOf(connection)).runTests) {
      await (await import('../tests/tests')).runTestsOf(app, connection, cursor);
    } else if ((loads || tests) && !(refreshes && tools)) {
      const { loadableDocument, loadQuietly } = await import('../../app/loading');
      await loadQuietly(app, connection, cursor, loadableDocument(app, connection, cursor));
    }
  }
}
