// The editor functions that a config file calls.

import { createRequire } from 'node:module';
import path from 'node:path';
import type { Found } from '../../../sodalite';
import type { App } from '../../app/app';
import type { BlockKind } from '../../app/cursor';
import { settingAt } from '../../app/settings/lookup';
import { detachedHost } from '../../app/view-host';
import type { Notice } from '../../model/editor';
import type { Output } from '../../model/session';
import { isFile, readTextFile } from '../../text-file';
import { required } from '../arguments';
import { Commands } from '../command-table';
import { getBlock, getNamespace, getSelection } from '../getters';

const LEVELS: Readonly<Record<string, Notice['level']>> = {
  info: 'info',
  success: 'success',
  warn: 'warning',
  warning: 'warning',
};

/** What the `editor` namespace in runtime/editor asks of the editor. Lines count from 0 there. */
export class EditorHost {
  private readonly warned = new Set<string>();

  constructor(protected readonly app: App) {}

  find(what: BlockKind | 'selection' | 'namespace'): Found | { text: '' } {
    const { app } = this;
    if (what === 'selection') return getSelection(app);
    if (what !== 'namespace') return getBlock(app, what);
    const found = getNamespace(app);
    return found.text === null && app.editor.workspace.activeDocument() ? { text: '' } : found;
  }

  editorData(): object | undefined {
    const document = this.app.editor.workspace.activeDocument();
    const { range } = getSelection(this.app);
    return document && { contents: document.source().text, filename: document.path, range };
  }

  config(): object {
    const { workspace } = this.app.editor;
    return {
      'project-paths': workspace.projectRoots(),
      'eval-mode': settingAt(this.app, 'eval-mode', workspace.activeDocument()?.path),
    };
  }

  runBuiltIn(name: string): Promise<void> {
    return this.app.part(Commands).run(name, { builtInFirst: true });
  }

  notify(type: string | null, message: string, detail: string | null): void {
    const level = LEVELS[type ?? 'info'] ?? 'error';
    this.app.editor.dialogs.notify({ level, message, detail: detail ?? undefined });
  }

  warnOnce(message: string): void {
    if (!this.warned.has(message)) this.notify('warning', message, null);
    this.warned.add(message);
  }

  /** Gives the index of the chosen label. */
  pick(prompt: string, labels: readonly string[]): Promise<number | undefined> {
    return this.app.editor.dialogs.pick(
      prompt,
      labels.map((label, value) => ({ label, value })),
    );
  }

  async open(
    file: unknown,
    row: number | null,
    column: number | null,
    contents: string | null,
  ): Promise<void> {
    await this.app.editor.workspace.open({
      path: required('editor/run-callback :open-editor: :file-name', 'string', file),
      line: row === null ? undefined : row + 1,
      column: column === null ? undefined : column + 1,
      contents: contents ?? undefined,
    });
  }

  copy(text: string): void {
    this.app.editor.workspace.copy(text);
  }

  print(stream: Output['stream'], text: string): void {
    this.app.editor.console.print({ stream, text }, detachedHost(this.app, 'config'));
  }

  readFile(file: unknown): Promise<string | undefined> {
    return readTextFile(required('editor/run-callback :read-file: the path', 'string', file));
  }

  isFile(file: unknown): Promise<boolean> {
    return isFile(required('editor/run-callback :file-exists: the path', 'string', file));
  }

  require(specifier: unknown): unknown {
    const from = path.join(this.app.editor.preferences.directory, 'init.js');
    return createRequire(from)(required('render/js-require: the path', 'string', specifier));
  }
}
