// Draws the bar of buttons for an open recording, and words what the recording lacks.

import type { App } from '../../app/app';
import type { Opened, Step } from '../../model/debugging';
import type { Hiccup } from '../../model/hiccup';
import { click, count, iconButton } from '../../render/controls';

export const CUT_REASONS = {
  steps: 'The recording was cut at its limit of steps, and the program ran on.',
  memory: 'The recording was cut at its limit of memory, and the program ran on.',
};

export function outOf(noun: string, number: number, total: number): string {
  return `${noun} ${number.toLocaleString('en-US')} of ${total.toLocaleString('en-US')}`;
}

const BUTTONS = [
  ['step-back', 'arrow-left', 'Step back (p)'],
  ['step-forward', 'arrow-right', 'Step forward (n)'],
  ['step-over', 'jump-right', 'Step over (o)'],
  ['step-out', 'arrow-up', 'Step out (u)'],
  ['step-to-cursor', 'location', 'Step to the cursor (h)'],
  ['show-call-tree', 'list-unordered', 'Show the call tree (t)'],
  ['stop-debugging', 'x', 'Stop debugging (q)'],
] as const;

export function barView(
  app: App,
  { cut, skipped }: Opened,
  { loops }: Step,
  thread: string | undefined,
): Hiccup {
  const run = (name: string) => (): void =>
    app.attempt(() => app.commands.find((command) => command.name === name)!.run(app));
  const link = (className: string, label: string, title: string, name: string): Hiccup => [
    'a',
    { class: className, title, onclick: click(run(name)) },
    label,
  ];
  const loop = loops.at(-1);
  const reasons = skipped.map(({ name, reason }) => `${name}: ${reason}.`).join('\n');
  // What comes and goes is on the left, so that the buttons stay under the pointer.
  return [
    'div.sodalite-step-bar',
    cut && link('sodalite-step-warning', 'cut', CUT_REASONS[cut], 'show-call-tree'),
    skipped.length > 0 &&
      link(
        'sodalite-step-warning',
        `${count(skipped.length, 'function')} not recorded`,
        reasons,
        'show-call-tree',
      ),
    loop && [
      'span.sodalite-step-loop',
      iconButton('chevron-left', 'Previous iteration ([)', run('previous-iteration')),
      link(
        '',
        outOf('iteration', loop.iteration, loop.count),
        'Choose an iteration (i)',
        'choose-iteration',
      ),
      iconButton('chevron-right', 'Next iteration (])', run('next-iteration')),
    ],
    thread !== undefined && [
      'span.sodalite-step-paused',
      link('', thread, 'Choose a paused thread (l)', 'choose-paused-thread'),
      iconButton('playback-play', 'Continue (c)', run('continue')),
    ],
    BUTTONS.map(([name, icon, title]) => iconButton(icon, title, run(name))),
  ];
}
