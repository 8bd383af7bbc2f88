// Builds DOM nodes from hiccup, without ever parsing text as markup.

import { messageOf } from '../model/errors';
import type { Attributes, Hiccup } from '../model/hiccup';
import type { RenderContext } from './registry';

const SVG = 'http://www.w3.org/2000/svg';
const TAG =
  /^(<>|[a-z][\w:-]*(?:\/[\w?!*-]+)?|[\w-]+(?:\.[\w-]+)+\/[\w?!*-]+|(?=[.#]))((?:[.#][^\s.#]+)*)$/i;

/** These are set as DOM properties, because the attribute sets only the initial state. */
export const PROPERTIES: ReadonlySet<string> = new Set(['value', 'checked', 'selected']);

/**
 * These tags run or load code, and hiccup often comes from a REPL's data. Pass a DOM node to use
 * one.
 */
const REFUSED_TAGS = /^(?:.*:)?(script|webview|i?frame|object|embed|link|meta|base)$/i;
const URL_ATTRIBUTES = /^(.*href|src|.*action|to|from|values)$/i;

/**
 * The attributes that each node was built from, for patch.ts. A custom tag's contents are not
 * recorded.
 */
export type Blueprints = WeakMap<Node, { attributes: Attributes; tag?: string }>;

/** True for a name with no classes or id after it. */
export function isTagName(name: string): boolean {
  return TAG.exec(name)?.[1] === name;
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

function isAttributes(value: unknown): value is Attributes {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return !isPromise(value) && (prototype === null || Object.getPrototypeOf(prototype) === null);
}

function classNames(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(classNames);
  if (isAttributes(value)) return Object.keys(value).filter((name) => value[name]);
  return value ? String(value).split(/\s+/).filter(Boolean) : [];
}

function setStyle({ style }: HTMLElement | SVGElement, properties: Attributes): void {
  for (const [key, value] of Object.entries(properties)) {
    if (value === null || value === undefined) continue;
    const name = key.startsWith('--')
      ? key
      : key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    style.setProperty(name, String(value));
    // A bare number that the property refuses was meant as pixels.
    if (typeof value === 'number' && !style.getPropertyValue(name))
      style.setProperty(name, `${value}px`);
  }
}

/** The event that an attribute such as `onclick`, `onClick` or `on-click` listens to. */
export function eventOf(attribute: string): string | undefined {
  if (!/^on/i.test(attribute)) return undefined;
  return attribute.slice(2).replaceAll('-', '').toLowerCase().replace('doubleclick', 'dblclick');
}

function isScriptUrl(name: string, text: string): boolean {
  // Browsers skip blanks and control characters in a URL's scheme.
  return URL_ATTRIBUTES.test(name) && /(^|;)javascript:/i.test(text.replace(/[^!-\uffff]/g, ''));
}

function setAttribute(element: HTMLElement | SVGElement, name: string, value: unknown): void {
  const event = eventOf(name);
  if (name === 'class' || name === 'className') {
    element.classList.add(...classNames(value));
  } else if (name === 'style' && isAttributes(value)) {
    setStyle(element, value);
  } else if (event !== undefined) {
    // Text is never made into a handler.
    if (typeof value === 'function') element.addEventListener(event, value as EventListener);
  } else if (PROPERTIES.has(name) && name in element) {
    Object.assign(element, { [name]: value ?? '' });
  } else if (value !== false && value !== null && value !== undefined) {
    const text = value === true && !name.startsWith('aria-') ? '' : String(value);
    if (name !== 'key' && !isScriptUrl(name, text)) element.setAttribute(name, text);
  }
}

/** A middle click would open the link in a bare Electron window, so it acts as a plain click. */
export function openInBrowserOnly(link: Element): void {
  link.addEventListener('auxclick', (event) => {
    event.preventDefault();
    if ((event as MouseEvent).button === 1 && link.hasAttribute('href'))
      link.dispatchEvent(new window.MouseEvent('click', { bubbles: true, cancelable: true }));
  });
}

class Builder {
  constructor(
    private readonly context: RenderContext | undefined,
    private readonly blueprints?: Blueprints,
    private readonly owner = document,
  ) {}

  append(parent: Node, hiccup: unknown, inSvg: boolean): void {
    if (hiccup === null || hiccup === undefined || typeof hiccup === 'boolean') return;
    if (hiccup instanceof Node) {
      parent.appendChild(hiccup);
    } else if (isPromise(hiccup)) {
      parent.appendChild(this.placeholder(hiccup, inSvg));
    } else if (typeof hiccup === 'object' && Symbol.iterator in hiccup) {
      const items = Array.isArray(hiccup)
        ? (hiccup as unknown[])
        : [...(hiccup as Iterable<unknown>)];
      const tag = Array.isArray(hiccup) && typeof items[0] === 'string' ? TAG.exec(items[0]) : null;
      if (tag) this.appendElement(parent, tag[1] || 'div', tag[2]!, items.slice(1), inSvg);
      else for (const item of items) this.append(parent, item, inSvg);
    } else {
      parent.appendChild(document.createTextNode(String(hiccup)));
    }
  }

  private appendElement(
    parent: Node,
    name: string,
    selectors: string,
    rest: unknown[],
    inSvg: boolean,
  ): void {
    const given = isAttributes(rest[0]) ? (rest.shift() as Attributes) : {};
    if (name === '<>') return rest.forEach((child) => this.append(parent, child, inSvg));

    const classes = [...selectors.matchAll(/\.([^.#]+)/g)].map((match) => match[1]!);
    const id = /#([^.#]+)/.exec(selectors)?.[1];
    const attributes = selectors ? { id, ...given, class: [classes, given.class] } : given;
    if (name.includes('/') || this.context?.renderers.tag(name)) {
      return this.appendCustom(parent, name, attributes, rest as Hiccup[], inSvg);
    }
    if (REFUSED_TAGS.test(name)) return;
    const isSvg = inSvg || name === 'svg';
    const element = isSvg ? this.owner.createElementNS(SVG, name) : this.owner.createElement(name);
    if (name === 'a') openInBrowserOnly(element);
    for (const child of rest) this.append(element, child, isSvg && name !== 'foreignObject');
    // After the children, so that a select's value can find its option.
    for (const [key, value] of Object.entries(attributes)) setAttribute(element, key, value);
    this.blueprints?.set(element, { attributes });
    parent.appendChild(element);
  }

  private appendCustom(
    parent: Node,
    name: string,
    attributes: Attributes,
    children: Hiccup[],
    inSvg: boolean,
  ): void {
    const render = this.context?.renderers.tag(name);
    if (!render)
      return this.append(parent, ['span.sodalite-problem', `Unknown tag ${name}`], false);
    try {
      const last = parent.lastChild;
      new Builder(this.context).append(parent, render(attributes, children, this.context!), inSvg);
      if (parent.lastChild !== last)
        this.blueprints?.set(parent.lastChild!, { attributes, tag: name });
    } catch (error) {
      this.context!.renderers.blame(render, `The tag ${name}`, error);
      this.append(parent, ['span.sodalite-problem', `${name}: ${messageOf(error)}`], false);
    }
  }

  private placeholder(promise: PromiseLike<unknown>, inSvg: boolean): Node {
    const waiting = inSvg ? document.createElementNS(SVG, 'g') : element(['span.sodalite-waiting']);
    const show = (hiccup: unknown): void => {
      const fragment = document.createDocumentFragment();
      new Builder(this.context).append(fragment, hiccup, inSvg);
      waiting.replaceWith(fragment);
    };
    Promise.resolve(promise)
      .then(show)
      .catch((error: unknown) => show(['span.sodalite-problem', messageOf(error)]));
    return waiting;
  }
}

/** Turns hiccup into DOM nodes. Strings become text nodes, never markup. */
export function toDom(
  hiccup: Hiccup,
  context?: RenderContext,
  blueprints?: Blueprints,
): DocumentFragment {
  const fragment = document.createDocumentFragment();
  new Builder(context, blueprints).append(fragment, hiccup, false);
  return fragment;
}

/** Builds hiccup that is a single HTML element, and returns that element. */
export function element(hiccup: Hiccup, context?: RenderContext): HTMLElement {
  const made = toDom(hiccup, context).firstChild as HTMLElement;
  made.remove();
  return made;
}

/** Builds hiccup in a document of its own, where no element loads anything. */
export function inertElement(hiccup: Hiccup): HTMLElement {
  const owner = document.implementation.createHTMLDocument();
  new Builder(undefined, undefined, owner).append(owner.body, ['div', {}, hiccup], false);
  return owner.body.firstChild as HTMLElement;
}
