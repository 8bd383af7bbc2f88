// Draws one node of an explorable value, with its children, views and actions.

import { messageOf } from '../model/errors';
import type { Hiccup } from '../model/hiccup';
import type { Value } from '../model/value';
import { prettyPrint } from '../model/value-text';
import { click, iconButton, moreLink, remainder } from './controls';
import { element, isPromise, toDom } from './hiccup';
import { preview, token } from './preview';
import type { Renderer, ValueContext } from './registry';
import { tearDown } from './teardown';

const ROOT_WIDTH = 400;
const ROW_WIDTH = 160;
const KEY_WIDTH = 60;
const ROWS_AT_ONCE = 100;
const CHARACTERS_AT_ONCE = 20_000;

/** Where a node stands in its tree. */
export interface TreePosition {
  /** The keys and indexes from the root. Undefined past something that `get-in` cannot enter. */
  readonly steps: readonly (Value | number)[] | undefined;
  readonly label?: Node;
  readonly isRoot?: boolean;
  /** The renderer whose view contains this tree. It is not applied again, which would never end. */
  readonly within?: Renderer;
}

type View = 'tree' | 'text' | Renderer;

const nodes = new WeakMap<Element, ValueNode>();

export function nodeOf(target: Element | null | undefined): ValueNode | undefined {
  const found = target?.closest('.sodalite-node');
  return found ? nodes.get(found) : undefined;
}

/** One value in a tree: a row, and under it the children, the text or a renderer's view. */
export class ValueNode {
  readonly element = element(['div.sodalite-node', { role: 'treeitem', tabindex: -1 }]);
  private row!: HTMLElement;
  private body: HTMLElement | undefined;
  private view: View;
  private expandable = false;
  private isFetched = false;

  constructor(
    public value: Value,
    private readonly context: ValueContext,
    private readonly place: TreePosition,
  ) {
    nodes.set(this.element, this);
    const renderer = context.renderers.matching(value);
    this.view = renderer && renderer !== place.within ? renderer : 'tree';
    this.draw();
  }

  get isOpen(): boolean {
    return this.body !== undefined;
  }

  /** Returns false when there was nothing to change. */
  setOpen(open: boolean): boolean {
    if (this.view !== 'tree' || !this.expandable || open === this.isOpen) return false;
    tearDown(this.body);
    this.body?.remove();
    this.body = open
      ? this.element.appendChild(element(['div.sodalite-children', { role: 'group' }]))
      : undefined;
    if (this.body) this.fill(this.body);
    this.drawRow();
    return true;
  }

  nextView(): void {
    const views = this.views();
    this.show(views[(views.indexOf(this.view) + 1) % views.length]!);
  }

  copy(): void {
    const { host } = this.context;
    const print = (value: Value): string =>
      this.view === 'text' ? prettyPrint(value) : value.text;
    // An expired value is still worth copying as far as it was fetched.
    void this.value
      .whole()
      .catch(() => this.value)
      .then((value) => host.copy(print(value), !value.isWhole));
  }

  copyPath(): void {
    if (this.place.steps) this.context.host.copy(this.value.notation.path(this.place.steps));
  }

  define(): void {
    this.context.host.define(this.value);
  }

  inspect(): void {
    this.context.host.inspect(this.value);
  }

  /** The buttons are built only for the rows that the pointer or the focus visits. */
  showActions(): void {
    if (this.row.querySelector(':scope > .sodalite-actions')) return;
    const viewButton = (view: View): Hiccup => {
      const [icon, name] =
        view === 'tree'
          ? ['list-unordered', view]
          : view === 'text'
            ? ['code', view]
            : [view.icon ?? 'eye', view.name];
      return iconButton(
        icon,
        `Show as ${name}`,
        () => this.show(view),
        view === this.view ? 'selected' : undefined,
      );
    };
    const hasPath = (this.place.steps?.length ?? 0) > 0;
    const hasViews = this.expandable || this.view !== 'tree' || this.views().length > 2;
    this.row.append(
      element([
        'span.sodalite-actions',
        hasViews && this.views().map(viewButton),
        iconButton('clippy', 'Copy', () => this.copy()),
        hasPath && iconButton('location', 'Copy path', () => this.copyPath()),
        iconButton('tag', 'Define as a var', () => this.define()),
        iconButton('pin', 'Pin in the inspector', () => this.inspect()),
      ]),
    );
  }

  private views(): View[] {
    return ['tree', 'text', ...this.context.renderers.offeredFor(this.value)];
  }

  private show(view: View): void {
    const hadFocus = this.element.contains(document.activeElement);
    this.view = view;
    this.draw();
    this.setOpen(true);
    this.showActions();
    if (hadFocus) this.element.focus({ preventScroll: true });
  }

  private draw(): void {
    tearDown(this.element);
    this.body = undefined;
    this.row = element(['div.sodalite-row']);
    this.element.replaceChildren(this.row);
    const content =
      this.view === 'tree'
        ? undefined
        : this.view === 'text'
          ? this.prettyText()
          : this.rendered(this.view);
    if (!content) {
      this.view = 'tree';
      return this.drawRow();
    }
    this.element.removeAttribute('aria-expanded');
    this.row.className = 'sodalite-row sodalite-view-row';
    this.row.append(toDom([this.place.label, ['div.sodalite-view', content, this.restOfView()]]));
    this.showActions();
  }

  private drawRow(): void {
    const { value, place, isOpen } = this;
    const line = preview(value, place.isRoot ? ROOT_WIDTH : ROW_WIDTH);
    // A line that is shorter than its limit can still be too wide for its pane.
    const isLong =
      !line.complete ||
      (value.kind === 'string' && value.content?.includes('\n')) ||
      line.element.textContent!.length > KEY_WIDTH;
    this.expandable = value.childCount > 0 || value.cut || value.links.length > 0 || isLong;
    const flip = click(() => this.setOpen(!this.isOpen));
    const toggle = [
      'button.sodalite-toggle',
      { 'aria-expanded': String(isOpen), 'aria-label': 'Expand', tabindex: -1, onclick: flip },
    ];
    const openAndFetch = async (): Promise<void> => {
      await value.fetchMore();
      this.setOpen(true);
      this.body?.querySelector<HTMLElement>(':scope > .sodalite-more.sodalite-fetched')?.click();
    };
    // A clicked toggle or link is about to be replaced, which would drop the focus.
    if (this.row.contains(document.activeElement)) this.element.focus({ preventScroll: true });
    const hadActions = this.row.querySelector(':scope > .sodalite-actions') !== null;
    const more = !isOpen && value.cut && value.isLive && moreLink('more', openAndFetch);
    this.row.replaceChildren(
      toDom([this.expandable ? toggle : ['span.sodalite-bullet'], place.label, line.element, more]),
    );
    if (this.expandable) this.element.setAttribute('aria-expanded', String(isOpen));
    if (hadActions) this.showActions();
  }

  private fill(body: HTMLElement): void {
    const links = this.value.links.map((link) => this.linkRow(link));
    body.append(...links);
    const text = this.value.isBranch ? undefined : element(['div.sodalite-text']);
    if (text && (this.value.cut || links.length === 0 || !preview(this.value, KEY_WIDTH).complete))
      body.prepend(text);
    this.appendPart(body, links[0] ?? null, text, 0);
  }

  /** Draws one batch of children or text, starting at `from`, and then a link to the rest. */
  private appendPart(
    body: HTMLElement,
    before: Node | null,
    text: HTMLElement | undefined,
    from: number,
  ): void {
    const { value } = this;
    const isProse = value.kind === 'string' || value.kind === 'text';
    const whole = text ? ((isProse ? value.content : undefined) ?? value.text) : '';
    const have = text ? whole.length : value.size;
    const to = Math.min(have, from + (text ? CHARACTERS_AT_ONCE : ROWS_AT_ONCE));
    if (text) text.append(token(whole.slice(from, to), value.kind));
    else for (let index = from; index < to; index++) body.insertBefore(this.child(index), before);

    const rest = toDom(
      remainder(value, to, have, async () => {
        if (to >= have) await value.fetchMore();
        const hadFocus = rest === document.activeElement;
        rest?.remove();
        this.appendPart(body, before, text, to);
        if (hadFocus)
          (body.querySelector<HTMLElement>(':scope > .sodalite-more') ?? this.element).focus();
      }),
    ).firstElementChild;
    if (!rest) return;
    rest.classList.toggle('sodalite-fetched', to < have);
    body.insertBefore(rest, before);
  }

  private child(index: number): HTMLElement {
    const { value, place } = this;
    const key = value.isKeyed ? value.child(2 * index) : undefined;
    const item = value.child(key ? 2 * index + 1 : index);
    const isIndexed = value.kind === 'vector' || value.kind === 'list';
    const step = key ?? (value.kind === 'vector' ? index : value.kind === 'set' ? item : undefined);
    const steps = step === undefined || !place.steps ? undefined : [...place.steps, step];
    const label = key
      ? this.keyLabel(key)
      : isIndexed
        ? element(['span.sodalite-index', { 'data-index': index }])
        : undefined;
    return new ValueNode(item, this.context, { steps, label }).element;
  }

  private keyLabel(key: Value): Node {
    const line = preview(key, KEY_WIDTH);
    const isPlain = line.complete && key.isWhole;
    return element(['span.sodalite-key', isPlain ? line.element : this.context.render(key), ' ']);
  }

  /** Metadata, `datafy` and the like are asked for only when their row is opened. */
  private linkRow(link: string): HTMLElement {
    const label = (): HTMLElement => element(['span.sodalite-key.sodalite-quiet', link, ' ']);
    const follow = async (): Promise<void> => {
      try {
        const node = new ValueNode(await this.value.follow(link), this.context, {
          steps: undefined,
          label: label(),
        });
        const hadFocus = row.contains(document.activeElement);
        row.replaceWith(node.element);
        node.setOpen(true);
        if (hadFocus) node.element.focus();
      } catch (error) {
        row.replaceChildren(label(), element(['span.sodalite-problem', messageOf(error)]));
      }
    };
    const row = element([
      'div.sodalite-row',
      [
        'a.sodalite-link',
        { role: 'button', tabindex: -1, onclick: click(() => void follow()) },
        link,
      ],
    ]);
    return row;
  }

  private prettyText(): Node {
    const text = prettyPrint(this.value);
    const limit = 10 * CHARACTERS_AT_ONCE;
    return element(['div.sodalite-text', text.slice(0, limit), text.length > limit && '…']);
  }

  /** Draws the value with a renderer. If that throws or rejects, the tree is shown instead. */
  private rendered(renderer: Renderer): Node | undefined {
    const { value, context } = this;
    const blame = (error: unknown): undefined =>
      void context.renderers.blame(renderer, `The renderer ${renderer.name}`, error);
    const render = (other: Value): Node =>
      other === value
        ? new ValueNode(value, context, { steps: [], within: renderer }).element
        : context.render(other);
    const own = { ...context, render };
    const draw = (hiccup: unknown): Node => {
      if (hiccup === undefined) throw new Error('render returned nothing');
      return toDom(hiccup as Hiccup, own);
    };
    try {
      const hiccup = renderer.render(value, own);
      if (!isPromise(hiccup)) return draw(hiccup);
      const fallBack = (error: unknown): undefined => {
        this.view = 'tree';
        this.draw();
        return blame(error);
      };
      return toDom(Promise.resolve(hiccup).then(draw).catch(fallBack));
    } catch (error) {
      return blame(error);
    }
  }

  private restOfView(): Hiccup {
    const { value, view } = this;
    if (typeof view === 'object' && view.fetchesWhole?.(value)) return undefined;
    // A renderer that reads the value as plain data cannot tell that a part of it was cut.
    if (typeof view === 'object' && !view.handlesCuts && !value.cut && !value.isWhole) {
      if (!value.isLive || this.isFetched)
        return ['span.sodalite-quiet', 'Parts of this value were cut.'];
      return moreLink('Parts of this value were cut. Fetch the rest', async () => {
        this.value = await value.whole();
        this.isFetched = true;
        this.draw();
      });
    }
    return remainder(value, value.size, value.size, async () => {
      await value.fetchMore();
      this.draw();
    });
  }
}
