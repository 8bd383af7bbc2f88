// Gives a result's view the means to open sources, copy, define and inspect values.

import { printedFrames } from '../languages/printed-frames';
import type { ViewHost } from '../model/result';
import type { App } from './app';
import type { Connection } from './connections/connection';

export function copy(app: App, text: string, isCut = false): void {
  app.editor.workspace.copy(text);
  if (isCut)
    app.editor.dialogs.notify({
      level: 'warning',
      message: 'Copied only the start of that value.',
    });
}

export function viewHost(app: App, connection: Connection): ViewHost {
  const { name, sources, language } = connection;
  return {
    name,
    locate: (source) => sources.locate(source),
    open: (source) => app.attempt(() => sources.open(source)),
    readSource: (source) => sources.read(source),
    printedFrames,
    tokens: language.tokens,
    copy: (text, isCut) => copy(app, text, isCut),
    define: (value) => app.attempt(() => app.hooks.defineValue?.(app, connection, value)),
    inspect: (value) => app.attempt(() => app.hooks.inspectValue?.(app, connection, value)),
  };
}

/** For Sodalite's own messages, and the output of a process that is not yet connected. */
export function detachedHost(app: App, name = ''): ViewHost {
  return {
    name,
    locate: async () => undefined,
    open() {},
    readSource: async () => undefined,
    printedFrames: () => [],
    tokens: (text) => [{ text, kind: 'text' }],
    copy: (text, isCut) => copy(app, text, isCut),
    define() {},
    inspect() {},
  };
}
