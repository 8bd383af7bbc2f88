// The list of connections, in which one can be pinned, interrupted or closed.

import path from 'node:path';
import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { describeSession } from '../../app/connections/describe';
import { dependsOnEvalMode, patternsOf } from '../../app/connections/routing';
import { settingAt } from '../../app/settings/lookup';
import type { Choice } from '../../model/editor';
import type { Settings } from '../../model/settings';
import { connect } from './connect';
import { reconnect } from './reconnect';

type Action = Choice<() => unknown>;

const MODES: Readonly<Record<Settings['eval-mode'], string>> = {
  'prefer-clj': '.cljc goes to Clojure',
  'prefer-cljs': '.cljc goes to ClojureScript',
  clj: 'Every file goes to Clojure',
  cljs: 'Every file goes to ClojureScript',
};

async function pickAndRun(
  app: App,
  prompt: string,
  actions: readonly (Action | false)[],
): Promise<void> {
  const chosen = await app.editor.dialogs.pick(
    prompt,
    actions.filter((action) => action !== false),
  );
  await chosen?.();
}

export async function chooseEvalMode(app: App): Promise<void> {
  const { preferences, dialogs, workspace } = app.editor;
  const inForce = (): string => settingAt(app, 'eval-mode', workspace.activeDocument()?.path);
  const mode = await dialogs.pick(
    'With Clojure and ClojureScript connected',
    Object.entries(MODES).map(([value, label]) => ({
      label: `${label}${value === inForce() ? '  ✓' : ''}`,
      value: value as Settings['eval-mode'],
    })),
  );
  if (!mode) return;
  preferences.set('eval-mode', mode);
  if (inForce() === mode) return;
  const message = `This project's .sodalite.edn sets eval-mode to ${inForce()}, and that wins here.`;
  dialogs.notify({ level: 'warning', message });
}

async function interrupt(app: App, { name, session }: Connection): Promise<void> {
  if ((await session.interrupt()) !== 'unsupported') return;
  const message = `${name} cannot be interrupted, so the code may still be running.`;
  app.editor.dialogs.notify({ level: 'warning', message });
}

function actionsFor(app: App, connection: Connection): (Action | false)[] {
  const { connections } = app;
  const { options, language } = connection;
  const isOpen = connections.all().includes(connection);
  const isPinned = connections.isPinned(connection);
  return [
    isOpen && {
      label: isPinned ? 'Unpin' : 'Pin',
      detail: isPinned
        ? 'Files go by their type and folder again'
        : `Every ${language.title} file goes here`,
      value: () => connections.setPinned(connection, !isPinned),
    },
    isOpen && {
      label: 'Interrupt',
      detail: 'Stops what is running, and drops what waits',
      value: () => interrupt(app, connection),
    },
    options.reopen !== undefined && {
      label: 'Reconnect',
      detail: 'No evaluation is sent again',
      value: () => reconnect(app, connection),
    },
    {
      label: isOpen ? 'Disconnect' : 'Forget',
      detail: options.release
        ? 'Ends the process that was started for it'
        : 'Closes the connection',
      value: () => connections.close(connection),
    },
  ];
}

function rowFor(app: App, connection: Connection): Action {
  const { connections, editor } = app;
  const { name, session, options } = connection;
  const states = [
    connections.lost().includes(connection) && 'lost',
    connections.isPinned(connection) && 'pinned',
    session.busy && 'busy',
    connections.for(editor.workspace.activeDocument()) === connection && 'gets this file',
  ];
  const files = [options.root && path.basename(options.root), patternsOf(connection).join(' ')];
  return {
    label: [name, ...states].filter(Boolean).join(' · '),
    detail: [describeSession(session.info), ...files].filter(Boolean).join(' · '),
    value: () =>
      pickAndRun(app, `${name}: ${describeSession(session.info)}`, actionsFor(app, connection)),
  };
}

/** What a click on the status bar shows. */
export function listConnections(app: App): Promise<void> {
  const { connections, editor } = app;
  const mode = settingAt(app, 'eval-mode', editor.workspace.activeDocument()?.path);
  return pickAndRun(app, 'Connections', [
    ...connections
      .attempts()
      .map(({ label, cancel }) => ({ label: `Cancel: ${label}`, value: cancel })),
    ...[...connections.all(), ...connections.lost()].map((connection) => rowFor(app, connection)),
    dependsOnEvalMode(connections.all()) && {
      label: 'Choose where .cljc goes',
      detail: MODES[mode],
      value: () => chooseEvalMode(app),
    },
    { label: 'Connect to another REPL', value: () => connect(app) },
    { label: 'Jack in', value: async () => (await import('../jack-in/jack-in')).jackIn(app) },
  ]);
}

/** Pins the connection that the user picks, or unpins it. */
export async function pinConnection(app: App): Promise<void> {
  const { connections } = app;
  if (connections.all().length === 0) return app.inform('No REPL is connected.');
  await pickAndRun(
    app,
    'Pin a connection, or unpin it',
    connections.all().map((connection) => ({
      ...rowFor(app, connection),
      value: () => connections.setPinned(connection, !connections.isPinned(connection)),
    })),
  );
}
