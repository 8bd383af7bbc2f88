// What the specs of watch points do with a Harness.

import assert from 'node:assert/strict';
import { evaluate } from '../../lib/app/evaluate';
import { stateText } from '../../lib/render/plain-text';

export function watcher(harness) {
  const outcome = (code, request = {}) => {
    const namespace = harness.app.connections
      .current()
      .language.namespace(harness.document.source(), 0)?.name;
    return evaluate(harness.app, { code, show: 'console', request: { namespace, ...request } });
  };
  const runAt = async (text, command) => {
    harness.moveTo(text);
    await harness.run(command);
  };
  return Object.assign(harness, {
    outcome,
    runAt,
    /** Evaluates code that stands in no document. */
    call: async (code, request) => stateText(await outcome(code, request)),
    async at(text, command = 'evaluate-block') {
      await runAt(text, command);
      return harness.resultText;
    },
    async load() {
      await harness.run('load-file');
      assert.equal(harness.result.state.type, 'value', harness.resultText);
      harness.notices.length = 0;
    },
    /** Each gutter mark as `line:label`. */
    badges: (document = harness.document) =>
      document
        .marks()
        .filter(({ style }) => style.place === 'gutter')
        .sort((a, b) => a.range[0][0] - b.range[0][0])
        .map(({ range, style }) => `${range[0][0] + 1}:${style.label}`),
    edit(from, to) {
      const source = harness.document.source();
      const start = source.text.indexOf(from);
      assert.ok(start >= 0, `The document has no ${from}`);
      harness.document.replace(source.blockOf({ start, end: start + from.length }).range, to);
    },
    insertBefore(text, inserted) {
      harness.moveTo(text);
      harness.document.replace(harness.document.selection(), inserted);
    },
  });
}
