// Draws a test report.

import type { Hiccup } from '../../model/hiccup';
import type {
  Difference,
  TestCounts,
  TestProblem,
  TestProgress,
  TestReport,
} from '../../model/tooling';
import type { Value } from '../../model/value';
import { count } from '../../render/controls';
import { sharedEnds } from '../../shared-ends';
import { placeLink } from '../docs/view';

const LINKS_IN_SUMMARY = 10;

/** How much of what two long strings share is shown around their difference. */
const CONTEXT = 30;

export function hasProblems({ failures, errors }: TestCounts): boolean {
  return failures + errors > 0;
}

function problemCounts({ failures, errors }: TestCounts): string[] {
  return [failures > 0 && count(failures, 'failure'), errors > 0 && count(errors, 'error')].filter(
    (text) => text !== false,
  );
}

/** `3 tests, 7 assertions, 1 failure` */
export function summaryText(report: TestReport): string {
  if (!report.leftOut) return outcomeText(report);
  const outcome = report.tests === 0 && !hasProblems(report) ? 'No tests ran' : outcomeText(report);
  return `${outcome}; ${report.leftOut.toLocaleString('en-US')} left out by test-selectors`;
}

function outcomeText(report: TestReport): string {
  const { tests, passes, failures, errors, interrupted } = report;
  const counts = [
    count(tests, 'test'),
    count(passes + failures + errors, 'assertion'),
    ...problemCounts(report),
  ];
  if (interrupted) return `Interrupted after ${counts.join(', ')}`;
  if (hasProblems(report)) return counts.join(', ');
  return tests === 0 ? 'No tests found' : `${counts.join(', ')}, all passed`;
}

export function progressText(progress: TestProgress): string {
  const { tests, total } = progress;
  // Tests that call other tests make more than were counted.
  return [`Testing ${tests + 1}/${Math.max(total, tests + 1)}`, ...problemCounts(progress)].join(
    ', ',
  );
}

function sideView(text: string, other: string | undefined): Hiccup {
  if (!text.startsWith('"') || !other?.startsWith('"')) return text;
  const { head, tail } = sharedEnds(text, other);
  const end = text.length - tail;
  return [
    '<>',
    head > CONTEXT && '…',
    text.slice(Math.max(head - CONTEXT, 0), head),
    ['mark', text.slice(head, end)],
    text.slice(end, end + CONTEXT),
    tail > CONTEXT && '…',
  ];
}

function differenceView({ path, expected, actual }: Difference): Hiccup {
  return [
    'div.sodalite-difference',
    path && ['span.sodalite-quiet', `${path} `],
    expected !== undefined && ['span.sodalite-removed', '- ', sideView(expected, actual), ' '],
    actual !== undefined && ['span.sodalite-added', '+ ', sideView(actual, expected)],
  ];
}

function row(label: string, content: Hiccup): Hiccup {
  return ['div.sodalite-test-row', ['span.sodalite-quiet', `${label} `], content];
}

function valueRow(label: string, value: Value | undefined): Hiccup {
  return value && row(label, ['sodalite/value', { value }]);
}

/** A view that stands `at` one of the problem's places leaves out the link to it, and the code. */
export function problemView(problem: TestProblem, at?: 'source' | 'caller'): Hiccup {
  const inPlace = at !== undefined;
  const { name, source, caller, contexts, assertion, expected, actual, failure } = problem;
  const { differences = [], moreDifferences, printed } = problem;
  const isError = problem.kind ? problem.kind === 'error' : failure !== undefined;
  return [
    'div.sodalite-test-problem',
    [
      'div.sodalite-text',
      [
        'span.sodalite-problem',
        `${isError ? 'Error' : 'Failure'} in ${inPlace ? name.replace(/^[^/]+\//, '') : name}`,
      ],
      at !== 'source' && placeLink(source),
      at !== 'caller' && caller && ['<>', ', called from', placeLink(caller)],
      contexts.length > 0 && ` · ${contexts.join(' › ')}`,
    ],
    expected
      ? valueRow('expected', expected)
      : assertion && !(at === 'source' && isError) && row('expected', ['sodalite/code', assertion]),
    valueRow('actual', actual),
    differences.length > 0 &&
      row('diff', [
        'div',
        differences.map(differenceView),
        moreDifferences && ['div.sodalite-quiet', 'and more'],
      ]),
    printed && ['div.sodalite-text', printed],
    failure && ['sodalite/failure', { failure }],
  ];
}

function headline(report: TestReport): Hiccup {
  const passed = report.tests > 0 && !report.interrupted;
  const tone = hasProblems(report)
    ? 'sodalite-problem'
    : passed
      ? 'sodalite-passed'
      : 'sodalite-quiet';
  return ['div', { class: tone }, summaryText(report)];
}

function omittedCount({ failures, errors }: TestReport, shown: number): Hiccup {
  const more = failures + errors - shown;
  return more > 0 && ['div.sodalite-quiet', `and ${more.toLocaleString('en-US')} more`];
}

/** A link to each problem. One that has no place to go to is shown here in full. */
export function summaryView(report: TestReport): Hiccup {
  const shown = report.problems.slice(0, LINKS_IN_SUMMARY);
  return [
    'div.sodalite-test-report',
    headline(report),
    shown.map((problem) =>
      problem.source
        ? ['div', problem.name, placeLink(problem.caller ?? problem.source)]
        : problemView(problem),
    ),
    omittedCount(report, shown.length),
  ];
}

export function reportView(report: TestReport): Hiccup {
  const { problems } = report;
  return [
    'div.sodalite-test-report',
    headline(report),
    problems.map((problem) => problemView(problem)),
    omittedCount(report, problems.length),
  ];
}
