// The inspector's dock item. It stores the lists, and builds the panel when it is first opened.

import type { Inspector } from '../model/editor';
import type { Result } from '../model/result';
import { InspectorList, type Section } from '../render/inspector-list';
import type { Renderers } from '../render/registry';
import { Dock, type DockContent } from './dock';

export class InspectorDock extends Dock implements Inspector {
  readonly uri = 'atom://sodalite/inspector';
  readonly title = 'Inspector';
  readonly icon = 'search';
  private readonly lists: Readonly<Record<Section, InspectorList>>;

  constructor(renderers: Renderers) {
    super();
    this.lists = {
      pinned: new InspectorList('pinned', renderers),
      taps: new InspectorList('taps', renderers),
    };
  }

  location(): 'right' {
    return 'right';
  }

  add(section: Section, result: Result, key?: string): void {
    this.lists[section].add(result, key);
  }

  override dispose(): void {
    super.dispose();
    for (const list of Object.values(this.lists)) list.clear();
  }

  protected build(): DockContent {
    const { InspectorPanel } = require('./inspector-panel') as typeof import('./inspector-panel');
    return new InspectorPanel(this.lists);
  }
}
