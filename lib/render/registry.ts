// The registry of value renderers and custom hiccup tags.

import { disposable, Emitter, type Disposable } from '../model/events';
import type { Attributes, Hiccup } from '../model/hiccup';
import type { ViewHost } from '../model/result';
import type { Value } from '../model/value';

export interface RenderContext {
  readonly renderers: Renderers;
  readonly host: ViewHost;
}

export interface ValueContext extends RenderContext {
  /** Another value as the usual explorable tree, in which renderers apply again. */
  render(value: Value): Node;
}

export interface Renderer {
  readonly name: string;
  /** True when the value should be shown this way from the start. */
  match(value: Value): boolean;
  /** True when the user may switch the value to this view. Without it, `match` decides. */
  offers?(value: Value): boolean;
  /** The name of one of the editor's icons, for the button that switches to this view. */
  readonly icon?: string;
  /** It shows by itself what was cut inside the value, or fetches that. */
  readonly handlesCuts?: boolean;
  /** True when it fetches all of this value by itself, so that no link to more is needed. */
  fetchesWhole?(value: Value): boolean;
  render(value: Value, context: ValueContext): Hiccup;
}

export type TagRenderer = (
  attributes: Attributes,
  children: readonly Hiccup[],
  context: RenderContext,
) => Hiccup;

export interface RendererEvents {
  /** Sent once for each renderer or tag that throws. */
  fault: { readonly culprit: string; readonly error: unknown };
  /** A whole result was drawn. */
  drawn: Value;
  add: Renderer;
}

/** The renderers and hiccup tags, ours and the user's alike. The latest to register wins. */
export class Renderers {
  readonly events = new Emitter<RendererEvents>();
  private registered: readonly Renderer[] = [];
  /**
   * The latest renderer of each name, so that registering a name again replaces the earlier one.
   */
  private renderers: readonly Renderer[] = [];
  private tags: readonly { readonly name: string; readonly render: TagRenderer }[] = [];
  private readonly reported = new WeakSet<object>();

  add(renderer: Renderer): Disposable {
    this.register([renderer, ...this.registered]);
    this.events.emit('add', renderer);
    return disposable(() => this.register(this.registered.filter((other) => other !== renderer)));
  }

  addTag(name: string, render: TagRenderer): Disposable {
    const tag = { name, render };
    this.tags = [tag, ...this.tags];
    return disposable(() => (this.tags = this.tags.filter((other) => other !== tag)));
  }

  tag(name: string): TagRenderer | undefined {
    return this.tags.find((tag) => tag.name === name)?.render;
  }

  matching(value: Value): Renderer | undefined {
    return this.renderers.find((renderer) => this.test(renderer, () => renderer.match(value)));
  }

  offeredFor(value: Value): Renderer[] {
    return this.renderers.filter((renderer) =>
      this.test(renderer, () => renderer.match(value) || renderer.offers?.(value) === true),
    );
  }

  /** Reports that a renderer or tag threw. Each `source` is reported only once. */
  blame(source: object, culprit: string, error: unknown): void {
    if (this.reported.has(source)) return;
    this.reported.add(source);
    this.events.emit('fault', { culprit, error });
  }

  private register(renderers: readonly Renderer[]): void {
    this.registered = renderers;
    this.renderers = renderers.filter(
      (one) => renderers.find(({ name }) => name === one.name) === one,
    );
  }

  private test(renderer: Renderer, question: () => boolean): boolean {
    try {
      return Boolean(question());
    } catch (error) {
      this.blame(renderer, `The renderer ${renderer.name}`, error);
      return false;
    }
  }
}
