import assert from 'node:assert/strict';
import { cursorIn } from '../../lib/app/cursor';
import { expand } from '../../lib/ext/snippets/template';
import { variablesAt } from '../../lib/ext/snippets/variables';
import { clojure } from '../../lib/languages/clojure';
import { connectedHarness, Harness } from '../support/harness';
import { sharedEndpoint } from '../support/servers';

const connected = async (options) => connectedHarness(await sharedEndpoint('nrepl'), options);

describe('a snippet', () => {
  const variables = {
    ns: () => 'a.b',
    'ns-form': () => '(ns a.b)',
    selection: () => '"x\\" $ns $&',
    unused: () => assert.fail('It was computed.'),
  };

  for (const [snippet, expected] of [
    ["$ns-form '$ns-test $nsx Map$Entry $", "(ns a.b) 'a.b-test $nsx Map$Entry $"],
    ['$selection', '"x\\" $ns $&'],
    ['${selection|pr-str}', '"\\"x\\\\\\" $ns $&"'],
    ['(f "in $selection")', '(f "in \\"x\\\\\\" $ns $&")'],
    ['${ns|replace|\\.|/|pr-str} ${ns}', '"a/b" a.b'],
    ['${ns|replace|^(\\w{1})|<$1\\|>}', '<a|>.b'],
    ['${ns|replace|a|"} $selection', '".b "x\\" $ns $&'],
    ['${ns|replace|\\.b|}', 'a'],
  ]) {
    it(`expands ${snippet}`, () => assert.equal(expand(snippet, variables, clojure), expected));
  }

  for (const [snippet, message] of [
    ['${nope}', /no variable \$nope/],
    ['${constructor}', /no variable \$constructor/],
    ['${ns|upper}', /\|upper is not a modifier/],
    ['${ns|replace|(|x}', /\( is not a regular expression/],
  ]) {
    it(`refuses ${snippet}`, () =>
      assert.throws(() => expand(snippet, variables, clojure), message));
  }

  it('ends the line after a selection that ends in a comment', () => {
    assert.equal(
      expand('(list $selection)', { selection: () => '1 ; one' }, clojure),
      '(list 1 ; one\n)',
    );
  });

  it("has Calva's variables", async () => {
    const harness = await connected();
    const document = harness.open('(ns a.b)\n(defn ^:private f []\n  (let [x 1 y │(inc 2)│] y))');
    const at = variablesAt(cursorIn(document), harness.app.connections.current(), 'other');
    const { 'editor-state': state, 'file-text': text, ...rest } = at;
    assert.deepEqual(Object.fromEntries(Object.entries(rest).map(([name, get]) => [name, get()])), {
      line: '2',
      column: '14',
      file: document.path,
      ns: 'other',
      'editor-ns': 'a.b',
      'ns-form': '(ns a.b)',
      repl: 'clj',
      selection: '(inc 2)',
      'selection-closing-brackets': '',
      'current-form': '(inc 2)',
      'current-pair': 'y (inc 2)',
      'enclosing-form': '[x 1 y (inc 2)]',
      'top-level-form': '(defn ^:private f []\n  (let [x 1 y (inc 2)] y))',
      'current-fn': 'let',
      'top-level-fn': 'defn',
      'top-level-defined-symbol': 'f',
      head: 'x 1 y ',
      tail: '(inc 2)',
    });
    assert.equal(text(), document.source().text);
    const { value } = await harness.ext.evaluate(`((juxt :file :line :head) ${state()})`);
    assert.deepEqual(value.toJS(), [document.path, 2, 'x 1 y ']);
  });

  it('is a command for as long as it is in the settings', async () => {
    const harness = await connected();
    const snippet = {
      name: 'Count & Tell',
      snippet: '[(count $current-form) (str *ns*)]',
      ns: 'clojure.set',
      repl: 'clj',
    };
    harness.editor.preferences.set('snippets', [snippet]);
    assert.equal(harness.palette.get('count-tell').title, 'Count & Tell');
    harness.open('│[1 2 3]');
    await harness.ext.run_command('count-tell');
    assert.equal(harness.resultText, '[3 "clojure.set"]');
    harness.open('│');
    await assert.rejects(harness.ext.run_command('count-tell'), {
      message: 'Count & Tell: There is no $current-form at the cursor.',
    });
    harness.editor.preferences.set('snippets', []);
    assert.equal(harness.palette.size, 0);
  });

  it('runs with no editor open', async () => {
    const harness = await connected();
    harness.editor.preferences.set('snippets', [{ name: 'Go', snippet: '"$repl"' }]);
    await harness.ext.run_command('go');
    assert.match(harness.consoleText, /"clj"\n$/);
  });

  it('that is faulty is reported, and costs no other', () => {
    const harness = new Harness();
    const good = { name: 'Good', snippet: '1' };
    harness.editor.preferences.set('snippets', [
      { snippet: '1' },
      { name: 'Empty' },
      { ...good, name: 'Load File' },
      good,
    ]);
    assert.deepEqual([...harness.palette.keys()], ['good']);
    assert.deepEqual(harness.messages, [
      'Snippet 1: name must be a string, not undefined.',
      'The snippet Empty: snippet must be a string, not undefined.',
      'The snippet Load File needs another name: sodalite:load-file is taken.',
    ]);
  });

  it("of a project's is a command in that tree, once it is trusted", async () => {
    const files = {
      'app/.sodalite.edn': '{:snippets [{:name "Reset" :key "r" :snippet ":done" :repl :clj}]}',
    };
    const harness = await connected({ files });
    harness.open('│1', 'app/core.clj');
    assert.equal(harness.palette.size, 0);
    harness.answers.push('Trust', 'r: Reset');
    await harness.run('run-custom-command');
    assert.equal(harness.resultText, ':done');
    assert.deepEqual([...harness.palette.keys()], ['reset']);
    harness.open('│1', 'elsewhere.clj');
    assert.equal(harness.palette.size, 0);
  });
});
