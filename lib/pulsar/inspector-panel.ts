// The inspector's panel, with a section for pinned results and one for taps.

import etch, { type VirtualNode } from 'etch';
import { Disposables } from '../model/events';
import type { InspectorList, Section } from '../render/inspector-list';
import type { DockContent } from './dock';

const $ = etch.dom;

const SECTIONS: readonly { section: Section; title: string; hint: string }[] = [
  { section: 'pinned', title: 'Pinned', hint: 'Inspect a block, or pin any part of a result.' },
  { section: 'taps', title: 'Taps', hint: 'What the program sends to tap> appears here.' },
];

export class InspectorPanel implements DockContent {
  declare readonly element: HTMLElement;
  declare readonly refs: Record<Section, HTMLElement>;
  private readonly life = new Disposables();

  constructor(private readonly lists: Readonly<Record<Section, InspectorList>>) {
    etch.initialize(this);
    for (const { section } of SECTIONS) {
      this.life.add(lists[section].drawInto(this.refs[section], () => etch.updateSync(this)));
    }
  }

  update(): Promise<void> {
    return etch.update(this);
  }

  render(): VirtualNode {
    const sections = SECTIONS.map(({ section, title, hint }) => {
      const list = this.lists[section];
      const summary =
        list.size === 0
          ? hint
          : list.dropped > 0
            ? `the last ${list.size}; ${list.dropped} dropped`
            : '';
      return $(
        'section',
        { dataset: { section } },
        $(
          'div',
          { className: 'sodalite-toolbar' },
          $('strong', null, title),
          $('span', { className: 'sodalite-quiet' }, summary),
          $('button', {
            className: 'sodalite-button icon icon-trashcan',
            title: 'Clear',
            on: { click: () => list.clear() },
          }),
        ),
        $('div', { className: 'sodalite-entries', ref: section }),
      );
    });
    return $('div', { className: 'sodalite-inspector', tabIndex: -1 }, ...sections);
  }

  dispose(): void {
    this.life.dispose();
    etch.destroySync(this);
  }
}
