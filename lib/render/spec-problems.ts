// Draws clojure.spec problems, with the invalid part of the value highlighted.

import type { SpecProblem } from '../model/failure';
import type { Hiccup } from '../model/hiccup';
import { count, fold } from './controls';
import { toDom } from './hiccup';

const SHOWN_AT_FIRST = 2;

function problemView({ context, mark, expectations }: SpecProblem): Hiccup {
  return [
    'div.sodalite-spec-problem',
    [
      'div.sodalite-text',
      context.slice(0, mark.start),
      ['mark', context.slice(mark.start, mark.end)],
      context.slice(mark.end),
    ],
    expectations.map(({ lead, items }, index) => [
      'div.sodalite-expectation',
      ['span.sodalite-quiet', index > 0 && 'or ', lead],
      items.map((item, at) => ['<>', at > 0 ? ', ' : ' ', ['code', item]]),
    ]),
  ];
}

export function specProblemsView(problems: readonly SpecProblem[]): Hiccup {
  const rest = problems.slice(SHOWN_AT_FIRST);
  return [
    'div.sodalite-spec',
    problems.slice(0, SHOWN_AT_FIRST).map(problemView),
    rest.length > 0 && fold(count(rest.length, 'more problem'), () => toDom(rest.map(problemView))),
  ];
}
