// Sanitises HTML, Markdown and hiccup that come from a REPL.

import createPurifier from 'dompurify';
import type MarkdownIt from 'markdown-it';
import type { Hiccup } from '../model/hiccup';
import type { Value } from '../model/value';
import { element } from './hiccup';

/**
 * Pulsar's page has Node, so anything that can run, load a page or restyle the editor is removed.
 */
const POLICY = {
  RETURN_DOM_FRAGMENT: true as const,
  FORBID_TAGS: ['style', 'form'],
  FORBID_ATTR: ['style', 'id', 'name'],
  ALLOWED_URI_REGEXP: /^(?:https?:|mailto:|#|[^:/\\]*$)/i,
};

function sanitised(markup: string | Node, policy: typeof POLICY): DocumentFragment {
  return createPurifier(window).sanitize(markup, policy) ?? document.createDocumentFragment();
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

/** Only a vector that starts with a keyword is an element, so no text is taken for a tag. */
function hiccupOf(value: Value): Hiccup {
  const [head, ...rest] = value.children;
  if (value.kind === 'nil') return null;
  if (!value.isBranch || value.isKeyed) return value.content ?? value.text;
  if (value.kind !== 'vector' || head?.kind !== 'keyword')
    return ['<>', ...value.children.map(hiccupOf)];
  const attributes = rest[0]?.kind === 'map' ? rest.shift()!.toJS() : {};
  return [head.text.slice(1), attributes as Record<string, unknown>, ...rest.map(hiccupOf)];
}

/** Sanitises a REPL's value as hiccup. Inline styles are kept, so show it in a box that clips. */
export function sanitisedHiccup(value: Value): DocumentFragment {
  return sanitised(element(['div', {}, hiccupOf(value)]), {
    ...POLICY,
    FORBID_ATTR: ['id', 'name'],
  });
}
