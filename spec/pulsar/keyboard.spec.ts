// Specifies what spares the hands: scrolling to a result, chords in one, and brackets at the prompt.

import assert from 'node:assert/strict';
import { dispatch, pressKeys, results, settledResult, usePackage } from '../support/pulsar-editor';
import { sharedEndpoint } from '../support/servers';
import { waitFor } from '../support/wait';

async function frames(amount) {
  while (amount-- > 0) await new Promise(requestAnimationFrame);
}

describe('working from the keyboard in Pulsar', () => {
  const pulsar = usePackage();
  beforeEach(async () => pulsar.ext.connect(await sharedEndpoint('nrepl')));

  async function openPrompt() {
    dispatch('open-console');
    const find = () => document.querySelector('.sodalite-prompt atom-text-editor');
    return (await waitFor(find)).getModel();
  }

  describe("a result below the window's edge", () => {
    const isInView = (result, { element }) =>
      result.offsetHeight > 0 &&
      result.getBoundingClientRect().bottom <= element.getBoundingClientRect().bottom;

    /** Opens a long file, with the line of the cursor as the last one in sight. */
    async function atTheEdge(code) {
      const editor = await pulsar.open(`${'\n'.repeat(100)}│${code}${'\n'.repeat(100)}`);
      await frames(2);
      editor.element.setScrollTop(
        101 * editor.getLineHeightInPixels() - editor.element.clientHeight,
      );
      dispatch('evaluate-top-block');
      return editor;
    }

    for (const [name, code] of [
      ['an error', '(/ 1 0)'],
      ['the result of a form that ends out of sight', `(+ 1${'\n'.repeat(60)}2)`],
    ]) {
      it(`is scrolled into view: ${name}`, async () => {
        const editor = await atTheEdge(code);
        const result = await settledResult();
        await waitFor(() => isInView(result, editor));
      });
    }

    it('is scrolled into view when it is opened', async () => {
      const editor = await atTheEdge('(vec (range 10))');
      const result = await settledResult();
      await waitFor(() => isInView(result, editor));
      result.querySelector('.sodalite-toggle').click();
      await waitFor(() => isInView(result, editor));
    });

    for (const [name, leave] of [
      ['the cursor has left its form', (editor) => editor.moveUp(3)],
      ['the user has scrolled away', (editor) => editor.element.setScrollTop(0)],
    ]) {
      it(`stays there when ${name}`, async () => {
        const editor = await atTheEdge('(/ 1 0)');
        await waitFor(() => results().length > 0);
        leave(editor);
        const top = editor.element.getScrollTop();
        await settledResult();
        await frames(4);
        assert.equal(editor.element.getScrollTop(), top);
      });
    }
  });

  describe('a chord inside a result', () => {
    function press(target, ...keys) {
      for (const key of keys) {
        const options = { key: key.replace('ctrl-', ''), ctrlKey: key.startsWith('ctrl-') };
        target.dispatchEvent(
          new KeyboardEvent('keydown', { ...options, bubbles: true, cancelable: true }),
        );
      }
    }

    async function focusedNode() {
      await pulsar.open('│(vector 1 2)');
      dispatch('evaluate-top-block');
      const result = await settledResult();
      await waitFor(() => result.isConnected);
      dispatch('focus-result');
      return result.querySelector('.sodalite-node');
    }

    it('runs its command', async () => {
      press(await focusedNode(), 'ctrl-;', 'l');
      await waitFor(() => results().length === 0);
    });

    it('keeps its last key from the tree and the file, and then ends', async () => {
      const node = await focusedNode();
      press(node, 'ctrl-;', 'Enter');
      assert.equal(node.getAttribute('aria-expanded'), 'false');
      press(node, 'Enter');
      assert.equal(node.getAttribute('aria-expanded'), 'true');
      assert.equal(atom.workspace.getActiveTextEditor().getText(), '(vector 1 2)');
    });

    it('works in the console too', async () => {
      await focusedNode();
      await openPrompt();
      const find = () => document.querySelector('.sodalite-scrollback .sodalite-node');
      press(await waitFor(find), 'ctrl-;', 'k');
      await waitFor(() => !find());
    });
  });

  describe('brackets at the prompt', () => {
    function type(prompt, keys) {
      for (const key of keys) {
        if (key === '⌫') dispatch('core:backspace', prompt);
        else if (key === '⏎') pressKeys('enter', prompt);
        else prompt.insertText(key);
      }
      const at = prompt.getBuffer().characterIndexForPosition(prompt.getCursorBufferPosition());
      return `${prompt.getText().slice(0, at)}│${prompt.getText().slice(at)}`;
    }

    for (const [keys, expected] of [
      ['(f [{"', '(f [{"│"}])'],
      ['(f [1] #{"a"})', '(f [1] #{"a"})│'],
      ['(f "(a" \\( \'b', '(f "(a" \\( \'b│)'],
      ['"a\\"b', '"a\\"b│"'],
      ['1 ; (a', '1 ; (a│'],
      ['([⌫', '(│)'],
      ['(a⌫⌫', '│'],
      ['(+ 1 2)⏎', '│'],
    ]) {
      it(`make ${expected} of ${keys}`, async () =>
        assert.equal(type(await openPrompt(), keys), expected));
    }

    it('leave enter to add a line until they are typed over', async () => {
      const prompt = await openPrompt();
      assert.match(type(prompt, '(+ 1⏎2'), /^\(\+ 1\n *2│\)$/);
      assert.equal(type(prompt, ')⏎'), '│');
    });

    it("follow bracket-matcher's setting", async () => {
      atom.config.set('bracket-matcher.autocompleteBrackets', false);
      try {
        assert.equal(type(await openPrompt(), '(f'), '(f│');
      } finally {
        atom.config.unset('bracket-matcher.autocompleteBrackets');
      }
    });
  });
});
