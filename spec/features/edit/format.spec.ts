import assert from 'node:assert/strict';
import { Harness } from '../../support/harness';

async function formatted(marked, harness = new Harness()) {
  const document = harness.open(marked);
  await harness.run('format-top-block');
  const { text } = document.source();
  const at = document.source().offsetAt(document.selection()[0]);
  return `${text.slice(0, at)}│${text.slice(at)}`;
}

describe('formatting the top block', () => {
  for (const [title, before, after] of [
    [
      'only the form at the cursor',
      '(a\nb)\n(defn f [x]\n(in│c x)\n)\n(c\nd)',
      '(a\nb)\n(defn f [x]\n  (in│c x))\n(c\nd)',
    ],
    ['with the cursor before a token', '(do\n        │(a))', '(do\n  │(a))'],
    ['with the cursor after a token', '(do\n(a)│   \n(b))', '(do\n  (a)│\n  (b))'],
    ['with the cursor in the indentation', '(do\n  │     (a))', '(do\n  │(a))'],
    ['with the cursor on a blank line', '(do\n(a)\n│\n(b))', '(do\n  (a)\n│\n  (b))'],
    ['with the cursor in a string, which is left', '(do\n"a\n   │ b")', '(do\n  "a\n   │ b")'],
    [
      "keeping a comment's bracket on its own line",
      '(comment\n(a│)\n(b) ; why\n)',
      '(comment\n  (a│)\n  (b) ; why\n  )',
    ],
    ['without moving a bracket that was not', '(comment\n(a│))', '(comment\n  (a│))'],
    ['keeping CRLF', '(do\r\n(a│)\r\n(b))\r\n', '(do\r\n  (a│)\r\n  (b))\r\n'],
    ['that does not start its line', '1 (do\n(a│) "x\ny")', '1 (do\n    (a│) "x\ny")'],
    [
      'an ns form, dropping nothing',
      '(ns a│\n(:require [z] #_[old] :reload)\n(:use b))',
      '(ns a│\n  (:require [z] #_[old] :reload)\n  (:use b))',
    ],
    ['with wide characters', '(do\n"🐢│")', '(do\n  "🐢│")'],
  ]) {
    it(`formats ${title}`, async () => assert.equal(await formatted(before), after));
  }

  it('leaves a form that does not read, and says why', async () => {
    const harness = new Harness();
    assert.equal(await formatted('\n(do\n(a│]', harness), '\n(do\n(a│]');
    assert.match(harness.messages.join(), /^Cannot format this form: .*\(line \d\)$/);
  });
});
