// Draws a recording's calls as a tree that can be searched. Each level is fetched when it is opened.

import type { Connection } from '../../app/connections/connection';
import { resultOf } from '../../app/results';
import type { Opened, TreeCall, TreePage } from '../../model/debugging';
import { messageOf } from '../../model/errors';
import { disposable, type Disposables } from '../../model/events';
import type { Hiccup } from '../../model/hiccup';
import type { Result } from '../../model/result';
import { click, moreLink } from '../../render/controls';
import { element, toDom } from '../../render/hiccup';
import { CUT_REASONS } from './bar';
import { callDebugger } from './helper';

/** The tree starts out open for as long as there is one call to follow, up to this depth. */
const OPEN_LEVELS = 3;
const TYPING_MS = 200;

interface Source {
  readonly connection: Connection;
  readonly view: string;
  readonly opened: Opened;
  readonly life: Disposables;
}

class CallTree {
  constructor(
    private readonly source: Source,
    private readonly go: (step: number) => void,
  ) {}

  draw(): Hiccup {
    const { cut, skipped } = this.source.opened;
    const content = element(['div', this.level(undefined, OPEN_LEVELS)]);
    let timer: ReturnType<typeof setTimeout> | undefined;
    const oninput = (event: Event): void => {
      const text = (event.target as HTMLInputElement).value.trim();
      clearTimeout(timer);
      timer = setTimeout(
        () => content.replaceChildren(text ? this.found(text) : this.level(undefined, OPEN_LEVELS)),
        TYPING_MS,
      );
    };
    return [
      'div.sodalite-call-tree',
      cut && ['div.sodalite-step-warning', CUT_REASONS[cut]],
      skipped.map(({ name, reason }) => [
        'div.sodalite-step-warning',
        `${name} was not recorded: ${reason}.`,
      ]),
      [
        'input.input-search.native-key-bindings',
        { type: 'search', placeholder: 'Search by function or value', oninput },
      ],
      content,
    ];
  }

  private level(call: number | undefined, levels: number): HTMLElement {
    const { connection, view } = this.source;
    return this.list(levels, (from) =>
      callDebugger(connection, 'debug-tree/children', { view, call, from }),
    );
  }

  private found(text: string): HTMLElement {
    const { connection, view } = this.source;
    return this.list(0, (from) =>
      callDebugger(connection, 'debug-tree/search', { view, text, from }, { interruptible: true }),
    );
  }

  private list(levels: number, fetch: (from?: number) => Promise<TreePage>): HTMLElement {
    const list = element(['div', ['span.sodalite-waiting']]);
    const add = async (from?: number): Promise<void> => {
      const { calls, next } = await fetch(from);
      // That is the spinner, or the link to this page.
      list.lastChild!.remove();
      list.append(
        toDom([
          calls.map((call) => this.row(call, calls.length === 1 ? levels : 0)),
          calls.length === 0 && ['span.sodalite-quiet', 'No call matches.'],
          next !== undefined && moreLink('more', () => add(next)),
        ]),
      );
    };
    add().catch((error: unknown) =>
      list.replaceChildren(element(['span.sodalite-problem', messageOf(error)])),
    );
    return list;
  }

  private row({ id, name, args, result, threw, children, step }: TreeCall, levels: number): Hiccup {
    const inner = element(['div.sodalite-tree-calls']);
    const setOpen = (isOpen: boolean): void => {
      toggle.setAttribute('aria-expanded', String(isOpen));
      inner.replaceChildren(...(isOpen ? [this.level(id, levels - 1)] : []));
    };
    const toggle = element([
      'button.sodalite-toggle',
      {
        disabled: children === 0,
        'aria-label': `The calls that ${name} made`,
        onclick: click(() => setOpen(!inner.hasChildNodes())),
      },
    ]);
    setOpen(children > 0 && levels > 0);
    const shortName = name.replace(/^[^/ ]+\//, '');
    return [
      'div.sodalite-tree-call',
      toggle,
      [
        'button.sodalite-tree-label',
        {
          title: `${[name, ...args].join(' ')}\n${result ?? ''}`,
          onclick: click(() => this.go(step)),
        },
        ['span.sodalite-tree-name', shortName],
        ['span.sodalite-tree-values', args.map((text) => ` ${text}`)],
        ['span.sodalite-quiet', threw ? ' threw ' : ' → '],
        ['span.sodalite-tree-values', { class: { 'sodalite-problem': threw } }, result ?? '…'],
      ],
      inner,
    ];
  }
}

/** `go` shows a step. */
export function callTree(source: Source, go: (step: number) => void): Result {
  const tree = new CallTree(source, go);
  const result = resultOf('Call tree', source.connection.host, {
    type: 'view',
    draw: () => tree.draw(),
  });
  const closed = ['span.sodalite-quiet', 'The recording is closed.'];
  source.life.add(disposable(() => result.set({ type: 'view', draw: () => closed })));
  return result;
}
