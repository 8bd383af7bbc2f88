// Draws documentation, and links to sources.

import type { SourceRef } from '../../model/failure';
import type { Hiccup } from '../../model/hiccup';
import { fileNameOf } from '../../model/text';
import type { Documentation } from '../../model/tooling';

/** A longer section starts folded. */
const OPEN_LINES = 8;

export function placeText({ file, line }: SourceRef): string {
  const name = fileNameOf(file);
  return line ? `${name}:${line}` : name;
}

export function placeLink(source: SourceRef | undefined): Hiccup {
  return source?.file ? ['<>', ' ', ['sodalite/link', { source }, placeText(source)]] : undefined;
}

/** A docstring's later lines carry the indentation of the code around it. */
function dedented(text: string): string {
  const [first = '', ...rest] = text.trim().split(/\r?\n/);
  const margin = rest.reduce(
    (least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least),
    Infinity,
  );
  return [first, ...rest.map((line) => line.slice(margin))].join('\n');
}

export function titleView(docs: Documentation): Hiccup {
  const { name, kind, remarks = [], source, links = [] } = docs;
  const words = [kind?.replace('-', ' '), ...remarks].filter(Boolean).join(', ');
  return [
    'div.sodalite-docs-title',
    ['strong', name],
    words && ['span.sodalite-quiet', ` ${words}`],
    placeLink(source),
    links.map(({ label, url }) => [
      '<>',
      ' ',
      ['a.sodalite-result-action', { href: url, title: url }, label],
    ]),
  ];
}

export function docsView(docs: Documentation): Hiccup {
  const { signatures, text, html, sections = [] } = docs;
  return [
    'div.sodalite-docs',
    titleView(docs),
    signatures.length > 0 && ['sodalite/code', signatures.join('\n')],
    text && ['div.sodalite-text.sodalite-docs-text', dedented(text)],
    html && ['sodalite/html', html],
    sections.map(({ title, code }) => [
      'details',
      { open: code.split('\n').length <= OPEN_LINES && code.length < 1000 },
      ['summary.sodalite-quiet', title],
      ['sodalite/code', code],
    ]),
  ];
}
