// Stores and draws the results in one section of the inspector.

import { disposable, type Disposable } from '../model/events';
import type { Result } from '../model/result';
import type { Renderers } from './registry';
import { resultHeading, ResultView } from './result-view';

export type Section = 'pinned' | 'taps';

/** A program may tap without end, so only this many are kept. */
const MAX_TAPS = 200;
const GATHER_MS = 40;
const DRAWN_AT_ONCE = 20;

interface Item {
  readonly result: Result;
  readonly retainer: Disposable;
  view?: ResultView;
}

/** Shows the newest result first, and keeps its results while the inspector is closed. */
export class InspectorList {
  dropped = 0;
  private readonly items = new Map<unknown, Item>();
  private target: { readonly parent: HTMLElement; onDrawn(): void } | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly section: Section,
    private readonly renderers: Renderers,
  ) {}

  get size(): number {
    return this.items.size;
  }

  add(result: Result, key: unknown = result): void {
    const item = { result, retainer: result.retain() };
    this.remove(key);
    this.items.set(key, item);
    if (this.section === 'taps' && this.items.size > MAX_TAPS) {
      this.remove(this.items.keys().next().value);
      this.dropped++;
    }
  }

  clear(): void {
    for (const key of this.items.keys()) this.remove(key);
    this.dropped = 0;
  }

  drawInto(parent: HTMLElement, onDrawn: () => void): Disposable {
    this.target = { parent, onDrawn };
    this.draw();
    return disposable(() => {
      clearTimeout(this.timer);
      this.target = this.timer = undefined;
      for (const item of this.items.values()) {
        item.view?.dispose();
        item.view = undefined;
      }
    });
  }

  private remove(key: unknown): void {
    const item = this.items.get(key);
    item?.view?.dispose();
    item?.retainer.dispose();
    this.items.delete(key);
    this.drawSoon();
  }

  private drawSoon(): void {
    if (!this.target) return;
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.draw();
    }, GATHER_MS);
  }

  private draw(): void {
    const { parent, onDrawn } = this.target!;
    let previous: HTMLElement | undefined;
    let made = 0;
    for (const [key, item] of [...this.items].reverse()) {
      if (!item.view) {
        if (made++ === DRAWN_AT_ONCE) {
          this.drawSoon();
          break;
        }
        const options = {
          className: 'sodalite-entry',
          heading: resultHeading(item.result),
          open: this.section === 'pinned',
        };
        item.view = new ResultView(item.result, this.renderers, {
          ...options,
          onClose: () => this.remove(key),
        });
        if (previous) previous.after(item.view.element);
        else parent.prepend(item.view.element);
      }
      previous = item.view.element;
    }
    onDrawn();
  }
}
