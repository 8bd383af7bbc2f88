// Shows the argument lists of the call around the cursor.

import type { App } from '../../app/app';
import { settingAt, withKnownSettings } from '../../app/settings/lookup';
import { ignoreUnsupported, toolContextIn } from '../../app/tools';
import type { Document } from '../../model/document';
import { disposable, Disposables, type Disposable } from '../../model/events';
import type { Hiccup } from '../../model/hiccup';
import type { CallHelp } from '../../model/tooling';

function helpView({ name, signatures }: CallHelp): Hiccup {
  // The line may be cut at the window's edge, so the signatures that fit the call come first.
  const fitting = signatures.filter(({ current }) => current);
  const others = signatures.filter(({ current }) => !current);
  return [
    'span.sodalite-signatures',
    ['span.sodalite-signatures-name', name],
    [...fitting, ...others].map(({ text, current }) => [
      'span.sodalite-signature',
      { class: !current && fitting.length > 0 && 'sodalite-unfit' },
      ' ',
      current
        ? [
            '<>',
            text.slice(0, current.start),
            ['mark', text.slice(current.start, current.end)],
            text.slice(current.end),
          ]
        : text,
    ]),
  ];
}

/** It waits until the cursor has stopped moving. */
export class SignatureHelp implements Disposable {
  private following: Disposable | undefined;
  private shown: Disposable | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  /** Counts the moves, so that an answer to an earlier place is dropped. */
  private moves = 0;

  constructor(private readonly app: App) {
    const { workspace, preferences } = app.editor;
    const followActive = (document: Document | undefined): void => {
      this.following?.dispose();
      this.following = document && this.follow(document);
    };
    app.subscriptions.add(workspace.on('activate', followActive));
    app.subscriptions.add(preferences.onDidChange('signature-help', () => this.hide()));
    app.subscriptions.add(app.events.on('disconnect', () => this.hide()));
    followActive(workspace.activeDocument());
  }

  follow(document: Document): Disposable {
    const life = new Disposables();
    life.add(document.on('move', () => withKnownSettings(this.app, () => this.moved(document))));
    life.add(document.on('close', () => life.dispose()));
    life.add(disposable(() => this.hide()));
    return life;
  }

  dispose(): void {
    this.following?.dispose();
    this.hide();
  }

  private hide(): void {
    this.moves++;
    clearTimeout(this.timer);
    this.shown?.dispose();
    this.shown = undefined;
  }

  private moved(document: Document): void {
    const { app } = this;
    this.hide();
    if (!document.language || !(document.isPrompt || app.connections.for(document))) return;
    if (!settingAt(app, 'signature-help', document.path)) return;
    const delay = settingAt(app, 'signature-help-delay', document.path);
    this.timer = setTimeout(() => app.attempt(() => this.show(document)), delay);
  }

  private async show(document: Document): Promise<void> {
    const { moves } = this;
    const context = await toolContextIn(this.app, document);
    const help = await context?.tooling.callHelp?.(context.place).catch(ignoreUnsupported);
    if (help && moves === this.moves)
      this.shown = document.hint(document.selection()[0][0], helpView(help));
  }
}
