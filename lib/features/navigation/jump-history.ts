// Remembers the places that the user jumped from, for Go Back.

import type { App } from '../../app/app';
import type { Document, Mark } from '../../model/document';
import type { Disposable } from '../../model/events';
import type { Point } from '../../model/text';

const MAX_STEPS = 100;

interface Step {
  readonly document: Document;
  readonly mark: Mark;
  /** For when the document has been closed. */
  readonly path: string | undefined;
  readonly point: Point;
}

export class JumpHistory implements Disposable {
  private readonly steps: Step[] = [];

  constructor(private readonly app: App) {}

  /** Makes a jump, and if that succeeds, remembers where the cursor was. */
  async jumpFrom(document: Document, jump: () => unknown): Promise<void> {
    const [point] = document.selection();
    const step = { document, path: document.path, point, mark: document.mark([point, point]) };
    try {
      await jump();
    } catch (error) {
      step.mark.dispose();
      throw error;
    }
    if (this.steps.push(step) > MAX_STEPS) this.steps.shift()!.mark.dispose();
  }

  /** Gives false when there is nowhere to go. */
  async back(): Promise<boolean> {
    const { workspace } = this.app.editor;
    for (let step = this.steps.pop(); step; step = this.steps.pop()) {
      const { document, mark, path } = step;
      const [point] = mark.range ?? [step.point];
      mark.dispose();
      const isOpen = workspace.documents().includes(document);
      if (isOpen && document.reveal) await document.reveal();
      else if (path !== undefined) await workspace.open({ path });
      else continue;
      workspace.activeDocument()?.select([point, point]);
      return true;
    }
    return false;
  }

  dispose(): void {
    for (const { mark } of this.steps.splice(0)) mark.dispose();
  }
}
