// Remembers the last value that was shown, for Copy Last Result.

import type { App } from '../../app/app';
import { copy } from '../../app/view-host';
import { UserError } from '../../model/errors';
import type { Disposable } from '../../model/events';
import type { Value } from '../../model/value';

/** The value of the last evaluation that was shown. */
export class LastValue implements Disposable {
  value: Value | undefined;
  private retainer: Disposable | undefined;

  constructor(app: App) {
    const subscription = app.events.on('didEvaluate', ({ evaluation: { result }, outcome }) => {
      if (!result || outcome.type !== 'value') return;
      this.dispose();
      this.value = outcome.value;
      // The value is dropped with its result, so that clearing the console frees everything.
      this.retainer = result.events.on('release', () => this.dispose());
    });
    app.subscriptions.add(subscription);
  }

  dispose(): void {
    this.retainer?.dispose();
    this.retainer = this.value = undefined;
  }
}

export async function copyLastResult(app: App): Promise<void> {
  const { value } = app.part(LastValue);
  if (!value) throw new UserError('There is no result to copy.');
  const whole = await value.whole().catch(() => value);
  copy(app, whole.text, !whole.isWhole);
}
