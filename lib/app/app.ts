// The object that every feature is given: the editor, the connections, events and shared state.

import type { Editor } from '../model/editor';
import { messageOf, UserError } from '../model/errors';
import { Disposables, Emitter, type Disposable } from '../model/events';
import type { Result } from '../model/result';
import type { Outcome, Output } from '../model/session';
import type { TestProblem } from '../model/tooling';
import type { Value } from '../model/value';
import { standardRenderers } from '../render/built-ins';
import type { Renderers } from '../render/registry';
import type { Connection } from './connections/connection';
import { Connections } from './connections/registry';
import type { Command, Hooks } from './feature';
import { Transforms, type Evaluation } from './transforms';

export interface AppEvents {
  connect: Connection;
  disconnect: { readonly connection: Connection; readonly reason?: string };
  didEvaluate: { readonly evaluation: Evaluation; readonly outcome: Outcome };
  output: { readonly connection: Connection; readonly output: Output };
  tap: { readonly connection: Connection; readonly value: Value };
  testProblem: {
    readonly connection: Connection;
    readonly problem: TestProblem;
    readonly result: Result;
  };
}

/** A feature's long-lived state. One that listens to events is made in the feature's `start`. */
export type Part<T> = new (app: App) => T;

export class App implements Disposable {
  readonly events = new Emitter<AppEvents>();
  readonly subscriptions = new Disposables();
  readonly transforms = new Transforms((error) => this.report(error));
  readonly connections: Connections;
  readonly commands: readonly Command[];
  readonly hooks: Partial<Hooks>;
  private readonly parts = new Map<Part<unknown>, unknown>();
  private readonly faults = new Set<string>();
  private readonly ending = new AbortController();

  constructor(
    readonly editor: Editor,
    { commands, hooks }: Pick<App, 'commands' | 'hooks'>,
    readonly renderers: Renderers = standardRenderers(),
  ) {
    this.commands = commands;
    this.hooks = hooks;
    this.connections = new Connections(this);
    for (const events of [this.events, this.connections.events, renderers.events])
      events.catchErrors((error) => this.reportFault(error));
    this.subscriptions.add(
      renderers.events.on('fault', ({ culprit, error }) => this.reportScriptError(culprit, error)),
    );
  }

  /** Aborts when the package is deactivated. */
  get signal(): AbortSignal {
    return this.ending.signal;
  }

  /** The one instance of a part. It is disposed with the app. */
  part<T>(Kind: Part<T>): T {
    if (!this.parts.has(Kind)) {
      const part = new Kind(this);
      this.parts.set(Kind, part);
      if (typeof (part as Partial<Disposable>).dispose === 'function')
        this.subscriptions.add(part as Disposable);
    }
    return this.parts.get(Kind) as T;
  }

  /** Runs something that nobody waits for, and tells the user if it fails. */
  attempt(work: () => unknown): void {
    (async () => work())().catch((error: unknown) => this.report(error));
  }

  inform(message: string): undefined {
    this.editor.dialogs.notify({ level: 'info', message });
  }

  report(error: unknown): void {
    if (this.signal.aborted) return;
    const detail = error instanceof UserError ? error.detail : (error as Error | undefined)?.stack;
    this.editor.dialogs.notify({ level: 'error', message: messageOf(error), detail });
  }

  /** Reports the error of a listener or a view, but only once: a flood of replies would repeat it. */
  reportFault(error: unknown): void {
    const message = messageOf(error);
    if (this.faults.has(message)) return;
    this.faults.add(message);
    this.report(error);
  }

  reportScriptError(culprit: string, error: unknown): void {
    this.report(
      new UserError(`${culprit} failed: ${messageOf(error)}`, (error as Error | undefined)?.stack),
    );
  }

  async dispose(): Promise<void> {
    this.ending.abort();
    const closing = this.connections.closeAll();
    this.subscriptions.dispose();
    await closing;
    this.events.clear();
  }
}
