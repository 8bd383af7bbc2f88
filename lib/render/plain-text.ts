// Converts results, failures and hiccup to plain text, for the terminal and for filtering.

import { headline, type Failure } from '../model/failure';
import type { Hiccup } from '../model/hiccup';
import type { ResultState } from '../model/result';
import type { Value } from '../model/value';

function failureText({ hint, causes, frames, phase, source, specProblems = [] }: Failure): string {
  const [root, ...outer] = causes;
  const place = source && [source.file, source.line, source.column].filter(Boolean).join(':');
  return [
    headline(root!),
    hint && `  ${hint}`,
    specProblems.length === 0 && root!.data && `  ${root!.data.text}`,
    ...specProblems.flatMap(({ context, mark, expectations }) => [
      `  ${context}`,
      `  ${' '.repeat(mark.start)}${'^'.repeat(mark.end - mark.start)}`,
      ...expectations.map(({ lead, items }) => `  ${lead} ${items.join(', ')}`.trimEnd()),
    ]),
    place && `  ${phase ?? 'error'} at ${place}`,
    ...frames
      .filter(({ origin }) => origin === 'project')
      .map(
        ({ name, fileName, line }) =>
          `  at ${name} (${[fileName, line].filter(Boolean).join(':')})`,
      ),
    ...outer.map((cause) => `  wrapped in ${headline(cause)}`),
  ]
    .filter(Boolean)
    .join('\n');
}

const BLOCK_TAG = /^(div|p|li|tr|pre|h\d|sodalite\/(code|output|markdown|html|failure))\b/;

function flatten(hiccup: unknown): string {
  if (typeof hiccup === 'string' || typeof hiccup === 'number') return String(hiccup);
  if (!Array.isArray(hiccup)) return '';
  const [tag, ...rest] = hiccup as unknown[];
  if (typeof tag !== 'string') return hiccup.map(flatten).join('');
  const { value, failure } = (rest[0] ?? {}) as { value?: Value; failure?: Failure };
  if (tag === 'sodalite/value') return value!.text;
  const text = tag === 'sodalite/failure' ? failureText(failure!) : rest.map(flatten).join('');
  return BLOCK_TAG.test(tag) ? `\n${text}\n` : text;
}

/** The text content of a view. */
export function hiccupText(hiccup: Hiccup): string {
  return flatten(hiccup)
    .replace(/\n{2,}/g, '\n')
    .trim();
}

export function stateText(state: ResultState): string {
  switch (state.type) {
    case 'value':
      return state.value.text;
    case 'failure':
      return failureText(state.failure);
    case 'view':
      return hiccupText(state.draw());
    case 'interrupted':
      return 'interrupted';
    default:
      return '';
  }
}
