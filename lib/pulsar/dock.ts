// The base class of the console and the inspector, which makes them Pulsar pane items.

import { Emitter, type Disposable } from '../model/events';

export interface DockState {
  readonly deserializer: 'SodaliteDock';
  readonly uri: string;
}

export interface DockContent extends Disposable {
  readonly element: HTMLElement;
}

/** A pane item as Pulsar's workspace takes it. */
class DockItem {
  private readonly events = new Emitter<{ destroy: undefined }>();
  private destroyed = false;
  readonly element: HTMLElement;

  constructor(
    private readonly dock: Dock,
    private readonly content: DockContent,
  ) {
    this.element = content.element;
  }

  getTitle(): string {
    return this.dock.title;
  }

  getIconName(): string {
    return this.dock.icon;
  }

  getURI(): string {
    return this.dock.uri;
  }

  getDefaultLocation(): string {
    return this.dock.location();
  }

  getPreferredWidth(): number {
    return 440;
  }

  serialize(): DockState {
    return { deserializer: 'SodaliteDock', uri: this.dock.uri };
  }

  onDidDestroy(listener: () => void): Disposable {
    return this.events.on('destroy', listener);
  }

  destroy(): void {
    if (this.destroyed) return;
    this.destroyed = true;
    this.content.dispose();
    this.events.emit('destroy', undefined);
  }
}

/** A panel with at most one instance in each window. Its data is kept while it is closed. */
export abstract class Dock<Content extends DockContent = DockContent> implements Disposable {
  abstract readonly uri: string;
  abstract readonly title: string;
  abstract readonly icon: string;
  protected content: Content | undefined;
  private item: DockItem | undefined;
  private opening: Promise<unknown> | undefined;

  abstract location(): 'right' | 'bottom';
  protected abstract build(): Content;

  async open({ focus = false } = {}): Promise<void> {
    const item = this.item ?? this.create();
    // Two calls at once would each add the item to a pane.
    await (this.opening ??= atom.workspace
      .open(item, { activatePane: false, searchAllPanes: true })
      .finally(() => (this.opening = undefined)));
    const container = atom.workspace.paneContainerForItem(item);
    if (container && 'show' in container) container.show();
    if (!focus) return;
    atom.workspace.paneForItem(item)?.activate();
    item.element.focus();
  }

  /** Recreates the pane item in a restored window. Returns undefined if it already exists. */
  restore(): object | undefined {
    return this.item ? undefined : this.create();
  }

  dispose(): void {
    this.item?.destroy();
  }

  private create(): DockItem {
    this.content = this.build();
    this.item = new DockItem(this, this.content);
    this.item.onDidDestroy(() => (this.item = this.content = undefined));
    return this.item;
  }
}
