// Turns the snippets of the settings into palette commands.

import { isDeepStrictEqual } from 'node:util';
import type { App } from '../../app/app';
import { settingAt, trustedSettingAt } from '../../app/settings/lookup';
import { ProjectFiles } from '../../app/settings/project-files';
import { messageOf, UserError } from '../../model/errors';
import { Disposables, type Disposable } from '../../model/events';
import { Commands } from '../command-table';
import type { Snippet } from './snippet';

const snippets = (): typeof import('./snippet') => require('./snippet');

/** Keeps a command in the palette for each snippet that holds in the active file. */
export class SnippetCommands implements Disposable {
  private entries: readonly unknown[] = [];
  private offered: readonly Snippet[] = [];
  private commands = new Disposables();
  private readonly reported = new Set<string>();

  constructor(private readonly app: App) {
    const { workspace, preferences } = app.editor;
    const update = (): void => this.update();
    app.subscriptions.add(workspace.on('activate', update));
    app.subscriptions.add(workspace.on('save', update));
    app.subscriptions.add(preferences.onDidChange('snippets', update));
    app.subscriptions.add(app.part(ProjectFiles).events.on('change', update));
    update();
  }

  /** Lists the snippets, after asking about a project's if need be. */
  async choose(): Promise<void> {
    const { app } = this;
    await trustedSettingAt(app, 'snippets', this.file);
    this.update();
    if (this.offered.length === 0)
      throw new UserError(
        'There are no custom commands. Add snippets to your settings or to .sodalite.edn.',
      );
    const chosen = await app.editor.dialogs.pick(
      'Run a custom command',
      this.offered.map((snippet) => ({
        label: [snippet.key, snippet.name].filter(Boolean).join(': '),
        detail: snippet.code,
        value: snippet,
      })),
    );
    if (chosen) await snippets().runSnippet(app, chosen);
  }

  dispose(): void {
    this.commands.dispose();
  }

  private get file(): string | undefined {
    return this.app.editor.workspace.activeDocument()?.path;
  }

  private update(): void {
    const entries = settingAt(this.app, 'snippets', this.file);
    if (isDeepStrictEqual(entries, this.entries)) return;
    this.entries = entries;
    this.commands.dispose();
    this.commands = new Disposables();
    this.offered = [];
    for (const [index, entry] of entries.entries()) {
      try {
        this.offer(snippets().snippetOf(entry, index));
      } catch (error) {
        if (!this.reported.has(messageOf(error))) this.app.report(error);
        this.reported.add(messageOf(error));
      }
    }
  }

  private offer(snippet: Snippet): void {
    const commands = this.app.part(Commands);
    const { name: title, command: name } = snippet;
    if (commands.builtIn(name) || this.offered.some((other) => other.command === name))
      throw new UserError(`The snippet ${title} needs another name: sodalite:${name} is taken.`);
    this.offered = [...this.offered, snippet];
    this.commands.add(commands.add({ name, title, run: () => this.run(name) }));
  }

  /** The project's file may have changed since the command was added. */
  private async run(name: string): Promise<unknown> {
    this.update();
    const snippet = this.offered.find(({ command }) => command === name);
    if (snippet) return snippets().runSnippet(this.app, snippet);
    throw new UserError(`The snippet ${name} has changed or gone. Review the project's settings.`);
  }
}
