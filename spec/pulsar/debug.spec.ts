import assert from 'node:assert/strict';
import { pressKeys, results, usePackage } from '../support/pulsar-editor';
import { sharedEndpoint } from '../support/servers';
import { waitFor } from '../support/wait';

const CODE = `(ns pulsar-debugged)
(defn total [xs]
  (->> xs
       (mapv inc)
       (reduce +)))
(comment │(total [1 2]))`;

function stepText(editor) {
  return results(editor).find((one) => one.classList.contains('sodalite-step'))?.textContent ?? '';
}

/** The labels that are drawn at the ends of lines. */
function lineEnds(editor) {
  const view = editor.getElement();
  view.getComponent().updateSync();
  return [...view.querySelectorAll('.sodalite-step-line')].map(
    (span) => getComputedStyle(span, '::after').content,
  );
}

describe('the debugger in Pulsar', () => {
  const context = usePackage();

  async function openLoaded() {
    const editor = await context.open(CODE);
    await context.ext.connect(await sharedEndpoint('nrepl'));
    await context.ext.run_command('load-file');
    return editor;
  }

  it('steps by single keys and by its bar, and gives the keys back', async () => {
    const editor = await openLoaded();
    const [view, text] = [editor.getElement(), editor.getText()];
    pressKeys('ctrl-; shift-D');
    await waitFor(() => /step 1 of 4/.test(stepText(editor)));
    pressKeys('n n');
    await waitFor(
      () => /^\W*5step 3 of 4/.test(stepText(editor)),
      () => stepText(editor),
    );
    assert.deepEqual(lineEnds(editor), ['"xs [1 2]"', '"[2 3]"', '"5"']);
    view.querySelector('.sodalite-step-bar [title^="Step back"]').click();
    await waitFor(() => /step 2 of 4/.test(stepText(editor)));
    pressKeys('q');
    await waitFor(() => stepText(editor) === '');
    assert.deepEqual([editor.getText(), lineEnds(editor)], [text, []]);
    assert.deepEqual(atom.keymaps.findKeyBindings({ keystrokes: 'n', target: view }), []);
  });

  it('pauses at a breakpoint, and continues by its key', async () => {
    const editor = await openLoaded();
    editor.setCursorBufferPosition([4, 8]);
    pressKeys('ctrl-; .');
    await waitFor(() => editor.gutterWithName('sodalite'));
    const running = context.ext.evaluate('(pulsar-debugged/total [3])');
    await waitFor(() => /paused on/.test(stepText(editor)));
    pressKeys('c');
    assert.equal((await running).text, '4');
  });
});
