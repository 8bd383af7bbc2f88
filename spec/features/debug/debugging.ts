// What the debugger's specs do with a Harness, and what they see in its documents.

import '../../support/dom';
import assert from 'node:assert/strict';
import { stateText } from '../../../lib/render/plain-text';
import { connectedHarness } from '../../support/harness';
import { sharedEndpoint } from '../../support/servers';
import { watcher } from '../../support/watching';

let count = 0;

export function debugging(harness) {
  const user = watcher(harness);
  const marked = (className) =>
    user.document.marks().filter(({ style }) => style.className.split(' ').includes(className));
  const textOf = ({ range }) => {
    const source = user.document.source();
    return source.blockOf(source.spanOf(range)).text;
  };
  const stepResult = () => user.document.results().find(({ label }) => label === 'Step');
  return Object.assign(user, {
    stepResult,
    /** The highlighted expression and its value, or undefined when no step is shown. */
    step() {
      const [form] = marked('sodalite-step-form');
      return form && `${textOf(form)} => ${stateText(stepResult().state)}`;
    },
    note: () => stepResult().note,
    /** Each line's value as `line: text`. */
    lines: () =>
      marked('sodalite-step-line')
        .sort((a, b) => a.range[0][0] - b.range[0][0])
        .map(({ range, style }) => `${range[0][0] + 1}: ${style.label}`),
    notRun: () => marked('sodalite-step-not-run').map(textOf),
    /** Runs commands, and gives the step after each. */
    async steps(...commands) {
      const seen = [];
      for (const command of commands) {
        await user.run(command);
        seen.push(user.step());
      }
      return seen;
    },
    async stepTo(text) {
      await user.runAt(text, 'step-to-cursor');
      return user.step();
    },
  });
}

/** Loads some code in a namespace of its own. */
export async function loaded(marked, protocol = 'nrepl') {
  const user = debugging(await connectedHarness(await sharedEndpoint(protocol)));
  user.namespace = `debugged.n${++count}`;
  user.open(`(ns ${user.namespace})\n${marked}`);
  await user.load();
  return user;
}

/** The same, and debugs the top block at its cursor. */
export async function debugged(marked, protocol) {
  const user = await loaded(marked, protocol);
  await user.run('debug-top-block');
  assert.deepEqual(user.messages, []);
  return user;
}
