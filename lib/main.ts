// The package's entry point: what Pulsar calls to activate it and to use its services.

import { CompositeDisposable, Disposable, type CommandEvent, type TextEditor } from 'atom';
import type { StatusBar } from 'atom/status-bar';
import type { App } from './app/app';
import type { Command } from './app/feature';
import { createExt } from './ext';
import { COMMANDS } from './features';
import { addCommands, formerNamesOf } from './pulsar/commands';
import type { DockState } from './pulsar/dock';
import { useFiddleGrammar } from './pulsar/fiddle-grammar';
import { autocompleteProvider, symbolProvider, useWatchEditor } from './pulsar/providers';
import type { Workbench } from './pulsar/workbench';

let subscriptions: CompositeDisposable | undefined;
let statusBar: StatusBar | undefined;
let started: Workbench | undefined;
let isStarting = false;
let deactivated = false;

/** Everything else loads here, when it is first needed. */
function workbench(): Workbench {
  if (!started) {
    const { Workbench } = require('./pulsar/workbench') as typeof import('./pulsar/workbench');
    started = new Workbench();
    started.status.attach(statusBar);
  }
  return started;
}

function app(): App {
  // A script may have kept `ext`, and nothing would ever stop what it started.
  if (deactivated) throw new Error('Sodalite is deactivated.');
  return workbench().app;
}

function dispatch(command: Command, event: CommandEvent): void {
  const key = (event.originalEvent as KeyboardEvent | undefined)?.key;
  if ((key === 'Enter' || key === 'Escape') && command.takesKey?.(app()) === false)
    event.abortKeyBinding();
  else app().attempt(() => ext.run_command(command.name));
}

function whenIdle(work: () => unknown): void {
  const request = requestIdleCallback(work);
  subscriptions?.add(new Disposable(() => cancelIdleCallback(request)));
}

/** The largest groups of modules that starting loads. Together they would be a noticeable pause. */
const START_MODULES: readonly (() => unknown)[] = [
  () => require('./languages'),
  () => require('./render/built-ins'),
  () => require('./app/app'),
  () => require('./pulsar/workbench'),
  () => require('./ext/start'),
  () => require('./features/watch/start'),
];

function loadWhenIdle([load, ...rest]: typeof START_MODULES): void {
  if (!started) whenIdle(load ? () => (load(), loadWhenIdle(rest)) : workbench);
}

function startWhenIdle(): void {
  if (!isStarting) loadWhenIdle(START_MODULES);
  isStarting = true;
}

/** Once there is code to evaluate, the rest loads while the user is idle. */
function warmUpFor(editor: TextEditor | undefined): void {
  const scope = editor?.getGrammar().scopeName ?? '';
  // The getters cannot wait for Ruby's parser, so it starts to load at once.
  if (scope.startsWith('source.ruby')) workbench();
  else if (/^source\.(clojure|edn)/.test(scope)) startWhenIdle();
}

/** The user's own commands must be in the palette before any of ours has run. */
function startIfExtended(start: () => unknown): void {
  const { hasConfigFile } = require('./ext/config/paths') as typeof import('./ext/config/paths');
  const snippets = atom.config.get('sodalite.snippets') as unknown[];
  if (snippets.length > 0 || hasConfigFile(atom.getConfigDirPath())) start();
}

export const ext = createExt(app);

/** Chlorine's other name for `ext`. */
export const repl = ext;

/** Chlorine's way to connect from a script. Its callers expect a notice, not a rejection. */
export async function connect_socket(host: string, port: number | string): Promise<void> {
  await ext.connect({ host, port }).catch((error: unknown) => started?.app.report(error));
}

export function activate(): void {
  deactivated = isStarting = false;
  subscriptions = new CompositeDisposable(
    addCommands(
      COMMANDS.map((command) => ({
        name: command.name,
        title: command.title,
        formerNames: formerNamesOf(command.name),
        dispatch: (event) => dispatch(command, event),
      })),
    ),
    useFiddleGrammar(),
    atom.config.onDidChange('sodalite.snippets', () => startIfExtended(workbench)),
  );
  subscriptions.add(atom.workspace.observeActiveTextEditor(warmUpFor));
  whenIdle(() => startIfExtended(startWhenIdle));
}

export async function deactivate(): Promise<void> {
  const ending = started;
  deactivated = true;
  subscriptions?.dispose();
  subscriptions = started = undefined;
  await ending?.dispose();
}

/** Pulsar calls this while it restores a window, before `activate`. */
export function deserializeDock(state: DockState): object | undefined {
  return workbench().restore(state);
}

export function consumeStatusBar(service: StatusBar): Disposable {
  statusBar = service;
  started?.status.attach(service);
  return new Disposable(() => {
    statusBar = undefined;
    started?.status.attach(undefined);
  });
}

export function provideSodalite(): typeof ext {
  return ext;
}

export function provideAutocomplete(): unknown {
  return autocompleteProvider(workbench);
}

export function provideSymbols(): unknown {
  return symbolProvider(workbench);
}

export { useWatchEditor as consumeWatchEditor };
