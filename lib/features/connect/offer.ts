// Finds a REPL for code that has none: from a port file, or else by asking the user.

import type { App } from '../../app/app';
import { unlessCancelled } from '../../app/connections/cancelled';
import { defaultLanguage, languageNamed } from '../../languages';
import type { Document } from '../../model/document';
import type { Choice } from '../../model/editor';
import { UserError } from '../../model/errors';
import { connectByAddress } from './connect';
import { connectFromPortFiles } from './from-port-files';
import { startBuiltIn } from './open';
import { reconnect } from './reconnect';
import { SharedAttempts } from './shared-attempts';

type ConnectOption = Choice<() => Promise<unknown>>;

async function connectOptions(app: App, document: Document | undefined): Promise<ConnectOption[]> {
  const { jackIn, projectsFor } = await import('../jack-in/jack-in');
  const { protocols, fallback, hasBuiltIn } =
    languageNamed(document?.language)?.servers ?? defaultLanguage.servers!;
  const titles = new Set((await projectsFor(app)).map(({ type }) => type.title));
  const lost = app.connections
    .lost()
    .filter(({ language }) => !document || language.name === document.language)
    .map((one): ConnectOption => ({
      label: `Reconnect ${one.name}`,
      detail: 'It was lost',
      value: () => reconnect(app, one),
    }));
  const start: ConnectOption = {
    label: 'Jack in',
    detail: `Starts ${[...titles].join(' or ') || fallback} in the project`,
    value: () => jackIn(app),
  };
  const builtIn: ConnectOption = {
    label: 'Start the built-in REPL',
    detail: 'ClojureScript on nbb. It needs no Java.',
    value: () => startBuiltIn(app, document),
  };
  const byAddress: ConnectOption = {
    label: 'Connect to a host and port',
    detail: protocols,
    value: () => connectByAddress(app),
  };
  if (!hasBuiltIn) return [...lost, start, byAddress];
  return [
    ...lost,
    ...(titles.size > 0 ? [start, builtIn, byAddress] : [builtIn, byAddress, start]),
  ];
}

async function findConnection(app: App, document: Document | undefined): Promise<void> {
  const isServed = (): boolean => app.connections.for(document) !== undefined;
  // A jack-in may be under way. If it fails, it says so itself, and this evaluation is dropped.
  const pending = app.part(SharedAttempts).all();
  const failed = (await Promise.allSettled(pending)).some(({ status }) => status === 'rejected');
  if (failed || isServed()) return;
  let tried: Awaited<ReturnType<typeof connectFromPortFiles>>;
  // The nearest port file may be that of another language's REPL.
  do tried = await connectFromPortFiles(app, document);
  while (tried.connection && app.connections.all().includes(tried.connection) && !isServed());
  if (isServed()) return;
  if (tried.problems.length > 0) app.report(new UserError(tried.problems.join('\n')));
  const ways = await connectOptions(app, document);
  await (
    await app.editor.dialogs.pick('No REPL is connected', ways)
  )?.();
}

export function offerConnection(app: App, document: Document | undefined): Promise<unknown> {
  const key = `for an evaluation in ${document?.language}`;
  return app.part(SharedAttempts).once(key, () => unlessCancelled(findConnection(app, document)));
}

export function connectProject(app: App, document: Document, folder: string): Promise<unknown> {
  return app
    .part(SharedAttempts)
    .once(`for ${folder}`, () => connectFromPortFiles(app, document, folder));
}
