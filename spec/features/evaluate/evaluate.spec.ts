import assert from 'node:assert/strict';
import { connectedHarness } from '../../support/harness';
import { JVM_PROTOCOLS, sharedEndpoint } from '../../support/servers';
import { waitFor } from '../../support/wait';

for (const server of [...JVM_PROTOCOLS, 'nbb']) {
  describe(`evaluating on ${server}`, () => {
    let harness;
    beforeEach(async () => (harness = await connectedHarness(await sharedEndpoint(server))));
    const text = () => harness.document.source().text;

    const COMMANDS = [
      ['evaluate-block', '(* 2 (+ 1 │2))', '3'],
      ['evaluate-top-block', '(* 2 (+ 1 │2))', '6'],
      ['evaluate-selection', '(* 2 │(+ 1 2) 4│)', '4'],
      ['evaluate-current-form', '(* 2 (+ 1 │2))', '2'],
      ['evaluate-up-to-cursor', '(-> 1 inc│ (* 10))', '2'],
      ['load-file', '\ufeff│(def a 1)\r\n(inc a) ; end', '2'],
    ];
    for (const [command, buffer, expected] of COMMANDS) {
      it(`${command} on ${JSON.stringify(buffer)} shows ${expected}`, async () =>
        assert.equal(await harness.evaluate(buffer, command), expected));
    }

    it("uses the file's namespace, loading its ns form first, and else user", async () => {
      const name = `features.${server}`;
      assert.equal(
        await harness.evaluate(
          `(ns ${name} (:require [clojure.string :as s]))\n(s/upper-case (str *ns*))│`,
        ),
        `"${name.toUpperCase()}"`,
      );
      assert.equal(await harness.evaluate('(str *ns*)│'), '"user"');
    });

    it('evaluates an ns form as it is, not after loading it', async () => {
      assert.match(await harness.evaluate(`(ns once-${server} (:require no.such))│`), /no.such/);
      assert.equal(harness.result.note, undefined);
    });

    it("marks a loaded file's value, which is not that of the form above it", async () => {
      assert.equal(await harness.evaluate('│(+ 1 2)\n:last', 'load-file'), ':last');
      assert.equal(harness.result.note, 'file loaded');
      await harness.evaluate('│(throw (ex-info "no" {}))', 'load-file');
      assert.equal(harness.result.note, undefined);
    });

    it("is in a file's namespace after loading it", async () => {
      await harness.evaluate(`│(ns moved-${server}) (def here 1)`, 'load-file');
      assert.equal((await harness.ext.evaluate('here')).text, '1');
    });

    it('takes a file name with quotes and backslashes as text', async () => {
      await harness.evaluate('(def named 1)│', undefined, 'a") (println \\"b.clj');
      assert.equal(
        (await harness.ext.evaluate("(:file (meta #'named))")).value.toJS(),
        harness.document.path,
      );
    });

    it('puts output in the console, before its result', async () => {
      await harness.evaluate('(do (println "hello") :done)│');
      assert.match(harness.consoleText, /^Connected to .*\nhello\n:done\n$/);
    });

    it('says what is unbalanced, and where, without sending it', async () => {
      assert.match(
        await harness.evaluate('│(println "ran")\n(* 2 (+ 1 2)│', 'evaluate-selection'),
        /^This \( has no closing \)\n.*scratch.clj:2:1$/,
      );
      assert.doesNotMatch(harness.consoleText, /ran/);
    });

    it('replaces a form with its whole value, or not at all', async () => {
      harness.open('(def a (range │3))');
      await harness.run('evaluate-and-replace');
      assert.equal(text(), '(def a (range 3))');
      harness.open('(def a │(vec (range 150)))');
      await harness.run('evaluate-and-replace');
      assert.equal(text().replace(/\s+/g, ' '), `(def a [${[...Array(150).keys()].join(' ')}])`);
      assert.deepEqual(harness.document.results(), []);
      harness.open('(def a │(range))');
      await harness.run('evaluate-and-replace');
      assert.deepEqual(
        [text(), harness.messages],
        [
          '(def a (range))',
          ['That value is too large to print whole, so the form was left as it is.'],
        ],
      );
    });

    it('writes a value in a comment, in place of an earlier one', async () => {
      harness.open(
        '(comment\n  │(str "a" "\\n") ; mine\n  ;; => [1\n  ;;     2]\n  ;; mine too\n  )',
      );
      await harness.run('evaluate-to-comment');
      assert.equal(
        text(),
        '(comment\n  (str "a" "\\n") ; mine\n  ;; => "a\\n"\n  ;; mine too\n  )',
      );
    });

    it('writes no comment into a string, and no unreadable value into the code', async () => {
      harness.open('(str (+ 1 2)│ "a\nb" "c\nd")\n');
      await harness.run('evaluate-to-comment');
      assert.equal(text(), '(str (+ 1 2) "a\nb" "c\nd")\n;; => 3\n');
      harness.open('│[(atom 1)]');
      await harness.run('evaluate-and-replace');
      assert.equal(text(), '[(atom 1)]');
      assert.match(harness.messages.join(), /cannot be written as code/);
    });

    it('copies the last result', async () => {
      await harness.evaluate('{:a (inc 1)}│');
      await harness.run('copy-last-result');
      assert.equal(harness.editor.workspace.clipboard, '{:a 2}');
    });

    it('defines a value that has no live object from its text', async () => {
      await harness.evaluate('(+ 40 2)│');
      harness.answers.push(({ validate }) => (assert.ok(validate('a) (b')), 'from-text'));
      harness.result.host.define(harness.result.state.value);
      await waitFor(() => harness.messages.length > 0);
      assert.equal((await harness.ext.evaluate('from-text')).text, '42');
    });

    if (server === 'nbb') return;

    it('asks for a line of input', async () => {
      harness.answers.push('kit');
      assert.equal(await harness.evaluate('(str "hi " (read-line))│'), '"hi kit"');
    });

    it('interrupts when that question is cancelled', async () => {
      assert.equal(await harness.evaluate('(read-line)│'), 'interrupted');
    });

    it('is pending, and busy in the status bar, until break-evaluation', async () => {
      const evaluating = harness.evaluate('(do (println "asleep") (Thread/sleep 600000))│');
      await waitFor(
        () =>
          harness.consoleText.includes('asleep') &&
          harness.status.get('connection').tone === 'busy',
      );
      assert.equal(harness.result.state.type, 'pending');
      await harness.run('break-evaluation');
      assert.equal(await evaluating, 'interrupted');
      assert.deepEqual(harness.notices, []);
    });

    it('pins a block in the inspector, and lists taps there', async () => {
      await harness.evaluate('(do (tap> :tapped) [│:pinned])', 'inspect-top-block');
      await harness.run('inspect-block');
      await waitFor(() => harness.inspected.length === 3);
      assert.deepEqual(
        harness.inspected
          .map(({ section, result }) => `${section} ${result.state.value.text}`)
          .sort(),
        ['pinned [:pinned]', 'pinned [:pinned]', 'taps :tapped'],
      );
    });

    it('keeps one result for a range, and holds nothing once it and the console are cleared', async () => {
      harness.open('(vec (range 500))│');
      for (let round = 0; round < 150; round++) await harness.run('evaluate-block');
      assert.equal(harness.document.results().length, 1);
      await harness.run('clear-inline-results');
      await harness.run('clear-console');
      const { helper } = harness.app.connections.current().session;
      await waitFor(async () => (await helper.call('client/release', { holds: [] })) === 0);
    });
  });
}

describe('a command with nothing to work on', () => {
  const CASES = [
    ['evaluate-block', '(a)\n│\n', 'There is no form at the cursor.'],
    ['evaluate-selection', '(a│)', 'There is no selection.'],
    ['copy-last-result', '│', 'There is no result to copy.'],
    ['break-evaluation', '│', 'Nothing is being evaluated.'],
  ];
  for (const [command, buffer, message] of CASES) {
    it(`says so: ${command}`, async () => {
      const harness = await connectedHarness(await sharedEndpoint('nbb'));
      harness.open(buffer);
      await harness.run(command);
      assert.deepEqual(harness.messages, [message]);
    });
  }
});
