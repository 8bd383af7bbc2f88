// Draws the list of traced method calls.

import type { Hiccup } from '../model/hiccup';
import type { ViewHost } from '../model/result';
import { fileNameOf } from '../model/text';
import type { TracedCall } from '../model/watching';
import { count, moreLink } from './controls';
import { sourceLink } from './failure-view';
import { element, toDom } from './hiccup';
import type { RenderContext } from './registry';

const PAGE = 200;
const MAX_INDENT = 16;

function fileAndLine({ file, line }: TracedCall): string {
  return `${fileNameOf(file)}:${line}`;
}

/** The calls whose name or path contains any of the filter's terms, which `|` separates. */
function matching(calls: readonly TracedCall[], filter: string): readonly TracedCall[] {
  const words = filter
    .toLowerCase()
    .split('|')
    .map((word) => word.trim())
    .filter(Boolean);
  if (words.length === 0) return calls;
  return calls.filter(({ label, file, line }) => {
    const text = `${label} ${file}:${line}`.toLowerCase();
    return words.some((word) => text.includes(word));
  });
}

/** The calls as links, oldest first. The filter's text is kept when `update` adds calls. */
export function traceView(
  host: ViewHost,
  initial: readonly TracedCall[],
): { element: HTMLElement; update(calls: readonly TracedCall[]): void } {
  let calls = initial;
  let shown = PAGE;
  const row = (call: TracedCall): Hiccup => [
    'div.sodalite-trace-row',
    { style: { paddingLeft: `${Math.min(call.depth, MAX_INDENT) * 2}ch` } },
    sourceLink(
      { file: call.file, line: call.line },
      ['<>', call.label, ' ', ['span.sodalite-quiet', fileAndLine(call)]],
      { host } as RenderContext,
    ),
    call.behind && ['div.sodalite-quiet', 'It is busy, so its next calls are skipped.'],
  ];
  const draw = (): void => {
    const found = matching(calls, filter.value);
    const more = (): void => {
      shown += PAGE;
      draw();
    };
    list.replaceChildren(
      toDom([
        found.length > shown && moreLink(count(found.length - shown, 'earlier call'), more),
        found.slice(-shown).map(row),
        found.length === 0 && [
          'span.sodalite-quiet',
          calls.length === 0 ? 'No method of the project has been called yet.' : 'No call matches.',
        ],
      ]),
    );
  };
  const filter = element([
    'input.input-search.native-key-bindings',
    { type: 'search', placeholder: 'Filter by method or file', oninput: draw },
  ]) as HTMLInputElement;
  const list = element(['div']);
  draw();
  return {
    element: element(['div.sodalite-call-trace', filter, list]),
    update(next) {
      calls = next;
      draw();
    },
  };
}
