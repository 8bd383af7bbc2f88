// The built-in value renderers and the `sodalite/` hiccup tags.

import type { Failure, SourceRef } from '../model/failure';
import type { Hiccup } from '../model/hiccup';
import type { Value } from '../model/value';
import { prettyPrint } from '../model/value-text';
import { chartRenderer } from './charts/renderer';
import { clipped } from './controls';
import { failureView, sourceLink } from './failure-view';
import { outputView } from './output';
import { token } from './preview';
import { Renderers, type Renderer, type TagRenderer, type ValueContext } from './registry';
import { specProblemsView } from './spec-problems';
import { tableRenderer } from './table';
import { valueTree } from './value-tree';
import { drawWhole } from './whole';

/** More Markdown than this would take too long to parse. */
const MAX_PROSE = 200_000;
const MAX_CODE = 50_000;

/** A string cannot have metadata, so Kindly puts one, or several lines, in a vector. */
function isText(value: Value): boolean {
  const parts = value.isBranch && !value.isKeyed ? value.children : [value];
  return parts.every(({ kind }) => kind === 'string');
}

function linesOf(value: Value): string {
  return value.content ?? value.children.map(({ content }) => content).join('\n');
}

const RENDERERS: readonly Renderer[] = [
  chartRenderer,
  tableRenderer,
  {
    name: 'image',
    icon: 'file-media',
    match: (value) => value.kind === 'image',
    render: ({ tag, content }) => [
      'img.sodalite-image',
      { alt: tag, src: `data:${tag};base64,${content}` },
    ],
  },
  {
    name: 'hiccup',
    icon: 'browser',
    fetchesWhole: () => true,
    match: (value) => value.viewer === 'hiccup',
    offers: (value) =>
      value.kind === 'vector' &&
      value.size > 0 &&
      /^:(div|span|p|table|[uo]l|svg|h\d)([.#]|$)/.test(value.child(0).ownText ?? ''),
    render: (start, { render }) =>
      drawWhole(start, (value) => [
        'div.sodalite-prose.sodalite-foreign',
        markup().sanitisedHiccup(value, render),
      ]),
  },
  {
    name: 'markdown',
    icon: 'markdown',
    fetchesWhole: () => true,
    match: (value) => (value.viewer === 'md' || value.viewer === 'markdown') && isText(value),
    offers: ({ kind, content = '' }) =>
      kind === 'string' && /^(#+ |[-*] |```)/m.test(content.slice(0, MAX_PROSE)),
    render: (start) => drawWhole(start, (value) => ['sodalite/markdown', linesOf(value)]),
  },
  {
    name: 'code',
    icon: 'file-code',
    fetchesWhole: () => true,
    match: (value) => value.viewer === 'code',
    render: (start) =>
      drawWhole(start, (value) => [
        'sodalite/code',
        clipped(isText(value) ? linesOf(value) : prettyPrint(value), MAX_CODE),
      ]),
  },
  {
    name: 'explanation',
    icon: 'checklist',
    handlesCuts: true,
    match: (value) => value.specProblems !== undefined,
    render: (value) => specProblemsView(value.specProblems!),
  },
];

function textOf(children: readonly Hiccup[]): string {
  return (children as unknown[])
    .flat(Infinity)
    .filter((child) => child !== null && child !== undefined)
    .join('');
}

function markup(): typeof import('./markup') {
  return require('./markup') as typeof import('./markup');
}

/** The tags that model/hiccup.ts documents. */
const TAGS: Readonly<Record<string, TagRenderer>> = {
  'sodalite/value': ({ value, open }, _, context) =>
    // Inside a renderer's view, `render` keeps that renderer from being applied to its value again.
    'render' in context && !open
      ? (context as ValueContext).render(value as Value)
      : valueTree(value as Value, context, { open: open === true }),
  'sodalite/failure': ({ failure }, _, context) => failureView(failure as Failure, context),
  'sodalite/link': ({ source }, children, context) =>
    sourceLink(source as SourceRef, ['<>', ...children], context),
  'sodalite/code': (_, children, { host }) => [
    'div.sodalite-text',
    host.tokens(textOf(children)).map(({ text, kind }) => token(text, kind)),
  ],
  'sodalite/output': (_, children, context) => [
    'div.sodalite-text',
    outputView(textOf(children), context),
  ],
  'sodalite/markdown': (_, children) => [
    'div.sodalite-prose',
    markup().sanitisedMarkdown(clipped(textOf(children), MAX_PROSE)),
  ],
  'sodalite/html': (_, children) => [
    'div.sodalite-prose',
    markup().sanitisedHtml(textOf(children)),
  ],
};

/** A registry with our own views, registered as a user's would be. */
export function standardRenderers(): Renderers {
  const renderers = new Renderers();
  for (const renderer of RENDERERS) renderers.add(renderer);
  for (const [name, render] of Object.entries(TAGS)) renderers.addTag(name, render);
  return renderers;
}
