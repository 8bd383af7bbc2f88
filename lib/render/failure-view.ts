// Draws a Failure: its causes, source excerpt and stack trace.

import { headline, type Cause, type Failure, type Frame, type SourceRef } from '../model/failure';
import type { Hiccup } from '../model/hiccup';
import { fileNameOf } from '../model/text';
import { click, clipped, count, fold } from './controls';
import { element, toDom } from './hiccup';
import type { RenderContext } from './registry';
import { specProblemsView } from './spec-problems';
import { valueTree } from './value-tree';

const FRAMES_AT_FIRST = 4;
const MESSAGE_LINES = 3;
const LINE_WIDTH = 160;

/** What a server without the helper sends is not cut at the source. */
const MAX = { message: 10_100, causes: 32, frames: 1024 };

function messageLines(cause: Cause): string[] {
  return headline({
    type: clipped(cause.type, LINE_WIDTH),
    message: clipped(cause.message, MAX.message),
  }).split('\n');
}

export function sourceLink(source: SourceRef, label: Hiccup, { host }: RenderContext): Hiccup {
  return [
    'a.sodalite-frame',
    {
      role: 'link',
      tabindex: 0,
      title: source.file,
      onclick: click(() => host.open(source)),
      onkeydown: clickOnEnter,
    },
    label,
  ];
}

function clickOnEnter(event: KeyboardEvent): void {
  if (event.key === 'Enter') click(() => (event.target as HTMLElement).click())(event);
}

function causeView(cause: Cause, context: RenderContext, { withData = true } = {}): Hiccup {
  const lines = messageLines(cause);
  const rest = lines.slice(MESSAGE_LINES);
  return [
    [
      'div.sodalite-cause',
      [
        'span.sodalite-message',
        { title: cause.type || undefined },
        lines.slice(0, MESSAGE_LINES).join('\n'),
      ],
      withData && cause.data && valueTree(cause.data, context),
    ],
    rest.length > 0 &&
      fold(count(rest.length, 'more line'), () =>
        toDom(['sodalite/output', rest.join('\n')], context),
      ),
  ];
}

function frameView(frame: Frame, context: RenderContext): Hiccup {
  const { name, origin, fileName, line, source, repeats, locals } = frame;
  const place = [fileName, line].filter(Boolean).join(':');
  const label = [
    ['span.sodalite-frame-name', clipped(name, 2 * LINE_WIDTH)],
    ' ',
    ['span.sodalite-frame-place', place, repeats && ` ×${repeats}`],
  ];
  return [
    [
      'div.sodalite-trace-row',
      { class: `sodalite-from-${origin}` },
      source ? sourceLink(source, label, context) : label,
    ],
    locals && ['div.sodalite-locals', valueTree(locals, context)],
  ];
}

function traceView(frames: readonly Frame[], context: RenderContext): Hiccup {
  const own = frames.filter(({ origin }) => origin === 'project');
  const shown = own.slice(0, FRAMES_AT_FIRST);
  const hidden = frames.length - shown.length;
  const noun = own.length > shown.length ? 'more frame' : 'library and REPL frame';
  const trace = (some: readonly Frame[]): Hiccup => [
    'div.sodalite-trace',
    some.slice(0, MAX.frames).map((frame) => frameView(frame, context)),
    some.length > MAX.frames && [
      'div.sodalite-quiet',
      `and ${count(some.length - MAX.frames, 'more frame')}`,
    ],
  ];
  return [
    trace(shown),
    hidden > 0 && fold(count(hidden, noun), () => toDom(trace(frames)), 'sodalite-whole-trace'),
  ];
}

/** The failing line and the one before it, with a caret where the column is known. */
async function excerpt(source: SourceRef, { host }: RenderContext): Promise<Hiccup> {
  const { line = 0, column } = source;
  const lines = (await host.readSource(source).catch(() => undefined))?.split(/\r?\n/, line) ?? [];
  if (line < 1 || lines.length < line) return undefined;
  const shown = lines.slice(lines.at(-2)?.trim() ? -2 : -1);
  const indent = Math.min(...shown.map((text) => Math.max(text.search(/\S/), 0)));
  const from = column && column - indent > LINE_WIDTH ? column - LINE_WIDTH / 2 : indent;
  const row = (number: number | string, text: string, className?: string): Hiccup => [
    'div',
    { class: className },
    ['span.sodalite-quiet', `${String(number).padStart(String(line).length)} │ `],
    text,
  ];
  return [
    'div.sodalite-excerpt',
    shown.map((text, index) =>
      row(
        line - shown.length + 1 + index,
        text.slice(from, from + LINE_WIDTH),
        index < shown.length - 1 ? 'sodalite-quiet' : undefined,
      ),
    ),
    column !== undefined &&
      row('', `${' '.repeat(Math.max(column - 1 - from, 0))}^`, 'sodalite-problem'),
  ];
}

function locationView({ phase, source }: Failure, context: RenderContext): Hiccup {
  if (!source && (!phase || phase === 'execution')) return undefined;
  const place =
    source && [fileNameOf(source.file), source.line, source.column].filter(Boolean).join(':');
  return [
    'div',
    phase && ['span.sodalite-phase', phase],
    source && ['<>', ' ', sourceLink(source, place, context)],
  ];
}

/** The root cause first, then where it happened. All else is folded. */
export function failureView(failure: Failure, context: RenderContext): HTMLElement {
  const { causes, frames, phase, specProblems } = failure;
  const [root, ...outer] = causes;
  const source =
    failure.source ?? frames.find((frame) => frame.origin === 'project' && frame.source)?.source;
  const data = root!.data;
  const lines = element(['div']);
  // There is no spinner, because the excerpt arrives quickly or not at all.
  if (source) void excerpt(source, context).then((hiccup) => lines.append(toDom(hiccup)));
  return element(
    [
      'div.sodalite-error',
      { 'data-phase': phase },
      causeView(root!, context, { withData: !specProblems }),
      failure.hint && ['div.sodalite-advice', failure.hint],
      specProblems && specProblemsView(specProblems),
      locationView(failure, context),
      lines,
      outer.length > 0 &&
        fold(`wrapped in ${clipped(messageLines(outer.at(-1)!)[0]!, 2 * LINE_WIDTH)}`, () =>
          toDom(outer.slice(-MAX.causes).map((cause) => causeView(cause, context))),
        ),
      specProblems && data && fold('ex-data', () => valueTree(data, context, { open: true })),
      traceView(frames, context),
    ],
    context,
  );
}
