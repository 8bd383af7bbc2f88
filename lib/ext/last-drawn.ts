// Remembers the last result that was drawn, for developing a renderer against it.

import type { App } from '../app/app';
import type { Value } from '../model/value';

/** The last whole result that was drawn, which is what a renderer is developed against. */
export class LastDrawn {
  value: Value | undefined;
  private readonly results = new WeakSet<Value>();
  private readonly ignored = new WeakSet<Value>();

  constructor(app: App) {
    const subscription = app.renderers.events.on('drawn', (value) => {
      // The console draws its old results again as it scrolls.
      if (!this.results.has(value) && !this.ignored.has(value)) this.value = value;
      this.results.add(value);
    });
    app.subscriptions.add(subscription);
  }

  /** True for a whole result, and false for a part of one. */
  isResult(value: Value): boolean {
    return this.results.has(value);
  }

  /** For the results of the very code that is developing the renderer. */
  ignore(value: Value): void {
    if (!this.results.has(value)) this.ignored.add(value);
  }
}
