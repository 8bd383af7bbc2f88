// The console's panel: a toolbar, the scrollback and the prompt.

import etch, { type VirtualNode } from 'etch';
import type { App } from '../app/app';
import { breakEvaluation } from '../features/evaluate/interrupt';
import { disposable, Disposables } from '../model/events';
import type { ConsoleLog } from '../render/console-log';
import { ConsoleView, type ConsoleFilter } from '../render/console-view';
import type { DockContent } from './dock';
import { PromptEditor } from './prompt-editor';

const $ = etch.dom;

export class ConsolePanel implements DockContent {
  declare readonly element: HTMLElement;
  declare readonly refs: { body: HTMLElement };
  readonly prompt: PromptEditor;
  private readonly life = new Disposables();
  private readonly view: ConsoleView;
  private filter: ConsoleFilter = { text: '', name: '' };

  constructor(
    private readonly log: ConsoleLog,
    private readonly app: App,
  ) {
    this.view = this.life.add(new ConsoleView(log, app.renderers));
    this.prompt = this.life.add(new PromptEditor(app));
    etch.initialize(this);
    this.refs.body.append(this.view.element, this.prompt.element);

    let names = log.names.size;
    this.life.add(
      log.events.on('change', () => {
        if (names === log.names.size) return;
        names = log.names.size;
        this.setFilter(log.names.has(this.filter.name) ? {} : { name: '' });
      }),
    );
    const resizes = new ResizeObserver(() => this.view.follow());
    resizes.observe(this.view.element);
    this.life.add(disposable(() => resizes.disconnect()));
    this.life.add(disposable(() => etch.destroySync(this)));
  }

  update(): Promise<void> {
    return etch.update(this);
  }

  render(): VirtualNode {
    const valueOf = (event: Event): string => (event.target as HTMLInputElement).value;
    const button = (icon: string, title: string, action: () => unknown): VirtualNode =>
      $('button', {
        className: `sodalite-button icon icon-${icon}`,
        title,
        on: { click: () => this.app.attempt(action) },
      });
    const names = [...this.log.names];
    return $(
      'div',
      { className: 'sodalite-console', tabIndex: -1, on: { focus: () => this.prompt.focus() } },
      $(
        'div',
        { className: 'sodalite-toolbar' },
        $('input', {
          className: 'input-search native-key-bindings',
          type: 'search',
          placeholder: 'Filter',
          on: { input: (event: Event) => this.setFilter({ text: valueOf(event) }) },
        }),
        $(
          'select',
          {
            className: 'input-select',
            title: 'Connection',
            hidden: names.length < 2,
            on: { change: (event: Event) => this.setFilter({ name: valueOf(event) }) },
          },
          ...['', ...names].map((name) =>
            $('option', { value: name, selected: name === this.filter.name }, name || 'All'),
          ),
        ),
        button('primitive-square', 'Interrupt', () => breakEvaluation(this.app)),
        button('trashcan', 'Clear', () => this.log.clear()),
      ),
      $('div', { className: 'sodalite-panel-body', ref: 'body' }),
    );
  }

  dispose(): void {
    this.life.dispose();
  }

  private setFilter(change: Partial<ConsoleFilter>): void {
    const { text, name } = this.filter;
    this.filter = { text, name, ...change };
    if (this.filter.text !== text || this.filter.name !== name) this.view.setFilter(this.filter);
    etch.updateSync(this);
  }
}
