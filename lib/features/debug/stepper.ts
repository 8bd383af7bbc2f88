// Keeps the one open recording, and moves through it.

import { randomUUID } from 'node:crypto';
import pLimit from 'p-limit';
import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import type { Move, Opened, PausedThread, Step } from '../../model/debugging';
import { UserError } from '../../model/errors';
import { disposable, Disposables, type Disposable } from '../../model/events';
import { barView, outOf } from './bar';
import { callTree } from './call-tree';
import { revealDefinition } from './definitions';
import { Display, stepResult } from './display';
import { callDebugger } from './helper';
import { usedIn } from './usage';

class OpenRecording implements Disposable {
  readonly life = new Disposables();
  display: Display | undefined;
  step: Step | undefined;
  private readonly enqueue = pLimit(1);

  constructor(
    private readonly app: App,
    readonly connection: Connection,
    readonly view: string,
    readonly opened: Opened,
    /** The thread that is paused at the step where the recording opened. */
    readonly pause?: PausedThread,
  ) {
    // When this fails the connection is gone, and the recording with it.
    const close = (): unknown =>
      callDebugger(connection, 'debug-steps/close', { view }).catch(() => {});
    this.life.add(disposable(close));
  }

  get isAtPause(): boolean {
    return this.pause !== undefined && this.step?.step === this.opened.step;
  }

  /** Moves run in order, so a held key loses none. Gives false when there is no such step. */
  go(to: number | Move | ((step: Step) => Move | undefined)): Promise<boolean> {
    const moved = this.enqueue(() => this.life.disposed || this.fetch(to));
    return moved.catch((error: unknown) => (this.life.disposed ? true : Promise.reject(error)));
  }

  showTree(): void {
    const tree = callTree(this, (step) => this.app.attempt(() => this.go(step)));
    this.app.editor.inspector.add('pinned', tree, 'call-tree');
  }

  dispose(): void {
    this.display?.dispose();
    this.display = undefined;
    this.life.dispose();
  }

  private async fetch(to: Parameters<OpenRecording['go']>[0]): Promise<boolean> {
    const { app, connection, view, opened } = this;
    const move = typeof to === 'function' ? to(this.step!) : to;
    if (move === undefined) return false;
    const target = typeof move === 'number' ? { from: move } : { from: this.step!.step, move };
    const args = { view, unit: this.display?.unit, ...target };
    const step = await callDebugger(connection, 'debug-steps/step', args);
    if (!step) return false;
    const result = stepResult(connection, step, this.noteFor(step));
    const retainer = result.retain();
    try {
      const display = await this.displayFor(step);
      if (!display) return true;
      this.step = step;
      display.show(step, result, barView(app, opened, step, this.pause?.thread));
      return true;
    } finally {
      retainer.dispose();
    }
  }

  /** Undefined if the recording was closed meanwhile. */
  private async displayFor(step: Step): Promise<Display | undefined> {
    const { app, connection, display } = this;
    if (this.life.disposed) return undefined;
    if (!step.definition && display!.document === app.editor.workspace.activeDocument())
      return display;
    const definition = step.definition ?? display!.definition;
    const placement = await revealDefinition(app, connection, definition);
    if (this.life.disposed) return undefined;
    display?.dispose();
    return (this.display = new Display(step.unit, definition, placement, () => this.dispose()));
  }

  private noteFor({ step, call, loops }: Step): string {
    const { opened, pause } = this;
    const isPause = pause && step === opened.step;
    return [
      isPause && `paused on ${pause.thread}`,
      isPause && pause.problem && `the condition threw ${pause.problem}`,
      outOf('step', step + 1, opened.steps) + (opened.cut ? ', cut' : ''),
      outOf('call', call.number, call.count),
      ...loops.map(({ iteration, count }) => outOf('iteration', iteration, count)),
    ]
      .filter(Boolean)
      .join(' · ');
  }
}

export class Stepper implements Disposable {
  private latest: OpenRecording | undefined;

  constructor(private readonly app: App) {
    usedIn.add(app);
    app.subscriptions.add(
      app.events.on('disconnect', ({ connection }) => {
        if (connection === this.latest?.connection) this.close();
      }),
    );
  }

  get current(): OpenRecording | undefined {
    return this.latest?.life.disposed ? undefined : this.latest;
  }

  required(): OpenRecording {
    if (!this.current) throw new UserError('No recording is open. Debug Top Block makes one.');
    return this.current;
  }

  /** `makeView` has the runtime open a recording under an id. One with no steps is not kept. */
  async open(
    connection: Connection,
    makeView: (view: string) => Promise<Opened>,
    pause?: PausedThread,
  ): Promise<Opened> {
    const view = randomUUID();
    const opened = await makeView(view);
    const recording = new OpenRecording(this.app, connection, view, opened, pause);
    if (opened.steps === 0 || this.app.signal.aborted) {
      recording.dispose();
      return opened;
    }
    this.close();
    this.latest = recording;
    try {
      await recording.go(opened.step);
    } catch (error) {
      recording.dispose();
      throw error;
    }
    if (!recording.life.disposed) recording.showTree();
    return opened;
  }

  close(): void {
    this.latest?.dispose();
    this.latest = undefined;
  }

  dispose(): void {
    this.close();
  }
}
