// Opens web pages in panes, and reuses the pane of a page with the same key.

import type { Page, Pages } from '../model/editor';
import type { Disposable } from '../model/events';
import type { PagePane } from './page-pane';

export class PulsarPages implements Pages, Disposable {
  private readonly panes = new Set<PagePane>();

  async show(page: Page): Promise<void> {
    const { workspace } = atom;
    const open = [...this.panes].find(({ key }) => key !== undefined && key === page.key);
    if (open) {
      open.show(page);
      if (page.reveal) workspace.paneForItem(open)?.activateItem(open);
      return;
    }
    const { PagePane } = require('./page-pane') as typeof import('./page-pane');
    const item = new PagePane(page);
    const [active, editing] = [workspace.getActivePane(), workspace.getCenter().getActivePane()];
    const beside = [...this.panes]
      .map((other) => workspace.paneForItem(other))
      .find((pane) => pane && !(pane === editing && workspace.getActiveTextEditor()));
    this.panes.add(item);
    item.onDidDestroy(() => this.panes.delete(item));

    const pane = beside ?? editing.splitRight();
    pane.addItem(item);
    if (page.reveal) pane.activateItem(item);
    // With the focus in a dock, commands still act on the centre's active pane.
    editing.activate();
    active.activate();
  }

  dispose(): void {
    for (const pane of this.panes) pane.destroy();
  }
}
