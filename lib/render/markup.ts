// Sanitises HTML, Markdown and hiccup that come from a REPL.

import createPurifier from 'dompurify';
import type MarkdownIt from 'markdown-it';
import type { Hiccup } from '../model/hiccup';
import type { Value } from '../model/value';
import { click } from './controls';
import { element, inertElement, openInBrowserOnly } from './hiccup';

/**
 * Pulsar's page has Node, so anything that can run, load a page or restyle the editor is removed.
 */
const POLICY = {
  RETURN_DOM_FRAGMENT: true as const,
  FORBID_TAGS: ['style', 'form', 'map', 'area'],
  FORBID_ATTR: ['style', 'id', 'name'],
  ALLOWED_URI_REGEXP: /^(?:https?:|mailto:|#|[^:/\\]*$)/i,
};

/** Holds the place of an embedded value while the hiccup around it is sanitised. */
const SLOT = 'data-sodalite-slot';

const LOADING_ATTRIBUTE = /^(src|srcset|poster|background|(.*:)?href)$/i;
const EMBEDDED_IMAGE = /^\s*data:image\//i;

/** CSS that names a resource outside the markup. An escape could spell such a function. */
const LOADING_CSS = /\\|(url|src|image|image-set)\((?!\s*["']?(#|data:image\/))|image-set\(/i;

/** The attributes whose text is only ever shown, and so cannot be CSS. */
const PLAIN_ATTRIBUTE = /^(title|alt|href|value|placeholder|label|(aria|data)-.*)$/i;

/** Stands in for a picture on the web, which is requested only when the user clicks. */
function imageLink(image: Element, url: string): HTMLElement {
  const load = (): void => {
    image.setAttribute('src', url);
    link.replaceWith(image);
  };
  const label = ['Load image', image.getAttribute('alt'), `from ${url.split('/')[2]}`];
  const link = element([
    'a.sodalite-link.sodalite-unloaded',
    { role: 'button', tabindex: -1, title: url, onclick: click(load) },
    label.filter(Boolean).join(' '),
  ]);
  return link;
}

function withoutLoadingCss(node: HTMLElement): void {
  const { style } = node;
  const kept = Array.from(style ?? [], (name) => `${name}: ${style.getPropertyValue(name)}`);
  node.setAttribute('style', kept.filter((one) => !LOADING_CSS.test(one)).join('; '));
}

/** Removes whatever would make an element request something by itself. */
function disarm(node: Element): void {
  const isLink = node.localName === 'a';
  const url = node.localName === 'img' ? node.getAttribute('src') : null;
  for (const { name, value } of [...node.attributes]) {
    if (LOADING_ATTRIBUTE.test(name)) {
      const isHarmless = name.endsWith('href')
        ? isLink ||
          EMBEDDED_IMAGE.test(value) ||
          (value.startsWith('#') && !/image/i.test(node.localName))
        : name !== 'srcset' && EMBEDDED_IMAGE.test(value);
      if (!isHarmless) node.removeAttribute(name);
    } else if (!PLAIN_ATTRIBUTE.test(name) && LOADING_CSS.test(value)) {
      if (name === 'style') withoutLoadingCss(node as HTMLElement);
      else node.removeAttribute(name);
    }
  }
  if (isLink) openInBrowserOnly(node);
  if (url && /^https?:\/\//i.test(url)) node.replaceWith(imageLink(node, url));
}

/** The fragment belongs to an inert document until it is shown, so nothing loads meanwhile. */
function sanitised(markup: string | Node, policy: typeof POLICY): DocumentFragment {
  const fragment = createPurifier(window).sanitize(markup, policy);
  for (const node of fragment?.querySelectorAll('*') ?? []) disarm(node);
  return fragment ?? document.createDocumentFragment();
}

/** Markup from a REPL, without its scripts, handlers and `javascript:` links. */
export function sanitisedHtml(html: string): DocumentFragment {
  return sanitised(html, POLICY);
}

export function sanitisedMarkdown(markdown: string): DocumentFragment {
  const Parser = require('markdown-it') as typeof MarkdownIt | { default: typeof MarkdownIt };
  const parser = new ('default' in Parser ? Parser.default : Parser)({ html: true, linkify: true });
  return sanitisedHtml(parser.render(markdown));
}

/** A part of hiccup that asks for a view: by its metadata, or as `[:portal.viewer/code "…"]`. */
function embeddedIn(value: Value): Value | undefined {
  if (value.viewer && value.viewer !== 'hiccup') return value;
  if (value.kind !== 'vector' || value.size < 2) return undefined;
  const viewer = /^:portal\.viewer\/(.+)/.exec(value.child(0).ownText ?? '')?.[1];
  return viewer ? value.children.at(-1)!.viewedAs(viewer) : undefined;
}

/** Only a vector that starts with a keyword is an element, so no text is taken for a tag. */
function hiccupOf(value: Value, embedded: Value[], isRoot = false): Hiccup {
  const part = embeddedIn(value);
  if (part && !(isRoot && part === value)) return ['span', { [SLOT]: embedded.push(part) - 1 }];
  const [head, ...rest] = value.children;
  const convert = (child: Value): Hiccup => hiccupOf(child, embedded);
  if (value.kind === 'nil') return null;
  if (!value.isBranch || value.isKeyed) return value.content ?? value.text;
  if (value.kind !== 'vector' || head?.kind !== 'keyword')
    return ['<>', ...value.children.map(convert)];
  const attributes = rest[0]?.kind === 'map' && !rest[0].viewer ? rest.shift()!.toJS() : {};
  return [head.text.slice(1), attributes as Record<string, unknown>, ...rest.map(convert)];
}

/**
 * Sanitises a REPL's value as hiccup. Inline styles are kept, so show it in a box that clips.
 * `render` draws the parts that ask for a view of their own, such as a chart.
 */
export function sanitisedHiccup(
  value: Value,
  render: (part: Value) => Node | string = (part) => part.text,
): DocumentFragment {
  const embedded: Value[] = [];
  const fragment = sanitised(inertElement(hiccupOf(value, embedded, true)), {
    ...POLICY,
    FORBID_ATTR: ['id', 'name'],
  });
  for (const slot of fragment.querySelectorAll(`[${SLOT}]`)) {
    const part = embedded[Number(slot.getAttribute(SLOT))];
    if (part) slot.replaceWith(render(part));
  }
  return fragment;
}
