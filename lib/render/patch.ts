// Updates existing DOM nodes to match new hiccup.

import type { Attributes, Hiccup } from '../model/hiccup';
import { eventOf, PROPERTIES, toDom, type Blueprints } from './hiccup';
import type { RenderContext } from './registry';
import { tearDown } from './teardown';

/** Two elements with the same tag are treated as the same element when these attributes match. */
const IDENTITY = ['key', 'id', 'name', 'type', 'placeholder'];

function listeners(attributes: Attributes): [type: string, listener: EventListener][] {
  return Object.entries(attributes).flatMap(([name, value]) => {
    const type = eventOf(name);
    return type !== undefined && typeof value === 'function'
      ? [[type, value as EventListener]]
      : [];
  });
}

function discarded(node: ChildNode): ChildNode {
  if (node.nodeType === Node.ELEMENT_NODE) tearDown(node as Element);
  return node;
}

/** Reuses existing elements, so that focus, caret and scroll position are kept. */
export class Patcher {
  private readonly blueprints: Blueprints = new WeakMap();
  private keepsTyping = false;

  constructor(private readonly context?: RenderContext) {}

  /** With `keepTyping`, the focused input keeps its text, which is newer than the hiccup's. */
  draw(container: Element, hiccup: Hiccup, { keepTyping = false } = {}): void {
    this.keepsTyping = keepTyping;
    this.patchChildren(container, toDom(hiccup, this.context, this.blueprints));
  }

  private isSame(old: Node, fresh: Node): boolean {
    if (old.nodeType === Node.TEXT_NODE) return fresh.nodeType === Node.TEXT_NODE;
    const [before, after] = [this.blueprints.get(old), this.blueprints.get(fresh)];
    if (!before || !after || before.tag !== after.tag || old.nodeName !== fresh.nodeName)
      return false;
    // A custom tag is reused only when it has a key.
    if (before.tag !== undefined && before.attributes.key === undefined) return false;
    return IDENTITY.every((name) => before.attributes[name] === after.attributes[name]);
  }

  /** True when `fresh` has a place for the focused element, which is in `old`. */
  private takesFocus(old: Node, fresh: Node): boolean {
    if (!this.isSame(old, fresh)) return false;
    const inner = this.focusedChild(old);
    if (!inner || this.blueprints.get(old)?.tag !== undefined) return true;
    return [...fresh.childNodes].some((child) => this.takesFocus(inner, child));
  }

  private focusedChild(parent: Node): ChildNode | undefined {
    const { activeElement } = document;
    return [...parent.childNodes].find((child) => child.contains(activeElement));
  }

  /**
   * Moving a node would blur it, so the focused child stays and the others are patched around it.
   */
  private patchChildren(parent: Node, from: Node): void {
    const [olds, freshes] = [[...parent.childNodes], [...from.childNodes]];
    const anchor = this.focusedChild(parent);
    const at = anchor ? olds.indexOf(anchor) : -1;
    const to =
      anchor &&
      [at, at + freshes.length - olds.length, ...freshes.keys()].find(
        (index) => freshes[index] && this.takesFocus(anchor, freshes[index]),
      );
    if (!anchor || to === undefined) return this.patchRun(parent, olds, freshes, null);
    this.patchRun(parent, olds.slice(0, at), freshes.slice(0, to), anchor);
    this.patchNode(anchor, freshes[to]!);
    this.patchRun(parent, olds.slice(at + 1), freshes.slice(to + 1), null);
  }

  private patchRun(parent: Node, olds: ChildNode[], freshes: Node[], before: Node | null): void {
    for (const [index, fresh] of freshes.entries()) {
      const old = olds[index];
      if (!old) parent.insertBefore(fresh, before);
      else if (this.isSame(old, fresh)) this.patchNode(old, fresh);
      else discarded(old).replaceWith(fresh);
    }
    for (const old of olds.slice(freshes.length)) discarded(old).remove();
  }

  private patchNode(old: Node, fresh: Node): void {
    if (old.nodeType === Node.TEXT_NODE) {
      if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
      return;
    }
    const [before, after] = [this.blueprints.get(old)!, this.blueprints.get(fresh)!];
    if (after.tag !== undefined) return;
    const [element, model] = [old as Element, fresh as Element];
    for (const { name } of [...element.attributes]) {
      // The user toggles `open`, so it is kept unless the hiccup set it.
      const isUsers = name === 'open' && !(name in before.attributes);
      if (!model.hasAttribute(name) && !isUsers) element.removeAttribute(name);
    }
    for (const { name, value } of model.attributes)
      if (element.getAttribute(name) !== value) element.setAttribute(name, value);
    for (const [type, listener] of listeners(before.attributes))
      element.removeEventListener(type, listener);
    for (const [type, listener] of listeners(after.attributes))
      element.addEventListener(type, listener);
    this.blueprints.set(old, after);
    // Read before the children are moved, because a select loses its value with its options.
    const live = [...PROPERTIES]
      .filter((name) => name in after.attributes && name in element)
      .map((name) => [name, Reflect.get(model, name)] as const);
    this.patchChildren(old, fresh);
    for (const [name, value] of live) this.setProperty(element as HTMLInputElement, name, value);
  }

  private setProperty(input: HTMLInputElement, name: string, value: unknown): void {
    const hasFocus = input === document.activeElement;
    if (Reflect.get(input, name) === value || (hasFocus && this.keepsTyping)) return;
    const { selectionStart, selectionEnd } = input;
    Reflect.set(input, name, value);
    if (hasFocus && typeof selectionStart === 'number')
      input.setSelectionRange(selectionStart, selectionEnd);
  }
}
