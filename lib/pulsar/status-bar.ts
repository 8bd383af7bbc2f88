// Shows Sodalite's items in Pulsar's status bar.

import type { StatusBar as StatusBarService, Tile } from 'atom/status-bar';
import type { StatusBar, StatusItem } from '../model/editor';
import type { Disposable } from '../model/events';
import { element } from '../render/hiccup';

export class PulsarStatusBar implements StatusBar, Disposable {
  private readonly element = element(['div.sodalite-status.inline-block']);
  private readonly items = new Map<string, HTMLElement>();
  private tile: Tile | undefined;

  attach(service: StatusBarService | undefined): void {
    this.tile?.destroy();
    this.tile = service?.addRightTile({ item: this.element, priority: 100 });
  }

  set(key: string, item: StatusItem | undefined): void {
    const old = this.items.get(key);
    if (!item) {
      this.items.delete(key);
      return old?.remove();
    }
    const { text, tooltip, tone = 'quiet', onClick } = item;
    const attributes = {
      title: tooltip,
      'data-tone': tone,
      'data-item': key,
      onclick: onClick && (() => onClick()),
    };
    const fresh = element([
      onClick ? 'a.sodalite-status-item' : 'span.sodalite-status-item',
      attributes,
      text,
    ]);
    this.items.set(key, fresh);
    if (old) old.replaceWith(fresh);
    else this.element.prepend(fresh);
  }

  dispose(): void {
    this.attach(undefined);
  }
}
