// Draws printed text, with its ANSI colours and with stack frames as links.

import type Anser from 'anser';
import type { Hiccup } from '../model/hiccup';
import { sourceLink } from './failure-view';
import { toDom } from './hiccup';
import type { RenderContext } from './registry';

const ESCAPE = '\x1b';

interface Styled {
  readonly text: string;
  readonly attributes?: { class: string[]; style: Record<string, string | undefined> };
}

function styleOf({
  fg,
  bg,
  fg_truecolor,
  bg_truecolor,
  decorations,
}: Anser.AnserJsonEntry): Styled['attributes'] {
  const named = (colour: string | null, suffix: string): string[] =>
    colour && !/truecolor|palette/.test(colour) ? [`sodalite-${colour}${suffix}`] : [];
  const exact = (colour: string | null, rgb: string | null): string | undefined => {
    const index = /palette-(\d+)/.exec(colour ?? '')?.[1];
    const parts = index
      ? paletteColour(Number(index))
      : colour === 'ansi-truecolor'
        ? rgb
        : undefined;
    return parts ? `rgb(${parts})` : undefined;
  };
  const classes = [
    ...named(fg, ''),
    ...named(bg, '-background'),
    ...decorations.map((name) => `sodalite-ansi-${name}`),
  ];
  const style = { color: exact(fg, fg_truecolor), backgroundColor: exact(bg, bg_truecolor) };
  return classes.length > 0 || style.color || style.backgroundColor
    ? { class: classes, style }
    : undefined;
}

/** Entries 16 to 231 are a colour cube, and the rest are greys. */
function paletteColour(index: number): string {
  if (index >= 232)
    return Array(3)
      .fill(8 + (index - 232) * 10)
      .join(', ');
  const level = (divisor: number): number => Math.floor((index - 16) / divisor) % 6;
  return [level(36), level(6), level(1)].map((step) => (step ? 55 + step * 40 : 0)).join(', ');
}

function styledParts(text: string): Styled[] {
  if (!text.includes(ESCAPE)) return [{ text }];
  const loaded = require('anser') as typeof Anser;
  const entries = loaded.ansiToJson(text, { use_classes: true, remove_empty: true });
  return entries.map((entry) => ({ text: entry.content, attributes: styleOf(entry) }));
}

export function withoutAnsi(text: string): string {
  return styledParts(text)
    .map((part) => part.text)
    .join('');
}

export function outputView(printed: string, context: RenderContext): DocumentFragment {
  const parts = styledParts(printed);
  const plain = parts.map((part) => part.text).join('');
  let index = 0;
  let partStart = 0;
  // Frames are found in the plain text, because a colour may change in the middle of one.
  const slice = (start: number, end: number): Hiccup => {
    const pieces: Hiccup[] = [];
    for (let at = start; at < end;) {
      const { text, attributes } = parts[index]!;
      const piece = text.slice(at - partStart, end - partStart);
      pieces.push(attributes ? ['span', attributes, piece] : document.createTextNode(piece));
      at += piece.length;
      if (at >= partStart + text.length) {
        partStart += text.length;
        index++;
      }
    }
    return pieces;
  };

  const pieces: Hiccup[] = [];
  let drawn = 0;
  let lineStart = 0;
  for (const line of plain.split('\n')) {
    for (const { start, end, source } of context.host.printedFrames(line)) {
      pieces.push(
        slice(drawn, lineStart + start),
        sourceLink(source, slice(lineStart + start, lineStart + end), context),
      );
      drawn = lineStart + end;
    }
    lineStart += line.length + 1;
  }
  return toDom([pieces, slice(drawn, plain.length)]);
}
