// Starts what the user's scripts, config files and snippets need.

import type { App } from '../app/app';
import type { Connection } from '../app/connections/connection';
import { mentionUntrusted } from '../app/settings/lookup';
import { languageNamed } from '../languages';
import type { Document } from '../model/document';
import { ConfigFiles } from './config/config-files';
import { interactiveOffer } from './interactive/offer';
import { LastDrawn } from './last-drawn';
import { Listeners } from './listeners';
import { SnippetCommands } from './snippets/commands';

/** Routes init.js, which is the only JavaScript that has a language, to the editor itself. */
function claimInitScript(app: App): void {
  let connection: Connection | undefined;
  const claim = ({ language, path }: Document): Connection | undefined => {
    if (language !== 'javascript' || path === undefined) return undefined;
    const { initSession } =
      require('./inside/init-session') as typeof import('./inside/init-session');
    const { editorConnection } =
      require('./inside/editor-session') as typeof import('./inside/editor-session');
    return (connection ??= editorConnection(app, initSession(app, path), 'init.js'));
  };
  app.subscriptions.add(app.connections.addClaim(claim));
}

function mentionProjectFiles(app: App): void {
  const { workspace } = app.editor;
  const mention = (): void => {
    const document = workspace.activeDocument();
    if (document?.language) app.attempt(() => mentionUntrusted(app, document.path));
  };
  app.subscriptions.add(workspace.on('activate', mention));
  app.subscriptions.add(workspace.on('save', mention));
  mention();
}

/** The getters of `ext` are synchronous, so a language's parser has to load ahead of them. */
function loadParsersEarly(app: App): void {
  const { workspace } = app.editor;
  const prepare = (document: Document | undefined): void =>
    app.attempt(() => languageNamed(document?.language)?.prepare?.());
  workspace.documents().forEach(prepare);
  for (const name of ['open', 'activate'] as const)
    app.subscriptions.add(workspace.on(name, prepare));
}

/** The interpreter and the snippet code load only if the user has a config file or snippets. */
export function startExtensions(app: App): void {
  for (const Part of [Listeners, LastDrawn, ConfigFiles, SnippetCommands]) app.part<unknown>(Part);
  app.subscriptions.add(app.renderers.add(interactiveOffer(app)));
  loadParsersEarly(app);
  claimInitScript(app);
  mentionProjectFiles(app);
}
