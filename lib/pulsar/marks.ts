// Implements marks with Pulsar's markers, decorations and gutter badges.

import type { Decoration, DisplayMarker, Gutter, TextEditor } from 'atom';
import type { Mark, MarkStyle } from '../model/document';
import type { Disposable } from '../model/events';
import type { Range } from '../model/text';
import { click } from '../render/controls';
import { element } from '../render/hiccup';
import { fromRange, toRange } from './ranges';

const GUTTER = 'sodalite';

/** The marks of one editor. Its gutter exists only while a badge is in it. */
export class Marks implements Disposable {
  private readonly open = new Set<Mark>();
  private readonly badges = new Set<Decoration>();

  constructor(private readonly editor: TextEditor) {}

  add(range: Range, style?: MarkStyle): Mark {
    const marker = this.editor.markBufferRange(fromRange(range), {
      invalidate: 'surround',
      exclusive: true,
    });
    const wasEmpty = marker.getBufferRange().isEmpty();
    let decoration: Decoration | undefined;
    const mark: Mark = {
      get range() {
        if (marker.isDestroyed() || !marker.isValid()) return undefined;
        const now = marker.getBufferRange();
        return now.isEmpty() && !wasEmpty ? undefined : toRange(now);
      },
      restyle: (next) => {
        const previous = decoration;
        decoration = marker.isDestroyed() ? undefined : this.decorate(marker, next);
        this.remove(previous);
      },
      dispose: () => {
        this.remove(decoration);
        marker.destroy();
        this.open.delete(mark);
      },
    };
    this.open.add(mark);
    if (style) mark.restyle(style);
    return mark;
  }

  dispose(): void {
    for (const mark of this.open) mark.dispose();
  }

  private decorate(
    marker: DisplayMarker,
    { place, className, label, tooltip, onClick }: MarkStyle,
  ): Decoration {
    if (place === 'line-end') {
      // A text decoration holds no element, so its `::after` takes the label from a variable.
      const style = { cssText: `--sodalite-label: "${CSS.escape(label ?? '')}"` };
      const options = { type: 'text', class: `${className} sodalite-line-end`, style } as const;
      return this.editor.decorateMarker(marker, options);
    }
    if (place !== 'gutter')
      return this.editor.decorateMarker(marker, { type: place, class: className });
    const item = element([
      'div',
      { class: className, title: tooltip, onclick: onClick && click(onClick) },
      ['span', label],
    ]);
    const badge = this.gutter().decorateMarker(marker, { item });
    this.badges.add(badge);
    return badge;
  }

  private gutter(): Gutter {
    return (
      this.editor.gutterWithName(GUTTER) ?? this.editor.addGutter({ name: GUTTER, priority: -100 })
    );
  }

  private remove(decoration: Decoration | undefined): void {
    decoration?.destroy();
    if (decoration && this.badges.delete(decoration) && this.badges.size === 0) {
      this.editor.gutterWithName(GUTTER)?.destroy();
    }
  }
}
